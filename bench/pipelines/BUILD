load("//bazel:rules.bzl", "docpeek_binary")

docpeek_binary(
    name = "make_orders",
    testonly = True,
    srcs = ["make_orders.cc"],
    deps = [
        "//:core",
        "//:write",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/strings",
    ],
)

docpeek_binary(
    name = "plain_loop",
    testonly = True,
    srcs = ["plain_loop.cc"],
    deps = [
        "//:core",
        "@com_google_absl//absl/container:flat_hash_map",
        "@com_google_absl//absl/strings",
    ],
)
