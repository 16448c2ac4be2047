load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "structs_test",
    srcs = [
        "messages_test.cc",
        "more_types_test.cc",
        "structs_test.cc",
    ],
    deps = [
        "//:docpeek",
        "//tests/support",
        "//tests/support:everything",
    ],
)
