load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "query_test",
    srcs = [
        "diagnosis_test.cc",
        "query_test.cc",
    ],
    deps = [
        "//:docpeek",
        "//tests/support",
    ],
)
