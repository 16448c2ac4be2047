load("//bazel:rules.bzl", "docpeek_layer", "installed")

# CSV output.
docpeek_layer(
    name = "csv",
    srcs = [
        "cell_formatter.cc",
        "cell_writer.cc",
        "columns.cc",
        "csv.cc",
        "flattener.cc",
    ],
    layers = [
        "//src/core",
        "//src/json/extended",
        "//src/json/print",
    ],
    private_hdrs = [
        "cell_formatter.h",
        "cell_writer.h",
        "columns.h",
        "flattener.h",
        "line.h",
    ],
    public_hdrs = installed([
        "csv.h",
    ]),
    deps = [
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/strings",
    ],
)
