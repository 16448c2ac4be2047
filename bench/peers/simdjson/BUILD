load("//bazel:rules.bzl", "docpeek_library")

# This is for the linters. scripts/bench compiles each file itself, with a newer
# simdjson than the library's if it can get one.
[docpeek_library(
    name = name,
    testonly = True,
    srcs = [name + ".cc"],
    deps = ["@simdjson"],
) for name in [
    "filter",
    "lookup",
]]
