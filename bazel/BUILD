exports_files(["clang_tidy.bash"])

# Compiles each file of a layer by itself, and not as part of a unit; see unit.bzl.
config_setting(
    name = "no_units",
    define_values = {"docpeek_units": "false"},
    visibility = ["//visibility:public"],
)
