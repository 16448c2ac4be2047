load("//bazel:rules.bzl", "docpeek_layer")

# All that the library asks of the operating system. It has no API. The files of
# posix/ and windows/ are compiled everywhere, and are empty on the other system.
docpeek_layer(
    name = "platform",
    srcs = glob(["**/*.cc"]),
    linkopts = [
        "-ldl",
        "-pthread",
    ],
    private_hdrs = glob(["**/*.h"]),
    public_hdrs = [],
    deps = [
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/cleanup",
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/strings",
    ],
)
