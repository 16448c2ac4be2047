load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "fuzz_test",
    srcs = [
        "bad_input_test.cc",
        "formats_agree_test.cc",
        "json_quick_test.cc",
        "replay_test.cc",
    ],
    data = [
        "//fuzz:regressions",
    ],
    deps = [
        "//:docpeek",
        "//:mongo",
        "//fuzz:targets",
        "//tests/support",
    ],
)
