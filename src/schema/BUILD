load("//bazel:rules.bzl", "docpeek_layer", "installed")

# The paths and types that occur in many values.
docpeek_layer(
    name = "schema",
    srcs = [
        "path_counts.cc",
        "schema.cc",
    ],
    layers = [
        "//src/core",
    ],
    private_hdrs = [
        "path_counts.h",
    ],
    public_hdrs = installed([
        "schema.h",
    ]),
    deps = [
        "@com_google_absl//absl/container:flat_hash_map",
        "@com_google_absl//absl/container:inlined_vector",
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/strings",
    ],
)
