"""Exposes Intel's decimal library, which is in neither pkg-config nor Bazel's registry.

It is the installed one, unless DOCPEEK_INTEL_DECIMAL names a folder in which it was built.
"""

_BUILD = """load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "bid",
    srcs = {srcs},
    hdrs = glob(["include/*.h"]),
    includes = ["include"],
    linkopts = {linkopts},
    visibility = ["//visibility:public"],
)
"""

_ADVICE = [
    "@docpeek//:mongo needs the Intel Decimal Floating-Point Math Library.",
    "On Debian or Ubuntu, run: apt install libintelrdfpmath-dev",
    "On other systems, get its source from Intel, and run in its folder LIBRARY:",
    "  make CC=gcc CALL_BY_REF=0 GLOBAL_RND=0 GLOBAL_FLAGS=0 UNCHANGED_BINARY_FLAGS=0 CFLAGS_OPT=-fPIC",
    "Then give Bazel the flag --repo_env=DOCPEEK_INTEL_DECIMAL=/path/to/LIBRARY",
]

# Only the compiler, with the flags of the build, knows whether the library is installed. So this
# stands before the first header of the library, and passes on to it.
_GUARD = """#if __has_include_next(<bid_conf.h>)
#include_next <bid_conf.h>
#else
{}
#endif
""".format("\n".join(['#error "{}"'.format(line) for line in _ADVICE]))

def _intel_decimal_repository_impl(ctx):
    folder = ctx.os.environ.get("DOCPEEK_INTEL_DECIMAL")
    if not folder:
        ctx.file("include/bid_conf.h", _GUARD)
        ctx.file("BUILD", _BUILD.format(srcs = [], linkopts = ["-lbidgcc000"]))
        return
    if not folder.startswith("/"):
        fail("DOCPEEK_INTEL_DECIMAL must be an absolute path, and is " + folder)
    for file, link in {
        "libbid.a": "libbid.a",
        "src/bid_conf.h": "include/bid_conf.h",
        "src/bid_functions.h": "include/bid_functions.h",
    }.items():
        if not ctx.path(folder + "/" + file).exists:
            fail("DOCPEEK_INTEL_DECIMAL is {}, which has no {}.\n{}".format(folder, file, "\n".join(_ADVICE)))
        ctx.symlink(folder + "/" + file, link)
    ctx.file("BUILD", _BUILD.format(srcs = ["libbid.a"], linkopts = []))

intel_decimal_repository = repository_rule(
    _intel_decimal_repository_impl,
    environ = ["DOCPEEK_INTEL_DECIMAL"],
    local = True,
)
