load("//bazel:rules.bzl", "docpeek_binary")

package(default_visibility = ["//tests:__subpackages__"])

# Three made-up records in each format, and a made-up mongodump directory that has
# them too. sample.jsonl is what they print as. farm.archive.gz is a made-up database
# with a time series, a view and GridFS, as mongodump wrote it from MongoDB 8.3.
filegroup(
    name = "samples",
    srcs = ["farm.archive.gz"] + glob([
        "backup/**",
        "sample.*",
    ]),
)

[docpeek_binary(
    name = name,
    srcs = [name + ".cc"],
    deps = deps,
) for name, deps in {
    "filter_dump": [
        "//:core",
        "//:query",
    ],
    "indexed_lookup": [
        "//:core",
        "//:file_index",
    ],
    "network_field": [
        "//:core",
        "//:record_stream",
    ],
    "service_messages": [
        "//:struct_json",
        "//:structs",
        "//:value",
    ],
    "shared_memory": [
        "//:core",
        "//:mutable_view",
        "//:write",
    ],
    "sqlite_blob": [
        "//:core",
        "@sqlite3",
    ],
}.items()]
