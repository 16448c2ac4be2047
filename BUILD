load("//bazel:rules.bzl", "docpeek_library")

package(default_visibility = ["//visibility:public"])

exports_files([
    ".clang-tidy",
    "README.md",
    "docs/command.md",
    "docs/files.md",
    "docs/queries.md",
])

# The headers of the layers above the core.
EXTJSON = [
    "include/docpeek/internal/fold.h",
    "include/docpeek/json_mode.h",
]

TO_JSON = ["include/docpeek/to_json.h"]

QUERY = [
    "include/docpeek/internal/program.h",
    "include/docpeek/query.h",
]

WRITE = [
    "include/docpeek/destination.h",
    "include/docpeek/internal/builder.h",
    "include/docpeek/internal/replacement.h",
    "include/docpeek/transcode.h",
    "include/docpeek/writer.h",
]

FROM_JSON = ["include/docpeek/from_json.h"]

STRUCTS = [
    "include/docpeek/mapping.h",
    "include/docpeek/structs.h",
] + glob(["include/docpeek/internal/structs/*.h"])

IO = ["include/docpeek/io.h"]

# All but io.
docpeek_library(
    name = "docpeek",
    deps = [
        ":core",
        ":from_json",
        ":query",
        ":structs",
        ":to_json",
        ":write",
    ],
)

# Views, peek, Path, Finder, Projection, Index, Records, validate and MappedFile.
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
        exclude = EXTJSON + TO_JSON + QUERY + WRITE + FROM_JSON + STRUCTS + IO,
    ),
    strip_include_prefix = "include",
    deps = [
        "@com_google_absl//absl/cleanup",
        "@com_google_absl//absl/container:flat_hash_map",
        "@com_google_absl//absl/numeric:int128",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@com_google_absl//absl/strings:cord",
        "@com_google_absl//absl/time",
        "@com_google_absl//absl/types:span",
    ],
)

# The Extended JSON wrappers, and the text of numbers and dates.
docpeek_library(
    name = "extjson",
    srcs = glob(["src/extjson/*.cc"]),
    hdrs = EXTJSON,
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
    hdrs = TO_JSON,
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

# Writer and transcode.
docpeek_library(
    name = "write",
    srcs = glob(["src/write/*.cc"]),
    hdrs = WRITE,
    strip_include_prefix = "include",
    deps = [
        ":core",
        ":extjson",
        ":extjson_internals",
        ":write_internals",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
    ],
)

docpeek_library(
    name = "from_json",
    srcs = glob(["src/from_json/*.cc"]),
    hdrs = FROM_JSON,
    strip_include_prefix = "include",
    deps = [
        ":core",
        ":extjson",
        ":extjson_internals",
        ":from_json_internals",
        ":write",
        ":write_internals",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@simdjson",
    ],
)

docpeek_library(
    name = "structs",
    srcs = glob(["src/structs/*.cc"]),
    hdrs = STRUCTS,
    strip_include_prefix = "include",
    deps = [
        ":core",
        ":extjson",
        ":extjson_internals",
        ":write",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@com_google_absl//absl/time",
    ],
)

# JSONPath.
docpeek_library(
    name = "query",
    srcs = glob(["src/query/*"]),
    hdrs = QUERY,
    strip_include_prefix = "include",
    deps = [
        ":core",
        ":extjson",
        ":extjson_internals",
        "@com_google_absl//absl/container:flat_hash_map",
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@com_googlesource_code_re2//:re2",
    ],
)

# Streams, gzip, zstd, mongodump archives, SQLite columns and parallel scans.
docpeek_library(
    name = "io",
    srcs = glob(["src/io/*.cc"]),
    hdrs = IO,
    linkopts = ["-pthread"],
    strip_include_prefix = "include",
    deps = [
        ":core",
        ":extjson",
        ":extjson_internals",
        ":from_json",
        ":from_json_internals",
        ":io_internals",
        ":write",
        ":write_internals",
        "@com_google_absl//absl/cleanup",
        "@com_google_absl//absl/container:flat_hash_map",
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@sqlite3",
        "@zlib",
        "@zstd",
    ],
)

# The private headers of those layers, for the rest of this repository.
[docpeek_library(
    name = folder + "_internals",
    textual_hdrs = glob(["src/{}/*.h".format(folder)]),
    visibility = ["//:__subpackages__"],
) for folder in [
    "extjson",
    "from_json",
    "io",
    "json",
    "write",
]]
