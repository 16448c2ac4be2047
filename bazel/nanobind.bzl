"""Exposes the nanobind and the Python headers of one interpreter."""

_BUILD = """
load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "nanobind",
    srcs = ["nanobind/src/nb_combined.cpp"],
    hdrs = glob(["nanobind/include/**/*.h", "python/**/*.h"]),
    textual_hdrs = glob(
        ["nanobind/src/*", "nanobind/ext/**/*.h"],
        exclude = ["nanobind/src/nb_combined.cpp"],
    ),
    copts = ["-fPIC", "-fno-strict-aliasing", "-fvisibility=hidden", "-w", "-fno-sanitize=undefined"],
    defines = {defines},
    includes = ["nanobind/ext/robin_map/include", "nanobind/include", "python"],
    linkstatic = True,
    visibility = ["//visibility:public"],
)
"""

_FOLDERS = "import nanobind, sysconfig; print(nanobind.__path__[0], sysconfig.get_path('include'), sep='\\n')"

def _nanobind_repository_impl(ctx):
    python = ctx.os.environ.get("DOCPEEK_PYTHON", "python3")
    result = ctx.execute([python, "-c", _FOLDERS])
    if result.return_code != 0:
        fail("DOCPEEK_PYTHON must name a Python that has nanobind.\n" + result.stderr)
    nanobind, headers = result.stdout.strip().split("\n")
    if not ctx.path(headers + "/Python.h").exists:
        fail("{} has no Python.h; on Debian, install python3-dev.".format(python))
    for part in ["ext", "include", "src"]:
        ctx.symlink(nanobind + "/" + part, "nanobind/" + part)
    ctx.symlink(headers, "python")
    is_stable = ctx.os.environ.get("DOCPEEK_STABLE_ABI")
    ctx.file("BUILD", _BUILD.format(defines = ["Py_LIMITED_API=0x030C0000"] if is_stable else []))

nanobind_repository = repository_rule(
    _nanobind_repository_impl,
    environ = ["DOCPEEK_PYTHON", "DOCPEEK_STABLE_ABI"],
    local = True,
)
