# What may use the internal and private headers of a layer. The command is not
# among it, so it can do only what any other program can.
package_group(
    name = "library",
    packages = [
        "//",
        "//fuzz",
        "//src/arrow",
        "//src/core",
        "//src/csv",
        "//src/dataset",
        "//src/edit",
        "//src/formats/...",
        "//src/io",
        "//src/json/...",
        "//src/mutable_view",
        "//src/query/...",
        "//src/record_stream",
        "//src/schema",
        "//src/structs",
        "//src/value",
        "//src/write",
        "//tests/core",
        "//tests/io",
        "//tests/json",
        "//tests/support",
    ],
)
