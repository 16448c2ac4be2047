load("//bazel:rules.bzl", "docpeek_binary", "docpeek_library")

package(default_visibility = ["//tests:__pkg__"])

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
    deps = [
        "//:docpeek",
        "//:extjson_internals",
        "//:from_json_internals",
        "//:io",
        "//:io_internals",
        "//:write_internals",
        "//tests/support:documents",
        "//tests/support:everything",
        "@com_google_absl//absl/strings",
    ],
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
