"""Runs clang-tidy as build actions, so that unchanged files come from the cache."""

load("@rules_cc//cc/common:cc_info.bzl", "CcInfo")

def _flags(context):
    # Clang reports an unused constant only in the main file, so not in a unit.
    flags = ["-std=c++20", "-Wall", "-Wextra"]
    flags += ["-D" + define for define in context.defines.to_list()]
    flags += ["-I" + folder for folder in context.includes.to_list()]
    flags += ["-iquote" + folder for folder in context.quote_includes.to_list()]
    flags += ["-isystem" + folder for folder in context.system_includes.to_list()]
    return flags

def _clang_tidy_impl(target, ctx):
    if CcInfo not in target:
        return []
    context = target[CcInfo].compilation_context
    stamps = []

    # A file that is compiled as part of a unit is still linted by itself, because
    # some checks look only at the main file.
    for source in getattr(ctx.rule.files, "srcs", []) + getattr(ctx.rule.files, "textual_hdrs", []):
        if source.extension != "cc" or not source.is_source:
            continue
        stamp = ctx.actions.declare_file("{}.tidy/{}.ok".format(ctx.label.name, source.path))
        ctx.actions.run_shell(
            inputs = depset([source] + ctx.files._configs, transitive = [context.headers]),
            outputs = [stamp],
            command = 'stamp=$1; shift; clang-tidy-22 --quiet "$@" >"$stamp" 2>&1 || ' +
                      '{ cat "$stamp"; exit 1; }',
            arguments = [stamp.path, source.path, "--"] + _flags(context),
            mnemonic = "ClangTidy",
            progress_message = "Linting " + source.short_path,
            use_default_shell_env = True,
        )
        stamps.append(stamp)
    return [OutputGroupInfo(clang_tidy = depset(stamps))]

clang_tidy = aspect(
    _clang_tidy_impl,
    attrs = {
        "_configs": attr.label_list(
            default = ["//{}:.clang-tidy".format(folder) for folder in ["", "fuzz", "python", "src/arrow", "tests"]],
            allow_files = True,
        ),
    },
)
