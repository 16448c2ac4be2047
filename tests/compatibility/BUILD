load("@rules_cc//cc:defs.bzl", "cc_library")
load("//bazel:rules.bzl", "docpeek_test")

# One translation unit for all of a release's programs, so that the headers are
# compiled once.
genrule(
    name = "join_release_1_0_0",
    srcs = glob(["1.0.0/*_test.cc"]),
    outs = ["release_1_0_0_test.cc"],
    cmd = "printf '#include \"%s\"  // NOLINT(bugprone-suspicious-include)\\n' $(SRCS) > $@",
)

cc_library(
    name = "release_1_0_0_programs",
    testonly = True,
    textual_hdrs = glob([
        "1.0.0/*.cc",
        "1.0.0/*.h",
    ]),
)

# The labels are part of the promise, so each public one is named.
docpeek_test(
    name = "release_1_0_0_test",
    data = glob(["1.0.0/files/**"]),
    deps = [
        ":release_1_0_0_programs",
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
    name = "commands_test",
    size = "medium",
    data = glob(["*.*.*/**"]) + ["//src/cli:docpeek"],
    tags = ["native"],
    deps = ["//tests/support"],
)
