load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "write_test",
    srcs = [
        "output_file_test.cc",
        "own_destination_test.cc",
        "transcode_test.cc",
        "writer_test.cc",
    ],
    deps = [
        "//:docpeek",
        "//tests/support",
    ],
)
