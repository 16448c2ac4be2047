load("//bazel:rules.bzl", "docpeek_layer", "installed")

# Changes to a document, made while it is copied.
docpeek_layer(
    name = "edit",
    srcs = [
        "draft.cc",
        "edit.cc",
    ],
    layers = [
        "//src/core",
        "//src/value",
        "//src/write",
    ],
    private_hdrs = [
        "draft.h",
        "draft_place.h",
    ],
    public_hdrs = installed(["edit.h"]),
    deps = [
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/container:inlined_vector",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
    ],
)
