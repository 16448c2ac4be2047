load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "io_test",
    srcs = [
        "hints_test.cc",
        "io_test.cc",
        "pipeline_test.cc",
        "recover_test.cc",
        "sync_test.cc",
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
    ],
)
