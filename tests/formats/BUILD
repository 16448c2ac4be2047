load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "formats_test",
    srcs = [
        "beve_test.cc",
        "bson_test.cc",
        "column_test.cc",
        "jsonb_test.cc",
    ],
    deps = [
        "//:column",
        "//:docpeek",
        "//tests/support",
    ],
)

docpeek_test(
    name = "peers_test",
    srcs = [
        "peers_test.cc",
    ],
    tags = [
        "external",
        "native",
    ],
    deps = [
        "//:docpeek",
        "//tests/support",
        "//tests/support:sqlite_peer",
        "@libbson",
    ],
)
