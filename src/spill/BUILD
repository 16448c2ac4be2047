load("//bazel:rules.bzl", "docpeek_layer")

# Sorts what outgrows the memory, for pipelines and indexes. It has no API.
docpeek_layer(
    name = "spill",
    srcs = glob(["*.cc"]),
    layers = [
        "//src/platform",
        "//src/core",
        "//src/write",
    ],
    private_hdrs = glob(["*.h"]),
    public_hdrs = [],
    deps = [
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/status",
    ],
)
