load("//bazel:rules.bzl", "docpeek_layer", "installed")

# A file and a question about it, read on all threads.
docpeek_layer(
    name = "dataset",
    srcs = glob(["*.cc"]),
    layers = [
        "//src/core",
        "//src/io",
        "//src/query/diagnosis",
        "//src/query/jsonpath",
        "//src/query/mongo",
        "//src/schema",
    ],
    private_hdrs = glob(["*.h"]),
    public_hdrs = installed(["dataset.h"]),
    deps = [
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
    ],
)
