load("//bazel:rules.bzl", "docpeek_layer", "installed")

# BSON's compressed columns, which hold the fields of a time series.
docpeek_layer(
    name = "column",
    srcs = [
        "column_decoder.cc",
        "compressed_column.cc",
        "delta_stream.cc",
    ],
    layers = ["//src/core"],
    private_hdrs = [
        "column_decoder.h",
        "delta_stream.h",
        "simple8b.h",
    ],
    public_hdrs = installed(["bson/column.h"]),
    deps = [
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/numeric:int128",
    ],
)
