"""Exposes installed libraries as a Bazel repository."""

_LIBRARY = """
cc_library(
    name = {name},
    hdrs = glob({hdrs}, allow_empty = True),
    includes = {includes},
    linkopts = {linkopts},
    visibility = ["//visibility:public"],
)
"""

def _flags(ctx, option, module):
    if module.startswith("-l"):
        return [module] if option == "--libs" else []
    result = ctx.execute(["pkg-config", option, module])
    if result.return_code != 0:
        fail("pkg-config cannot find {}; on Debian, install {}.\n{}".format(
            module,
            ctx.attr.debian_package,
            result.stderr,
        ))
    return [flag for flag in result.stdout.strip().split(" ") if flag]

def _pkg_config_repository_impl(ctx):
    packages = {"": ""}
    for label, module in ctx.attr.targets.items():
        package, name = label.split(":")
        prefix = package + "/" if package else ""

        # Bazel refuses include paths outside the build, so link them in.
        includes = []
        for flag in _flags(ctx, "--cflags-only-I", module):
            includes.append("{}_include{}".format(name, len(includes)))
            ctx.symlink(flag[len("-I"):], prefix + includes[-1])

        packages[prefix] = packages.get(prefix, "") + _LIBRARY.format(
            name = repr(name),
            hdrs = [folder + "/**/*.h" for folder in includes] +
                   [folder + "/**/*.hpp" for folder in includes] +
                   [folder + "/**/*.inc" for folder in includes],
            includes = includes,
            linkopts = ["-Wl,--push-state,--as-needed"] +
                       _flags(ctx, "--libs", module) +
                       ["-Wl,--pop-state"],
        )
    for prefix, content in packages.items():
        ctx.file(prefix + "BUILD", content)

pkg_config_repository = repository_rule(
    _pkg_config_repository_impl,
    attrs = {
        "debian_package": attr.string(doc = "What to install if a module is missing."),
        "targets": attr.string_dict(doc = "From `package:name` to a pkg-config module, or to -lNAME for a library that has none."),
    },
    environ = ["PKG_CONFIG_PATH"],
    local = True,
)
