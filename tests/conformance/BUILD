load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "conformance_test",
    srcs = [
        "query_test.cc",
        "read_test.cc",
        "write_test.cc",
    ],
    tags = [
        "external",
    ],
    deps = [
        "//:docpeek",
        "//tests/support",
        "@nlohmann_json//:json",
    ],
)
