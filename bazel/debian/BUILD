# Lets Debian's Bazel 4 work offline.
