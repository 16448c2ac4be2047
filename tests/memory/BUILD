load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "memory_test",
    srcs = [
        "atomic_test.cc",
        "mutable_view_test.cc",
        "record_stream_test.cc",
    ],
    tags = ["threads"],
    deps = [
        "//:core",
        "//:from_json",
        "//:mutable_view",
        "//:record_stream",
        "//:write",
        "//tests/support",
    ],
)
