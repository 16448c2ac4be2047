load("//bazel:rules.bzl", "docpeek_layer", "installed")

# Records from bytes that arrive in pieces.
docpeek_layer(
    name = "record_stream",
    srcs = [
        "framer.cc",
        "gauge.cc",
    ],
    internal_hdrs = installed(["internal/record_stream/framer.h"]),
    layers = ["//src/core"],
    private_hdrs = ["gauge.h"],
    public_hdrs = installed(["record_stream.h"]),
    deps = [
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/numeric:int128",
    ],
)
