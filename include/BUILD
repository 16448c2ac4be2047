# The headers that are installed. One can be included only once the BUILD file of
# its layer, under src/, names it.
exports_files(
    glob(["docpeek/**/*.h"]),
    visibility = ["//src:library"],
)
