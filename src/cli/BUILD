load("//bazel:rules.bzl", "docpeek_binary", "docpeek_library")

# The command. It depends on the public labels alone: //src:library hides the
# rest, and --config=sanitize refuses a header that comes from no direct dependency.
docpeek_library(
    name = "command",
    srcs = [
        "arguments.cc",
        "colour.cc",
        "hints.cc",
        "messages.cc",
        "options.cc",
        "output.cc",
        "progress_bar.cc",
        "scan.cc",
        "sink.cc",
        "verbs/check.cc",
        "verbs/convert.cc",
        "verbs/count.cc",
        "verbs/csv.cc",
        "verbs/peek.cc",
        "verbs/print.cc",
        "verbs/schema.cc",
        "verbs/split.cc",
        "worker.cc",
    ],
    hdrs = [
        "arguments.h",
        "colour.h",
        "exit_code.h",
        "hints.h",
        "messages.h",
        "options.h",
        "output.h",
        "progress_bar.h",
        "run.h",
        "sink.h",
        "verbs/handler.h",
        "worker.h",
    ],
    may_join = True,
    deps = [
        "//:core",
        "//:csv",
        "//:extjson",
        "//:io",
        "//:query",
        "//:schema",
        "//:to_json",
        "//:write",
        "@cli11",
        "@com_google_absl//absl/container:flat_hash_map",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
    ],
)

docpeek_binary(
    name = "docpeek",
    srcs = ["main.cc"],
    visibility = ["//visibility:public"],
    deps = [":command"],
)
