load("//bazel:rules.bzl", "docpeek_binary", "docpeek_library", "docpeek_test")

docpeek_test(
    name = "docs_test",
    srcs = [
        "docs_test.cc",
        "examples_test.cc",
    ],
    data = [
        ":fragments",
        ":readme_program",
        "//:manual",
        "//examples:filter_dump",
        "//examples:indexed_lookup",
        "//examples:network_field",
        "//examples:samples",
        "//examples:service_messages",
        "//examples:shared_memory",
        "//examples:sqlite_blob",
        "//src/cli:docpeek",
    ],
    tags = [
        "native",
    ],
    deps = [
        "//tests/support",
        "@com_google_absl//absl/strings",
    ],
)

# Every other C++ block of the manual must compile.
genrule(
    name = "extract_fragments",
    srcs = [
        "fragments.awk",
        "//:manual",
    ],
    outs = ["fragments.cc"],
    cmd = "awk -f $(location fragments.awk) $(locations //:manual) > $@",
)

docpeek_library(
    name = "fragments",
    testonly = True,
    srcs = ["fragments.cc"],
    hdrs = ["surroundings.h"],
    copts = ["-w"],
    optimize = False,
    deps = [
        "//:arrow",
        "//:column",
        "//:core",
        "//:csv",
        "//:dataset",
        "//:edit",
        "//:file_index",
        "//:from_json",
        "//:io",
        "//:mongo",
        "//:mutable_view",
        "//:patch",
        "//:query",
        "//:record_stream",
        "//:schema",
        "//:struct_json",
        "//:structs",
        "//:to_json",
        "//:value",
        "//:write",
        "@com_google_absl//absl/strings",
    ],
)

genrule(
    name = "extract_readme_program",
    srcs = ["//:README.md"],
    outs = ["readme_program.cc"],
    cmd = "sed -n '/^```cpp/,/^```$$/p' $< | grep -v '^```' > $@",
)

docpeek_binary(
    name = "readme_program",
    srcs = ["readme_program.cc"],
    deps = [
        "//:core",
    ],
)
