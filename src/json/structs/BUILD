load("//bazel:rules.bzl", "docpeek_layer", "installed")

# Structs to and from JSON text.
docpeek_layer(
    name = "structs",
    srcs = ["struct_json.cc"],
    layers = [
        "//src/core",
        "//src/json/parse",
        "//src/json/print",
        "//src/structs",
        "//src/write",
    ],
    public_hdrs = installed(["struct_json.h"]),
    deps = [
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
    ],
)
