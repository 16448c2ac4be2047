load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "arrow_test",
    srcs = [
        "arrow_test.cc",
        "consumer_test.cc",
        "dataset_test.cc",
    ],
    tags = [
        "native",
        "threads",
    ],
    deps = [
        "//:arrow",
        "//:dataset",
        "//:docpeek",
        "//tests/support",
        "//tests/support:schedule",
        "@com_google_absl//absl/strings",
    ],
)
