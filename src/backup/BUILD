load("//bazel:rules.bzl", "docpeek_layer", "installed")

# Compares dumps, tells the history of their documents, and writes them.
docpeek_layer(
    name = "backup",
    srcs = glob(["**/*.cc"]),
    layers = [
        "//src/platform",
        "//src/core",
        "//src/dataset",
        "//src/io",
        "//src/json/parse",
        "//src/json/print",
        "//src/patch",
        "//src/query/mongo",
        "//src/spill",
        "//src/write",
    ],
    private_hdrs = glob(["**/*.h"]),
    public_hdrs = installed([
        "dataset_diff.h",
        "history.h",
        "write_dump.h",
    ]),
    deps = [
        "@com_google_absl//absl/container:flat_hash_map",
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/hash",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
    ],
)
