load("//bazel:rules.bzl", "docpeek_binary")

docpeek_binary(
    name = "docpeek",
    srcs = glob([
        "**/*.cc",
        "**/*.h",
    ]),
    visibility = ["//visibility:public"],
    deps = [
        "//:docpeek",
        "//:io",
        "//src/schema",
        "//src/schema:private",
        "@cli11",
        "@com_google_absl//absl/container:flat_hash_map",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
    ],
)
