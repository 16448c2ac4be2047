load("//bazel:rules.bzl", "docpeek_library", "with_internals")

# What both query languages evaluate with. It has only headers, so it is no layer.
docpeek_library(
    name = "evaluation",
    hdrs = glob(["*.h"]),
    visibility = [
        ":__subpackages__",
        "//src/dataset:__pkg__",
    ],
    deps = with_internals(["//src/core"]) + [
        "@com_google_absl//absl/base:core_headers",
    ],
)
