load("//bazel:rules.bzl", "docpeek_layer", "installed")

# Struct mapping.
docpeek_layer(
    name = "structs",
    srcs = [
        "error_with_path.cc",
        "long_double.cc",
        "structs.cc",
    ],
    internal_hdrs = installed([
        "internal/structs/arity.h",
        "internal/structs/category.h",
        "internal/structs/decode_containers.h",
        "internal/structs/decode_structs.h",
        "internal/structs/decoder.h",
        "internal/structs/decoder_base.h",
        "internal/structs/encoder.h",
        "internal/structs/entry_points.h",
        "internal/structs/enum_names.h",
        "internal/structs/error_with_path.h",
        "internal/structs/fields.h",
        "internal/structs/long_double.h",
        "internal/structs/mappable.h",
        "internal/structs/reflect.h",
        "internal/structs/reset.h",
        "internal/structs/time_adapters.h",
    ]),
    layers = [
        "//src/core",
        "//src/json/extended",
        "//src/write",
    ],
    public_hdrs = installed([
        "by_name.h",
        "mapping.h",
        "structs.h",
    ]),
    deps = [
        "@com_google_absl//absl/status",
        "@com_google_absl//absl/status:statusor",
        "@com_google_absl//absl/strings",
        "@com_google_absl//absl/time",
    ],
)
