load("//bazel:rules.bzl", "installed")
load("//src/formats:formats.bzl", "docpeek_format")

docpeek_format(
    name = "beve",
    encoder_hdrs = [
        "encoder.h",
    ],
    encoder_srcs = [
        "encoder.cc",
    ],
    reader_hdrs = installed([
        "internal/formats/beve/policy.h",
        "internal/formats/beve/wire.h",
    ]),
    reader_srcs = [
        "head.cc",
        "head.h",
        "policy.cc",
        "skip.cc",
        "values.cc",
    ],
)
