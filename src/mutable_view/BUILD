load("//bazel:rules.bzl", "docpeek_layer", "installed")

# Changes to a value where it lies, atomic access, and writable mappings.
docpeek_layer(
    name = "mutable_view",
    srcs = [
        "numbers.cc",
        "place.cc",
        "shared_memory.cc",
        "text_slot.cc",
        "wrappers.cc",
    ],
    internal_hdrs = installed(["internal/mutable_view/place.h"]),
    layers = [
        "//src/platform",
        "//src/core",
        "//src/json/extended",
        "//src/write",
    ],
    private_hdrs = [
        "numbers.h",
        "text_slot.h",
        "wrappers.h",
    ],
    public_hdrs = installed([
        "atomic_ref.h",
        "mutable_view.h",
        "shared_memory.h",
    ]),
    deps = [
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/numeric:int128",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@com_google_absl//absl/time",
    ],
)
