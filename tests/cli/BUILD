load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "cli_test",
    size = "large",
    srcs = [
        "as_shown_test.cc",
        "backup_test.cc",
        "basics_test.cc",
        "check_test.cc",
        "convert_test.cc",
        "damage_test.cc",
        "diff_test.cc",
        "dump_output_test.cc",
        "dumps.h",
        "files_test.cc",
        "index_test.cc",
        "joins_test.cc",
        "moment_test.cc",
        "mongo_test.cc",
        "notes_test.cc",
        "one_reading_test.cc",
        "query_test.cc",
        "spreadsheet_test.cc",
    ],
    data = [
        "//examples:samples",
        "//src/cli:docpeek",
    ],
    tags = [
        "external",
        "native",
    ],
    deps = [
        "//:docpeek",
        "//tests/support",
        "@nlohmann_json//:json",
    ],
)

docpeek_test(
    name = "scale_test",
    srcs = [
        "scale_test.cc",
        "schedule_test.cc",
    ],
    data = [
        "//examples:samples",
        "//src/cli:docpeek",
    ],
    tags = [
        "native",
        "threads",
    ],
    deps = [
        "//:docpeek",
        "//:io",
        "//tests/support",
    ],
)
