"""The C++ rules with docpeek's flags, which do not reach dependents."""

load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library", "cc_test")
load(":unit.bzl", "unit")

_COPTS = [
    "-std=c++20",
    "-Wall",
    "-Wextra",
    "-Wconversion",
    "-Wsign-conversion",
    "-Wshadow",
]

_LIBRARY_COPTS = _COPTS + [
    # Copying a node in wider pieces than it was stored in stalls the CPU.
    "-fno-tree-slp-vectorize",
    # One set of objects serves programs, plugins and the Python module.
    "-fPIC",
    "-fno-semantic-interposition",
]

_UNOPTIMIZED = ["-O0", "-U_FORTIFY_SOURCE"]

def docpeek_library(name, srcs = [], copts = [], optimize = True, may_join = False, **kwargs):
    """A static library.

    Args:
      name: the library's name.
      srcs: its source files.
      copts: further compiler flags.
      optimize: False where that would take long and gain nothing.
      may_join: whether the files are compiled as one unit, unless //bazel:no_units is set.
      **kwargs: passed to cc_library.
    """
    if may_join:
        unit(name = name + "_unit", srcs = srcs, visibility = ["//visibility:private"])
        kwargs["textual_hdrs"] = select({"//bazel:no_units": [], "//conditions:default": srcs})
        srcs = select({"//bazel:no_units": srcs, "//conditions:default": [name + "_unit"]})
    cc_library(
        name = name,
        srcs = srcs,
        copts = _LIBRARY_COPTS + ([] if optimize else _UNOPTIMIZED) + copts,
        linkstatic = True,
        **kwargs
    )

def docpeek_binary(name, **kwargs):
    cc_binary(name = name, copts = _COPTS, **kwargs)

def installed(headers):
    """The labels of headers, given by their paths under include/docpeek."""
    return ["//include:docpeek/" + header for header in headers]

def with_internals(layers):
    """The targets that let code use these layers and all their headers."""
    return [layer + part for layer in layers for part in ["", ":internal", ":private"]]

def docpeek_layer(name, srcs, public_hdrs, internal_hdrs = [], private_hdrs = [], layers = [], deps = [], **kwargs):
    """One layer of the library, as the targets NAME, `internal` and `private`.

    Only //src:library sees them. Everything else depends on the alias of NAME in
    the root package, and so may include the public headers alone.

    Args:
      name: the name of the layer's folder.
      srcs: its source files.
      public_hdrs: its API, from installed().
      internal_hdrs: what its API includes from docpeek/internal, from installed().
      private_hdrs: its headers under src/, which are not installed.
      layers: the packages of the layers that it is built on.
      deps: the other libraries that it needs.
      **kwargs: passed to cc_library.
    """
    visibility = ["//src:library"]
    docpeek_library(name = "internal", hdrs = internal_hdrs, strip_include_prefix = "/include", visibility = visibility)
    docpeek_library(name = "private", hdrs = private_hdrs, visibility = visibility)
    docpeek_library(
        name = name,
        srcs = srcs,
        hdrs = public_hdrs,
        may_join = True,
        strip_include_prefix = "/include",
        visibility = visibility,
        deps = [":internal", ":private"] + with_internals(layers) + deps,
        **kwargs
    )

def docpeek_test(name, srcs, deps = [], copts = [], optimize = False, size = "medium", tags = [], **kwargs):
    """A GoogleTest program, compiled as one unit.

    Args:
      name: the program's name.
      srcs: its files.
      deps: what it needs besides GoogleTest.
      copts: further compiler flags.
      optimize: whether to optimize the test's own code, which is slow to
        compile where it inlines many lookups.
      size: as for cc_test.
      tags: as for cc_test. With "frozen", the files are not linted.
      **kwargs: passed to cc_test.
    """
    deps = deps + ["@com_google_googletest//:gtest_main"]
    unit(name = name + "_unit", srcs = srcs)
    cc_library(
        name = name + "_files",
        testonly = True,
        textual_hdrs = srcs,
        tags = [tag for tag in tags if tag == "frozen"],
        deps = deps,
    )
    cc_test(
        name = name,
        size = size,
        srcs = [name + "_unit"],
        copts = ["-std=c++20", "-Wno-error"] + ([] if optimize else _UNOPTIMIZED) + copts,
        tags = tags,
        deps = [name + "_files"],
        **kwargs
    )
