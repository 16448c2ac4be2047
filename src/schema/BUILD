load("//bazel:rules.bzl", "docpeek_layer")

# The paths and types that occur in many values.
docpeek_layer(
    name = "schema",
    srcs = [
        "schema.cc",
    ],
    layers = [
        "//src/core",
    ],
    private_hdrs = [
        "schema.h",
    ],
    public_hdrs = [],
    deps = [
        "@com_google_absl//absl/container:flat_hash_map",
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/strings",
    ],
)
