load("//bazel:rules.bzl", "docpeek_layer", "installed")

# JSONPath.
docpeek_layer(
    name = "jsonpath",
    srcs = [
        "compare.cc",
        "evaluator.cc",
        "float_literal.cc",
        "iregexp.cc",
        "parse.cc",
        "query.cc",
        "scanner.cc",
    ],
    internal_hdrs = installed([
        "internal/query/program.h",
    ]),
    layers = [
        "//src/core",
    ],
    private_hdrs = [
        "budget_meter.h",
        "compare.h",
        "equality.h",
        "float_literal.h",
        "iregexp.h",
        "parse.h",
        "path_tracker.h",
        "plan.h",
        "evaluator.h",
        "evaluator_filter.h",
        "scanner.h",
        "stepper.h",
    ],
    public_hdrs = installed([
        "query.h",
    ]),
    deps = [
        "//src/query:evaluation",
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/container:flat_hash_map",
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@com_googlesource_code_re2//:re2",
    ],
)
