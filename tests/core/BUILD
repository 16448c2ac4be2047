load("//bazel:rules.bzl", "docpeek_test", "with_internals")

docpeek_test(
    name = "core_test",
    srcs = [
        "compare_test.cc",
        "everyday_test.cc",
        "idioms_test.cc",
        "index_test.cc",
        "lifetime_test.cc",
        "mapped_file_test.cc",
        "path_test.cc",
        "pattern_test.cc",
        "projection_test.cc",
        "records_test.cc",
        "result_test.cc",
        "validate_test.cc",
        "view_test.cc",
        "walk_test.cc",
        "wrapper_test.cc",
    ],
    deps = [
        "//:docpeek",
        "//tests/support",
        "@com_google_absl//absl/cleanup",
    ],
)

# These hold fast paths equal to their plain twins, so they are optimized.
docpeek_test(
    name = "optimized_test",
    srcs = [
        "finder_test.cc",
        "layout_test.cc",
        "read_chars_test.cc",
        "simd_test.cc",
    ],
    optimize = True,
    deps = [
        "//:docpeek",
        "//tests/support",
    ] + with_internals(["//src/core"]),
)

# It shows that hints work in a program that has the core alone.
docpeek_test(
    name = "hint_test",
    srcs = [
        "hint_test.cc",
    ],
    deps = [
        "//:core",
    ] + with_internals(["//src/core"]),
)

# It replaces operator new, so it is a program of its own.
docpeek_test(
    name = "allocation_test",
    srcs = [
        "allocation_test.cc",
    ],
    deps = [
        "//:docpeek",
        "//:mongo",
        "//tests/support",
    ],
)

docpeek_test(
    name = "no_exceptions_test",
    srcs = [
        "no_exceptions_test.cc",
    ],
    copts = [
        "-fno-exceptions",
    ],
    deps = [
        "//:core",
    ],
)
