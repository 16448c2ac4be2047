load("//bazel:rules.bzl", "docpeek_test", "with_internals")

docpeek_test(
    name = "json_test",
    srcs = [
        "float_test.cc",
        "plain_test.cc",
        "printing_test.cc",
        "shell_test.cc",
        "to_json_test.cc",
    ],
    deps = [
        "//:docpeek",
        "//tests/support",
    ] + with_internals(["//src/json/extended"]),
)
