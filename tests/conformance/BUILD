load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "conformance_test",
    srcs = [
        "mongo_test.cc",
        "patch_test.cc",
        "query_test.cc",
        "read_test.cc",
        "write_test.cc",
    ],
    tags = [
        "external",
    ],
    deps = [
        "//:docpeek",
        "//:io",
        "//:mongo",
        "//tests/support",
        "//tests/support:schedule",
        "@nlohmann_json//:json",
    ],
)
