load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "io_test",
    srcs = [
        "io_test.cc",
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
