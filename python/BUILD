load("//bazel:rules.bzl", "docpeek_binary", "docpeek_library")

exports_files([".clang-tidy"])

# Both targets need the Python that DOCPEEK_PYTHON names; scripts/build-python builds them.
docpeek_library(
    name = "native",
    srcs = glob(["native/*.cc"]),
    hdrs = glob(["native/*.h"]),
    copts = ["-fvisibility=hidden"],
    may_join = True,
    tags = ["manual"],
    deps = [
        "//:arrow",
        "//:core",
        "//:dataset",
        "//:extjson",
        "//:from_json",
        "//:io",
        "//:mongo",
        "//:patch",
        "//:query",
        "//:to_json",
        "//:write",
        "@com_google_absl//absl/base:core_headers",
        "@com_google_absl//absl/cleanup",
        "@com_google_absl//absl/container:inlined_vector",
        "@com_google_absl//absl/functional:function_ref",
        "@com_google_absl//absl/hash",
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@com_google_absl//absl/time",
        "@nanobind",
    ],
    alwayslink = True,
)

# The module exports nothing but its entry point, so that another library's copy
# of Abseil or of docpeek cannot get in its way.
docpeek_binary(
    name = "_native.so",
    linkopts = ["-Wl,--version-script=$(location exports.lds)"],
    linkshared = True,
    tags = ["manual"],
    deps = [
        "exports.lds",
        ":native",
    ],
)
