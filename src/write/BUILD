load("//bazel:rules.bzl", "docpeek_layer", "installed")
load("//src/formats:formats.bzl", "for_each_format")

# Writer, transcode and OutputFile, with the encoder of each format.
docpeek_layer(
    name = "write",
    srcs = [
        "builder.cc",
        "encoder.cc",
        "normalizer.cc",
        "output_file.cc",
        "record_buffer.cc",
        "transcode.cc",
        "write_all.cc",
    ] + for_each_format("encoder_srcs"),
    internal_hdrs = installed([
        "internal/write/builder.h",
    ]),
    layers = [
        "//src/platform",
        "//src/core",
        "//src/json/extended",
    ],
    private_hdrs = [
        "builder_for.h",
        "encoder.h",
        "encoders.h",
        "normalizer.h",
        "record_buffer.h",
        "stack.h",
        "transcode_visitor.h",
        "value_writer.h",
        "write_all.h",
    ] + for_each_format("encoder_hdrs"),
    public_hdrs = installed([
        "destination.h",
        "output_file.h",
        "transcode.h",
        "writer.h",
    ]),
    deps = [
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@com_google_absl//absl/time",
    ],
)
