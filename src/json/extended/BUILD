load("//bazel:rules.bzl", "docpeek_layer", "installed")

# The wrappers of Extended JSON, and the text of numbers and dates.
docpeek_layer(
    name = "extended",
    srcs = [
        "date_text.cc",
        "number_text.cc",
        "shortest_digits.cc",
        "wrapper_reader.cc",
    ],
    internal_hdrs = installed([
        "internal/extjson/wrapper_reader.h",
    ]),
    layers = [
        "//src/core",
    ],
    private_hdrs = [
        "date_text.h",
        "digits.h",
        "number_text.h",
        "regex_options.h",
        "shortest_digits.h",
        "wrapper_writer.h",
    ],
    public_hdrs = installed([
        "json_mode.h",
    ]),
    deps = [
        "@com_google_absl//absl/container:inlined_vector",
        "@com_google_absl//absl/numeric:int128",
        "@com_google_absl//absl/strings",
        "@com_google_absl//absl/time",
    ],
)
