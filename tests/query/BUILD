load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "query_test",
    srcs = [
        "query_test.cc",
    ],
    deps = [
        "//:docpeek",
        "//tests/support",
    ],
)
