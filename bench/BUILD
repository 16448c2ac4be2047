load("//bazel:rules.bzl", "docpeek_binary")

docpeek_binary(
    name = "lookup",
    srcs = [
        "lookup.cc",
        "ratios.cc",
        "ratios.h",
    ],
    deps = [
        "//:core",
        "@com_github_google_benchmark//:benchmark",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@libbson",
    ],
)
