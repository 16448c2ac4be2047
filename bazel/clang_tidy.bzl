"""Runs clang-tidy as build actions, so that unchanged targets come from the cache.

The files of a target are linted as one unit, with the path analyzer in its shallow mode.
--define=docpeek_tidy=thorough takes each file by itself, with the analyzer at full depth.
A target with the tag "frozen" is not linted.
"""

load("@rules_cc//cc/common:cc_info.bzl", "CcInfo")

# The analyzer follows calls only into small functions, and takes each larger one by itself.
_SHALLOW = ["-Xclang", "-analyzer-config", "-Xclang", "mode=shallow"]

# These are linted apart from their layer. Reading a wrapper reads text and numbers, and those may
# be wrappers, so in one unit misc-no-recursion would report most lookups of the core. The calls
# come round only for an object, and a key or an extent of a matrix is never one.
_APART = ["src/core/value/number.cc", "src/core/value/text.cc"]

def _flags(context):
    # The build includes a unit's files, and so misses what Clang reports only in the main file.
    flags = ["-std=c++20", "-Wall", "-Wextra"]
    flags += ["-D" + define for define in context.defines.to_list()]
    flags += ["-I" + folder for folder in context.includes.to_list()]
    flags += ["-iquote" + folder for folder in context.quote_includes.to_list()]
    flags += ["-isystem" + folder for folder in context.system_includes.to_list()]
    return flags

def _lint(ctx, context, name, sources, flags):
    stamp = ctx.actions.declare_file("{}.tidy/{}.ok".format(ctx.label.name, name))
    configs = " ".join([config.path for config in ctx.files._configs])
    ctx.actions.run(
        executable = ctx.file._script,
        inputs = depset(sources + ctx.files._configs, transitive = [context.headers]),
        outputs = [stamp],
        arguments = [stamp.path, ctx.label.package, configs] + [source.path for source in sources] +
                    ["--"] + _flags(context) + flags,
        mnemonic = "ClangTidy",
        progress_message = "Linting " + name,
        use_default_shell_env = True,
    )
    return stamp

def _clang_tidy_impl(target, ctx):
    if CcInfo not in target or "frozen" in ctx.rule.attr.tags:
        return []
    context = target[CcInfo].compilation_context
    files = getattr(ctx.rule.files, "srcs", []) + getattr(ctx.rule.files, "textual_hdrs", [])
    sources = [file for file in files if file.extension == "cc" and file.is_source]
    if ctx.var.get("docpeek_tidy") == "thorough":
        stamps = [_lint(ctx, context, source.path, [source], []) for source in sources]
    else:
        name = ctx.label.package + "/" + ctx.label.name
        units = {
            name: [source for source in sources if source.path not in _APART],
            name + "_apart": [source for source in sources if source.path in _APART],
        }
        stamps = [_lint(ctx, context, key, unit, _SHALLOW) for key, unit in units.items() if unit]
    return [OutputGroupInfo(clang_tidy = depset(stamps))]

clang_tidy = aspect(
    _clang_tidy_impl,
    attrs = {
        "_configs": attr.label_list(
            default = ["//{}:.clang-tidy".format(folder) for folder in ["", "fuzz", "python", "src/arrow", "tests"]],
            allow_files = True,
        ),
        "_script": attr.label(default = "//bazel:clang_tidy.bash", allow_single_file = True),
    },
)
