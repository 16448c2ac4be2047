load("//bazel:rules.bzl", "docpeek_library")

package(default_visibility = ["//visibility:public"])

exports_files([
    ".clang-tidy",
    "README.md",
    "docs/command.md",
])

docpeek_library(
    name = "docpeek",
    deps = [
        ":core",
        ":to_json",
    ],
)

# Views, peek, Path, Finder, Records and MappedFile.
docpeek_library(
    name = "core",
    srcs = glob([
        "src/beve/*",
        "src/bson/*",
        "src/core/*",
        "src/jsonb/*",
    ]),
    hdrs = glob(
        ["include/docpeek/**/*.h"],
        exclude = [
            "include/docpeek/json_mode.h",
            "include/docpeek/to_json.h",
        ],
    ),
    strip_include_prefix = "include",
    deps = [
        "@com_google_absl//absl/cleanup",
        "@com_google_absl//absl/numeric:int128",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@com_google_absl//absl/time",
        "@com_google_absl//absl/types:span",
    ],
)

# The Extended JSON wrappers, and the text of numbers and dates.
docpeek_library(
    name = "extjson",
    srcs = glob(["src/extjson/*.cc"]),
    hdrs = ["include/docpeek/json_mode.h"],
    strip_include_prefix = "include",
    deps = [
        ":core",
        ":extjson_internals",
        "@com_google_absl//absl/container:inlined_vector",
        "@com_google_absl//absl/numeric:int128",
        "@com_google_absl//absl/strings",
        "@com_google_absl//absl/time",
    ],
)

docpeek_library(
    name = "to_json",
    srcs = glob(["src/json/*.cc"]),
    hdrs = ["include/docpeek/to_json.h"],
    strip_include_prefix = "include",
    deps = [
        ":core",
        ":extjson",
        ":extjson_internals",
        ":json_internals",
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
    ],
)

# The private headers of those layers, for the rest of this repository.
docpeek_library(
    name = "extjson_internals",
    textual_hdrs = glob(["src/extjson/*.h"]),
    visibility = ["//:__subpackages__"],
)

docpeek_library(
    name = "json_internals",
    textual_hdrs = glob(["src/json/*.h"]),
    visibility = ["//:__subpackages__"],
)
