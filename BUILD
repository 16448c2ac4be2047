load("//bazel:rules.bzl", "docpeek_library", "installed")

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
    "backup": "//src/backup",
    "column": "//src/column",
    "core": "//src/core",
    "csv": "//src/csv",
    "dataset": "//src/dataset",
    "diagnosis": "//src/query/diagnosis",
    "edit": "//src/edit",
    "extjson": "//src/json/extended",
    "file_index": "//src/file_index",
    "from_json": "//src/json/parse",
    "io": "//src/io",
    "mongo": "//src/query/mongo",
    "mutable_view": "//src/mutable_view",
    "patch": "//src/patch",
    "record_stream": "//src/record_stream",
    "schema": "//src/schema",
    "struct_json": "//src/json/structs",
    "structs": "//src/structs",
    "to_json": "//src/json/print",
    "value": "//src/value",
    "write": "//src/write",
}

[alias(
    name = name,
    actual = layer,
) for name, layer in LAYERS.items()]

# JSONPath. Released programs also get diagnosis.h from this label, and it names
# both headers so that they may include them under a check of layering.
docpeek_library(
    name = "query",
    hdrs = installed([
        "diagnosis.h",
        "query.h",
    ]),
    strip_include_prefix = "/include",
    deps = [
        "//src/query/diagnosis",
        "//src/query/jsonpath",
    ],
)

# Every layer but those that need more libraries than Abseil, simdjson and RE2.
docpeek_library(
    name = "docpeek",
    deps = [":query"] + [":" + name for name in LAYERS if name not in ("arrow", "backup", "dataset", "io", "mongo")],
)
