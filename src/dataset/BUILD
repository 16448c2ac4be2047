load("//bazel:rules.bzl", "docpeek_layer", "installed")

# Files and a question about them, read on all threads.
docpeek_layer(
    name = "dataset",
    srcs = glob(["**/*.cc"]),
    layers = [
        "//src/platform",
        "//src/column",
        "//src/core",
        "//src/file_index",
        "//src/io",
        "//src/json/print",
        "//src/query/diagnosis",
        "//src/query/jsonpath",
        "//src/query/mongo",
        "//src/schema",
        "//src/write",
    ],
    private_hdrs = glob(["**/*.h"]),
    public_hdrs = installed([
        "consumer.h",
        "dataset.h",
    ]),
    deps = [
        "//src/query:evaluation",
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@com_google_absl//absl/time",
    ],
)
