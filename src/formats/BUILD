# Each format has a folder here. formats.bzl lists them.
