load("//bazel:rules.bzl", "docpeek_binary", "docpeek_library", "with_internals")

package(default_visibility = ["//tests:__subpackages__"])

exports_files(
    [".clang-tidy"],
    visibility = ["//visibility:public"],
)

docpeek_library(
    name = "targets",
    testonly = True,
    srcs = glob(
        ["*.cc"],
        exclude = ["main.cc"],
    ),
    hdrs = glob(["*.h"]),
    may_join = True,
    deps = [
        "//:backup",
        "//:edit",
        "//:mongo",
        "//:mutable_view",
        "//:patch",
        "//:query",
        "//:record_stream",
        "//:schema",
        "//:struct_json",
        "//:structs",
        "//:to_json",
        "//:value",
        "//tests/support:documents",
        "//tests/support:everything",
        "@com_google_absl//absl/strings",
        "@com_google_absl//absl/time",
    ] + with_internals([
        "//src/arrow",
        "//src/column",
        "//src/core",
        "//src/platform",
        "//src/csv",
        "//src/dataset",
        "//src/file_index",
        "//src/io",
        "//src/json/extended",
        "//src/json/parse",
        "//src/query/mongo",
        "//src/spill",
        "//src/write",
    ]),
    alwayslink = True,
)

# Needs Clang; scripts/fuzz builds and runs it.
docpeek_binary(
    name = "fuzzer",
    testonly = True,
    srcs = ["main.cc"],
    linkopts = ["-fsanitize=fuzzer"],
    tags = ["manual"],
    deps = [":targets"],
)

filegroup(
    name = "regressions",
    srcs = ["regressions.txt"],
)
