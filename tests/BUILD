# The folders here mirror src/. A test that is tagged
#
#   "external"  reads data that Bazel does not track, so it always runs;
#   "native"    is left out of scripts/test-cross;
#   "threads"   also runs under ThreadSanitizer.

exports_files([".clang-tidy"])
