load("//bazel:rules.bzl", "docpeek_library")

package(default_visibility = ["//visibility:public"])

exports_files([
    ".clang-tidy",
    "README.md",
])

filegroup(
    name = "manual",
    srcs = ["README.md"] + glob(["docs/*.md"]),
    visibility = ["//tests/docs:__pkg__"],
)

# The labels that programs depend on. docs/architecture.md describes the layers.
LAYERS = {
    "core": "//src/core",
    "csv": "//src/csv",
    "edit": "//src/edit",
    "extjson": "//src/json/extended",
    "from_json": "//src/json/parse",
    "io": "//src/io",
    "mongo": "//src/query/mongo",
    "query": "//src/query/jsonpath",
    "schema": "//src/schema",
    "structs": "//src/structs",
    "to_json": "//src/json/print",
    "value": "//src/value",
    "write": "//src/write",
}

[alias(
    name = name,
    actual = layer,
) for name, layer in LAYERS.items()]

# Every layer but io and mongo, which need more libraries.
docpeek_library(
    name = "docpeek",
    deps = [":" + name for name in LAYERS if name not in ("io", "mongo")],
)
