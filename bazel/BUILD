# Compiles each layer as one unit; see unit.bzl. CI's configurations set it.
config_setting(
    name = "units",
    define_values = {"docpeek_units": "true"},
    visibility = ["//visibility:public"],
)
