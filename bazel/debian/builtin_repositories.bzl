"""Local stand-ins for the four repositories that Bazel 4 would download.

Debian's Bazel reports no version. Any other Bazel keeps its own defaults.
"""

_CC_RULES = [
    "cc_binary",
    "cc_import",
    "cc_library",
    "cc_test",
    "cc_toolchain",
    "cc_toolchain_suite",
]

def _files_impl(ctx):
    for path, content in ctx.attr.files.items():
        ctx.file(path, content)

_files = repository_rule(_files_impl, attrs = {"files": attr.string_dict()})

def _unless_declared(rule, name, **attributes):
    if not native.existing_rule(name):
        rule(name = name, **attributes)

def debian_builtin_repositories(name = ""):  # buildifier: disable=unused-variable
    """Declares the stand-ins if this is Debian's Bazel.

    Args:
      name: unused.
    """
    if native.bazel_version not in ["", "no_version"]:
        return
    _unless_declared(native.local_repository, "rules_java", path = "/usr/share/bazel/rules/java")
    _unless_declared(native.local_repository, "bazel_skylib", path = "/usr/share/bazel/tools/skylib")

    # Debian's bazel-rules-cc is too new for its Bazel.
    forward = "def {0}(**kwargs):\n    native.{0}(**kwargs)\n"
    _unless_declared(_files, "rules_cc", files = {
        "cc/BUILD": "",
        "cc/common/BUILD": "",
        "cc/common/built_in.bzl": "info = CcInfo\n",
        "cc/common/cc_info.bzl": 'load(":built_in.bzl", "info")\nCcInfo = info\n',
        "cc/defs.bzl": "".join([forward.format(rule) for rule in _CC_RULES]),
    })

    # Every test depends on these, but only `bazel coverage` runs them.
    group = 'filegroup(name = "{}", srcs = ["unused"], visibility = ["//visibility:public"])\n'
    _unless_declared(_files, "remote_coverage_tools", files = {
        "BUILD": group.format("coverage_report_generator") + group.format("lcov_merger"),
        "unused": "",
    })
