load("//bazel:rules.bzl", "docpeek_layer", "installed")

# Differences between documents, JSON Patch and JSON Merge Patch.
docpeek_layer(
    name = "patch",
    srcs = glob(["*.cc"]),
    layers = [
        "//src/core",
        "//src/edit",
        "//src/value",
        "//src/write",
    ],
    private_hdrs = glob(["*.h"]),
    public_hdrs = installed(["patch.h"]),
    deps = [
        "@com_google_absl//absl/container:flat_hash_map",
        "@com_google_absl//absl/hash",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
    ],
)
