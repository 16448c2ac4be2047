load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "csv_test",
    srcs = ["csv_test.cc"],
    deps = [
        "//:csv",
        "//tests/support",
    ],
)
