load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "value_test",
    srcs = [
        "edit_test.cc",
        "patch_test.cc",
        "value_test.cc",
    ],
    deps = [
        "//:docpeek",
        "//tests/support",
    ],
)
