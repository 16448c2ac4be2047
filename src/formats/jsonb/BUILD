load("//bazel:rules.bzl", "installed")
load("//src/formats:formats.bzl", "docpeek_format")

docpeek_format(
    name = "jsonb",
    encoder_hdrs = [
        "encoder.h",
        "strict.h",
    ],
    encoder_srcs = [
        "strict.cc",
    ],
    reader_hdrs = installed([
        "internal/formats/jsonb/policy.h",
        "internal/formats/jsonb/wire.h",
    ]),
    reader_srcs = [
        "policy.cc",
    ],
)
