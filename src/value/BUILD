load("//bazel:rules.bzl", "docpeek_layer", "installed")

# A document that owns its contents.
docpeek_layer(
    name = "value",
    srcs = [
        "beve_shapes.cc",
        "from_view.cc",
        "lifetime.cc",
        "number_as.cc",
        "tree_items.cc",
        "value.cc",
        "write.cc",
    ],
    layers = [
        "//src/core",
        "//src/json/extended",
        "//src/json/print",
        "//src/structs",
        "//src/write",
    ],
    private_hdrs = [
        "beve_shapes.h",
        "number_as.h",
        "tree_items.h",
        "value_access.h",
    ],
    public_hdrs = installed(["value.h"]),
    deps = [
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/container:inlined_vector",
        "@com_google_absl//absl/numeric:int128",
        "@com_google_absl//absl/status:statusor",
    ],
)
