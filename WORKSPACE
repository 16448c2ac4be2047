workspace(name = "docpeek")

load("//bazel/debian:builtin_repositories.bzl", "debian_builtin_repositories")

debian_builtin_repositories()

load("//bazel:deps.bzl", "docpeek_deps", "docpeek_dev_deps")

docpeek_deps()

docpeek_dev_deps()
