load("//bazel:rules.bzl", "docpeek_test", "with_internals")

docpeek_test(
    name = "io_test",
    srcs = [
        "catalog_test.cc",
        "cpu_quota_test.cc",
        "hints_test.cc",
        "io_test.cc",
        "json_damage_test.cc",
        "json_lines_test.cc",
        "pipeline_test.cc",
        "recover_test.cc",
        "stop_test.cc",
        "sync_test.cc",
        "unwrap_test.cc",
    ],
    tags = [
        "external",
        "native",
        "threads",
    ],
    deps = [
        "//:docpeek",
        "//:io",
        "//:mongo",
        "//tests/support",
        "//tests/support:schedule",
        "@sqlite3",
    ] + with_internals([
        "//src/io",
        "//src/platform",
    ]),
)

# These are about the program around the library. They have no tag "threads",
# because that build of the library has no exceptions.
docpeek_test(
    name = "host_test",
    srcs = [
        "exception_test.cc",
        "sqlite_locks_test.cc",
    ],
    tags = ["native"],
    deps = [
        "//:io",
        "//:mongo",
        "//tests/support",
        "//tests/support:schedule",
        "@sqlite3",
    ],
)
