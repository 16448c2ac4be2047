load("//bazel:rules.bzl", "docpeek_binary", "docpeek_test")

# Tests tagged "external" read data that Bazel does not track, so they always run.
# Those tagged "native" are left out of scripts/test-cross, and those tagged "threads"
# also run under ThreadSanitizer.

exports_files([".clang-tidy"])

SUPPORT = [
    "//:docpeek",
    "//tests/support",
]

[docpeek_test(
    name = name,
    deps = SUPPORT,
) for name in [
    "allocation_test",
    "beve_test",
    "bson_test",
    "jsonb_test",
    "mapped_file_test",
    "path_test",
    "projection_test",
    "query_test",
    "records_test",
    "result_test",
    "to_json_test",
    "transcode_test",
    "validate_test",
    "view_test",
    "writer_test",
]]

docpeek_test(
    name = "bad_input_test",
    size = "medium",
    deps = SUPPORT + ["//fuzz:targets"],
)

docpeek_test(
    name = "fuzz_replay_test",
    size = "medium",
    data = ["//fuzz:regressions"],
    deps = SUPPORT + ["//fuzz:targets"],
)

docpeek_test(
    name = "peers_test",
    size = "medium",
    tags = [
        "external",
        "native",
    ],
    deps = SUPPORT + [
        "//tests/support:sqlite_peer",
        "@libbson",
    ],
)

docpeek_test(
    name = "finder_test",
    optimize = True,
    deps = SUPPORT,
)

docpeek_test(
    name = "float_test",
    deps = SUPPORT + ["//:extjson_internals"],
)

docpeek_test(
    name = "simd_test",
    optimize = True,
    deps = ["//:core"],
)

docpeek_test(
    name = "no_exceptions_test",
    copts = ["-fno-exceptions"],
    deps = ["//:core"],
)

[docpeek_test(
    name = name,
    size = "medium",
    tags = ["external"],
    deps = SUPPORT + ["@nlohmann_json//:json"],
) for name in [
    "conformance_query_test",
    "conformance_test",
    "conformance_write_test",
]]

docpeek_test(
    name = "structs_test",
    deps = SUPPORT + ["//tests/support:everything"],
)

docpeek_test(
    name = "io_test",
    size = "medium",
    tags = [
        "native",
        "threads",
    ],
    deps = SUPPORT + ["//:io"],
)

docpeek_test(
    name = "cli_scale_test",
    size = "medium",
    data = [
        "//examples:samples",
        "//src/cli:docpeek",
    ],
    tags = [
        "native",
        "threads",
    ],
    deps = SUPPORT,
)

[docpeek_test(
    name = name,
    size = "medium",
    data = [
        "//examples:samples",
        "//src/cli:docpeek",
    ],
    tags = [
        "external",
        "native",
    ],
    deps = SUPPORT + ["@nlohmann_json//:json"],
) for name in [
    "cli_check_test",
    "cli_convert_test",
    "cli_files_test",
    "cli_query_test",
    "cli_test",
]]

docpeek_test(
    name = "docs_test",
    data = [
        ":readme_program",
        "//:README.md",
        "//:docs/command.md",
        "//:docs/files.md",
        "//:docs/queries.md",
        "//examples:samples",
        "//src/cli:docpeek",
    ],
    tags = ["native"],
    deps = [
        "//tests/support",
        "@com_google_absl//absl/strings",
    ],
)

docpeek_test(
    name = "examples_test",
    data = [
        "//examples:filter_dump",
        "//examples:network_field",
        "//examples:samples",
        "//examples:shared_memory",
        "//examples:sqlite_blob",
    ],
    tags = ["native"],
    deps = ["//tests/support"],
)

genrule(
    name = "extract_readme_program",
    srcs = ["//:README.md"],
    outs = ["readme_program.cc"],
    cmd = "sed -n '/^```cpp/,/^```$$/p' $< | grep -v '^```' > $@",
)

docpeek_binary(
    name = "readme_program",
    srcs = ["readme_program.cc"],
    deps = ["//:docpeek"],
)
