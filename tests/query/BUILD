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

docpeek_test(
    name = "mongo_test",
    srcs = [
        "mongo_filter_test.cc",
        "mongo_pipeline_test.cc",
    ],
    deps = [
        "//:docpeek",
        "//:mongo",
        "//tests/support",
    ],
)
