load("//bazel:rules.bzl", "installed")
load("//src/formats:formats.bzl", "docpeek_format")

docpeek_format(
    name = "bson",
    encoder_hdrs = [
        "encoder.h",
    ],
    encoder_srcs = [
        "encoder.cc",
    ],
    reader_hdrs = installed([
        "internal/formats/bson/policy.h",
        "internal/formats/bson/wire.h",
    ]),
    reader_srcs = [
        "decimal128.cc",
        "identifiers.cc",
        "policy.cc",
        "print.cc",
        "values.cc",
    ],
)
