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
    "arrow": "//src/arrow",
    "core": "//src/core",
    "csv": "//src/csv",
    "dataset": "//src/dataset",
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

# Every layer but those that need more libraries than Abseil, simdjson and RE2.
docpeek_library(
    name = "docpeek",
    deps = [":" + name for name in LAYERS if name not in ("arrow", "dataset", "io", "mongo")],
)
