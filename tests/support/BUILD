load("//bazel:rules.bzl", "docpeek_library")

package(default_visibility = [
    "//bench:__pkg__",
    "//fuzz:__pkg__",
    "//tests:__subpackages__",
])

docpeek_library(
    name = "support",
    testonly = True,
    srcs = [
        "command.cc",
        "files.cc",
        "fixtures.cc",
        "system.cc",
    ],
    hdrs = [
        "command.h",
        "files.h",
        "fixtures.h",
        "system.h",
    ],
    may_join = True,
    deps = [
        ":documents",
        "//:core",
        "//:to_json",
        "@com_google_absl//absl/strings",
        "@com_google_googletest//:gtest",
    ],
)

docpeek_library(
    name = "documents",
    testonly = True,
    srcs = [
        "archive.cc",
        "buckets.cc",
        "encode.cc",
        "generate.cc",
    ],
    hdrs = [
        "archive.h",
        "buckets.h",
        "data_sets.h",
        "encode.h",
        "generate.h",
    ],
    may_join = True,
    deps = [
        "//:core",
        "@com_google_absl//absl/strings",
        "@nlohmann_json//:json",
    ],
)

docpeek_library(
    name = "schedule",
    testonly = True,
    hdrs = ["schedule.h"],
    deps = [
        "//src/io",
        "//src/io:private",
    ],
)

docpeek_library(
    name = "sqlite_peer",
    testonly = True,
    srcs = ["sqlite_peer.cc"],
    hdrs = ["sqlite_peer.h"],
    linkopts = ["-ldl"],
)

docpeek_library(
    name = "everything",
    testonly = True,
    srcs = ["everything.cc"],
    hdrs = ["everything.h"],
    optimize = False,
    deps = [
        "//:core",
        "//:structs",
        "@com_google_absl//absl/container:flat_hash_map",
        "@com_google_absl//absl/container:inlined_vector",
    ],
)
