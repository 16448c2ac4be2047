load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "file_index_test",
    srcs = [
        "file_index_test.cc",
        "format_test.cc",
    ],
    deps = [
        "//:docpeek",
        "//tests/support",
    ],
)
