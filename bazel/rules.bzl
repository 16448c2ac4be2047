"""The C++ rules with docpeek's flags, which do not reach dependents."""

load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library", "cc_test")

_COPTS = [
    "-std=c++20",
    "-Wall",
    "-Wextra",
    "-Wconversion",
    "-Wsign-conversion",
    "-Wshadow",
]

# Copying a node in wider pieces than it was stored in stalls the CPU.
_LIBRARY_COPTS = _COPTS + ["-fno-tree-slp-vectorize"]

_UNOPTIMIZED = ["-O0", "-U_FORTIFY_SOURCE"]

def docpeek_library(name, optimize = True, **kwargs):
    cc_library(name = name, copts = _LIBRARY_COPTS + ([] if optimize else _UNOPTIMIZED), linkstatic = True, **kwargs)

def docpeek_binary(name, **kwargs):
    cc_binary(name = name, copts = _COPTS, **kwargs)

def docpeek_test(name, deps = [], copts = [], optimize = False, size = "small", **kwargs):
    """A GoogleTest program built from NAME.cc.

    Args:
      name: the test's name.
      deps: what it needs besides GoogleTest.
      copts: further compiler flags.
      optimize: whether to optimize the test's own code, which is slow to
        compile where it inlines many lookups.
      size: as for cc_test.
      **kwargs: passed to cc_test.
    """
    cc_test(
        name = name,
        size = size,
        srcs = [name + ".cc"],
        copts = ["-std=c++20", "-Wno-error"] + ([] if optimize else _UNOPTIMIZED) + copts,
        deps = deps + ["@com_google_googletest//:gtest_main"],
        **kwargs
    )
