load("//bazel:rules.bzl", "docpeek_binary")

docpeek_binary(
    name = "docpeek",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    visibility = ["//visibility:public"],
    deps = [
        "//:core",
        "//:json_internals",
        "//:to_json",
        "@cli11",
        "@com_google_absl//absl/cleanup",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
    ],
)
