load("//bazel:rules.bzl", "docpeek_test")

# The labels are part of the promise, so each public one is named.
docpeek_test(
    name = "release_1_0_0_test",
    srcs = glob([
        "1.0.0/*.cc",
        "1.0.0/*.h",
    ]),
    data = glob(["1.0.0/files/**"]),
    tags = ["frozen"],
    deps = [
        "//:core",
        "//:docpeek",
        "//:extjson",
        "//:from_json",
        "//:io",
        "//:query",
        "//:structs",
        "//:to_json",
        "//:write",
    ],
)

docpeek_test(
    name = "release_1_1_0_test",
    srcs = glob([
        "1.1.0/*.cc",
        "1.1.0/*.h",
    ]),
    data = glob(["1.1.0/files/**"]),
    tags = ["frozen"],
    deps = [
        "//:arrow",
        "//:csv",
        "//:dataset",
        "//:docpeek",
        "//:edit",
        "//:io",
        "//:mongo",
        "//:schema",
        "//:value",
    ],
)

docpeek_test(
    name = "release_1_2_0_test",
    srcs = glob([
        "1.2.0/*.cc",
        "1.2.0/*.h",
    ]),
    data = glob(["1.2.0/files/**"]),
    tags = ["frozen"],
    deps = [
        "//:arrow",
        "//:backup",
        "//:column",
        "//:csv",
        "//:dataset",
        "//:diagnosis",
        "//:docpeek",
        "//:edit",
        "//:file_index",
        "//:io",
        "//:mongo",
        "//:mutable_view",
        "//:patch",
        "//:record_stream",
        "//:schema",
        "//:struct_json",
        "//:value",
    ],
)

docpeek_test(
    name = "commands_test",
    srcs = ["commands_test.cc"],
    data = glob(["*.*.*/**"]) + ["//src/cli:docpeek"],
    tags = ["native"],
    deps = ["//tests/support"],
)
