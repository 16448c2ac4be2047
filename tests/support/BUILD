load("//bazel:rules.bzl", "docpeek_library")

docpeek_library(
    name = "support",
    testonly = True,
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = ["//tests:__pkg__"],
    deps = [
        "//:docpeek",
        "@com_google_absl//absl/strings",
        "@com_google_googletest//:gtest",
        "@nlohmann_json//:json",
    ],
)
