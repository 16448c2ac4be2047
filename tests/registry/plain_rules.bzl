"""A small stand-in for rules_cc, since Bazel 9 has no C++ rules of its own.

It runs `c++` on each file, with the headers that the target declares or depends on
and no others. Any attribute that is not listed here is an error.
"""

_PartsInfo = provider(
    "What a library gives to its dependents, each as a depset.",
    fields = ["headers", "flags", "objects", "linkopts"],
)

def _folder(*parts):
    return "/".join([part for part in parts if part]) or "."

def _include_flags(ctx):
    root = ctx.label.workspace_root
    flags = ["-iquote" + _folder(root), "-iquote" + _folder(ctx.bin_dir.path, root)]
    if ctx.attr.strip_include_prefix:
        flags.append("-I" + _folder(root, ctx.attr.strip_include_prefix.lstrip("/")))
    return flags + ["-isystem" + _folder(root, ctx.label.package, each) for each in ctx.attr.includes]

def _run_compiler(ctx, arguments, inputs, output):
    ctx.actions.run(
        executable = "c++",
        arguments = arguments + ["-o", output.path],
        inputs = inputs,
        outputs = [output],
        use_default_shell_env = True,
    )

def _compile(ctx):
    deps = [dep[_PartsInfo] for dep in ctx.attr.deps if _PartsInfo in dep]
    sources = [file for file in ctx.files.srcs if file.extension == "cc"]
    headers = depset(
        [file for file in ctx.files.srcs if file not in sources] + ctx.files.hdrs + ctx.files.textual_hdrs,
        transitive = [dep.headers for dep in deps],
    )
    own_flags = _include_flags(ctx) + ["-D" + each for each in ctx.attr.defines]
    flags = depset(own_flags, transitive = [dep.flags for dep in deps])
    objects = []
    for source in sources:
        objects.append(ctx.actions.declare_file("{}.objects/{}.o".format(ctx.label.name, len(objects))))
        arguments = flags.to_list() + ctx.attr.copts + ["-std=c++20", "-c", source.path]
        _run_compiler(ctx, arguments, depset([source], transitive = [headers]), objects[-1])
    return _PartsInfo(
        headers = headers,
        flags = flags,
        objects = depset(objects, transitive = [dep.objects for dep in deps]),
        linkopts = depset([tuple(ctx.attr.linkopts)], transitive = [dep.linkopts for dep in deps]),
    )

def _library_impl(ctx):
    parts = _compile(ctx)
    return [parts, DefaultInfo(files = parts.objects)]

def _program_impl(ctx):
    parts = _compile(ctx)
    program = ctx.actions.declare_file(ctx.label.name)
    arguments = [file.path for file in parts.objects.to_list()]
    arguments += [flag for flags in parts.linkopts.to_list() for flag in flags]
    _run_compiler(ctx, arguments, parts.objects, program)
    return [DefaultInfo(executable = program)]

_ATTRIBUTES = {
    "alwayslink": attr.bool(),
    "copts": attr.string_list(),
    "data": attr.label_list(allow_files = True),
    "defines": attr.string_list(),
    "deps": attr.label_list(allow_files = True),
    "hdrs": attr.label_list(allow_files = True),
    "includes": attr.string_list(),
    "linkopts": attr.string_list(),
    "linkshared": attr.bool(),
    "linkstatic": attr.bool(),
    "srcs": attr.label_list(allow_files = True),
    "strip_include_prefix": attr.string(),
    "textual_hdrs": attr.label_list(allow_files = True),
}

cc_library = rule(_library_impl, attrs = _ATTRIBUTES)
cc_binary = rule(_program_impl, attrs = _ATTRIBUTES, executable = True)
cc_test = rule(_program_impl, attrs = _ATTRIBUTES, test = True)
