load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "schema_test",
    srcs = ["schema_test.cc"],
    deps = [
        "//:schema",
        "//tests/support",
        "@com_google_absl//absl/strings",
    ],
)
