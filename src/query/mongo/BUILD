load("//bazel:rules.bzl", "docpeek_layer", "installed")

# MongoDB's filters and pipelines.
docpeek_layer(
    name = "mongo",
    srcs = glob(["**/*.cc"]),
    layers = [
        "//src/platform",
        "//src/core",
        "//src/json/extended",
        "//src/json/parse",
        "//src/query/diagnosis",
        "//src/query/jsonpath",
        "//src/spill",
        "//src/write",
    ],
    private_hdrs = glob(["**/*.h"]),
    public_hdrs = installed([
        "mongo.h",
    ]),
    deps = [
        "//src/query:evaluation",
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/container:flat_hash_map",
        "@com_google_absl//absl/container:flat_hash_set",
        "@com_google_absl//absl/container:inlined_vector",
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/hash",
        "@com_google_absl//absl/numeric:int128",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@com_google_absl//absl/time",
        "@intel_decimal//:bid",
        "@pcre2",
    ],
)
