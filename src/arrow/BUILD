load("//bazel:rules.bzl", "docpeek_layer", "installed")

exports_files([".clang-tidy"])

# Tables through Arrow's C stream interface.
docpeek_layer(
    name = "arrow",
    srcs = glob(["*.cc"]),
    layers = [
        "//src/core",
        "//src/dataset",
        "//src/json/print",
    ],
    private_hdrs = glob(["*.h"]),
    public_hdrs = installed([
        "arrow.h",
        "arrow_abi.h",
    ]),
    deps = [
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/numeric:int128",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
    ],
)
