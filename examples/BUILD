# Three made-up records in each format. sample.jsonl is what they print as.
filegroup(
    name = "samples",
    srcs = glob(["sample.*"]),
    visibility = ["//tests:__pkg__"],
)
