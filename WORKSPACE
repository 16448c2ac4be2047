workspace(name = "docpeek")

load("//bazel:deps.bzl", "docpeek_deps", "docpeek_dev_deps")

docpeek_deps()

docpeek_dev_deps()
