"""Joins source files into one translation unit.

Reading the headers of the standard library, Abseil and GoogleTest is most of what
a small file costs to compile. A unit reads them once. In return, the files of one
target must not use the same name in their anonymous namespaces.
"""

def _unit_impl(ctx):
    unit = ctx.actions.declare_file(ctx.label.name + ".cc")
    root = ctx.label.workspace_root + "/" if ctx.label.workspace_root else ""
    lines = ['#include "{}"\n'.format(file.path[len(root):]) for file in ctx.files.srcs if file.extension == "cc"]
    ctx.actions.write(unit, "".join(lines))
    return [DefaultInfo(files = depset([unit]))]

unit = rule(
    _unit_impl,
    attrs = {"srcs": attr.label_list(allow_files = True)},
    doc = "Writes NAME.cc, which includes each .cc file of `srcs`.",
)
