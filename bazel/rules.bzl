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

def docpeek_library(name, **kwargs):
    cc_library(name = name, copts = _COPTS, linkstatic = True, **kwargs)

def docpeek_binary(name, **kwargs):
    cc_binary(name = name, copts = _COPTS, **kwargs)

def docpeek_test(name, deps = [], copts = [], **kwargs):
    """A GoogleTest program built from NAME.cc."""
    cc_test(
        name = name,
        size = "small",
        srcs = [name + ".cc"],
        copts = ["-std=c++20"] + copts,
        deps = deps + ["@com_google_googletest//:gtest_main"],
        **kwargs
    )
