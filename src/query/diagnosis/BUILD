load("//bazel:rules.bzl", "docpeek_layer", "installed")

# Why a path, a query or a filter found nothing.
docpeek_layer(
    name = "diagnosis",
    srcs = glob(["*.cc"]),
    layers = [
        "//src/core",
        "//src/query/jsonpath",
    ],
    private_hdrs = glob(["*.h"]),
    public_hdrs = installed(["diagnosis.h"]),
    deps = [
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/strings",
    ],
)
