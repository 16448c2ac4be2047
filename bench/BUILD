load("//bazel:rules.bzl", "docpeek_binary")

docpeek_binary(
    name = "bench",
    testonly = True,
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    linkopts = ["-ldl"],
    deps = [
        "//:docpeek",
        "//:mongo",
        "//tests/support:documents",
        "//tests/support:sqlite_peer",
        "@com_github_google_benchmark//:benchmark",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@libbson",
        "@libmongoc",
        "@nlohmann_json//:json",
        "@sqlite3",
    ],
)
