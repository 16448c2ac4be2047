load("//bazel:rules.bzl", "docpeek_layer", "installed")

# Writes the wrappers of Extended JSON, and the text of numbers.
docpeek_layer(
    name = "extended",
    srcs = [
        "number_text.cc",
        "shortest_digits.cc",
    ],
    layers = [
        "//src/core",
    ],
    private_hdrs = [
        "digits.h",
        "number_text.h",
        "shortest_digits.h",
        "wrapper_writer.h",
    ],
    public_hdrs = installed([
        "json_mode.h",
    ]),
    deps = [
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/container:inlined_vector",
        "@com_google_absl//absl/numeric:int128",
        "@com_google_absl//absl/strings",
        "@com_google_absl//absl/time",
    ],
)
