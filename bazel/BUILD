# Compiles each layer as one unit; see unit.bzl. .bazelrc sets it.
config_setting(
    name = "units",
    define_values = {"docpeek_units": "true"},
    visibility = ["//visibility:public"],
)
