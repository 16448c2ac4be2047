load("//bazel:rules.bzl", "docpeek_layer", "installed")

# JSON input.
docpeek_layer(
    name = "parse",
    srcs = [
        "computed_literal.cc",
        "converter.cc",
        "from_json.cc",
        "lexer.cc",
        "parser.cc",
        "plain_copy.cc",
        "quick_parser.cc",
        "rewrite.cc",
        "shell_values.cc",
        "wrapper_check.cc",
    ],
    layers = [
        "//src/core",
        "//src/json/extended",
        "//src/write",
    ],
    private_hdrs = [
        "byte_block.h",
        "common_wrappers.h",
        "computed_literal.h",
        "converter.h",
        "jsonb_output.h",
        "key_filter.h",
        "lexer.h",
        "parser.h",
        "plain_copy.h",
        "quick_parser.h",
        "rewrite.h",
        "shell_values.h",
        "text_position.h",
        "tokens.h",
        "wrapper_check.h",
    ],
    public_hdrs = installed([
        "from_json.h",
    ]),
    deps = [
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/container:inlined_vector",
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@simdjson",
    ],
)
