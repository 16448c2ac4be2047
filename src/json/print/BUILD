load("//bazel:rules.bzl", "docpeek_layer", "installed")

# JSON output.
docpeek_layer(
    name = "print",
    srcs = [
        "escape.cc",
        "print.cc",
        "to_json.cc",
    ],
    layers = [
        "//src/core",
        "//src/json/extended",
    ],
    private_hdrs = [
        "escape.h",
        "formatter.h",
        "output_buffer.h",
        "print.h",
        "print_visitor.h",
    ],
    public_hdrs = installed([
        "to_json.h",
    ]),
    deps = [
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
    ],
)
