"""docpeek's dependencies, under their upstream labels.

A repository that the workspace has already declared wins, so that a program
links one copy of each library.
"""

load("//bazel/debian:builtin_repositories.bzl", "debian_builtin_repositories")
load(":intel_decimal.bzl", "intel_decimal_repository")
load(":nanobind.bzl", "nanobind_repository")
load(":pkg_config.bzl", "pkg_config_repository")

def _installed(name, debian_package, targets):
    if not native.existing_rule(name):
        pkg_config_repository(name = name, debian_package = debian_package, targets = targets)

def docpeek_deps():
    """Declares what the library and the command need."""
    debian_builtin_repositories()
    _installed("com_google_absl", "libabsl-dev", {
        "absl/base:config": "absl_config",
        "absl/base:core_headers": "absl_core_headers",
        "absl/cleanup:cleanup": "absl_cleanup",
        "absl/container:flat_hash_map": "absl_flat_hash_map",
        "absl/container:flat_hash_set": "absl_flat_hash_set",
        "absl/container:inlined_vector": "absl_inlined_vector",
        "absl/functional:function_ref": "absl_function_ref",
        "absl/hash:hash": "absl_hash",
        "absl/numeric:int128": "absl_int128",
        "absl/status:status": "absl_status",
        "absl/status:statusor": "absl_statusor",
        "absl/strings:cord": "absl_cord",
        "absl/strings:strings": "absl_strings",
        "absl/time:time": "absl_time",
        "absl/types:span": "absl_span",
    })
    _installed("com_googlesource_code_re2", "libre2-dev", {":re2": "re2"})
    _installed("pcre2", "libpcre2-dev", {":pcre2": "libpcre2-8"})
    _installed("simdjson", "libsimdjson-dev", {":simdjson": "simdjson"})
    _installed("sqlite3", "libsqlite3-dev", {":sqlite3": "sqlite3"})
    _installed("zlib", "zlib1g-dev", {":zlib": "zlib"})
    _installed("zstd", "libzstd-dev", {":zstd": "libzstd"})
    if not native.existing_rule("intel_decimal"):
        intel_decimal_repository(name = "intel_decimal")

def docpeek_dev_deps():
    """Declares what only tests, benchmarks and the Python package need."""
    nanobind_repository(name = "nanobind")
    _installed("com_google_googletest", "libgtest-dev and libgmock-dev", {
        ":gtest": "gmock",
        ":gtest_main": "gmock_main",
    })
    _installed("com_github_google_benchmark", "libbenchmark-dev", {":benchmark": "benchmark"})
    _installed("libbson", "libbson-dev", {":libbson": "libbson-static-1.0"})
    _installed("libmongoc", "libmongoc-dev", {":libmongoc": "libmongoc-1.0"})
    _installed("nlohmann_json", "nlohmann-json3-dev", {":json": "nlohmann_json"})
