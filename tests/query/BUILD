load("@rules_cc//cc:defs.bzl", "cc_test")
load("//bazel:rules.bzl", "docpeek_test")

docpeek_test(
    name = "query_test",
    srcs = [
        "diagnosis_test.cc",
        "query_test.cc",
    ],
    deps = [
        "//:docpeek",
        "//tests/support",
    ],
)

docpeek_test(
    name = "mongo_test",
    srcs = [
        "mongo_filter_test.cc",
        "mongo_language_test.cc",
        "mongo_pipeline_test.cc",
        "pipeline_fixture.h",
    ],
    deps = [
        "//:docpeek",
        "//:mongo",
        "//tests/support",
    ],
)

# `docpeek` and `mongo` give the header only through their dependencies, which a
# check of layering does not allow.
[cc_test(
    name = "diagnosis_from_" + label + "_test",
    size = "small",
    srcs = ["diagnosis_user.cc"],
    copts = ["-std=c++20"],
    features = [] if label in ("diagnosis", "query") else ["-layering_check"],
    deps = ["//:" + label],
) for label in ("diagnosis", "docpeek", "mongo", "query")]
