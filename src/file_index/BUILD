load("//bazel:rules.bzl", "docpeek_layer", "installed")

# Indexes on disk: their format, building them, and lookups in them.
docpeek_layer(
    name = "file_index",
    srcs = glob(["*.cc"]),
    internal_hdrs = installed([
        "internal/file_index/search.h",
    ]),
    layers = [
        "//src/platform",
        "//src/core",
        "//src/spill",
        "//src/write",
    ],
    private_hdrs = glob(["*.h"]),
    public_hdrs = installed([
        "file_index.h",
    ]),
    deps = [
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@com_google_absl//absl/time",
    ],
)
