"""Exposes installed libraries as a Bazel repository.

--define=docpeek_archives=true links their static libraries, for the packaged command.
"""

_HEAD = """load("@rules_cc//cc:defs.bzl", "cc_library")

config_setting(
    name = "prefers_archives",
    define_values = {"docpeek_archives": "true"},
)
"""

_LIBRARY = """
cc_library(
    name = {name},
    hdrs = glob({hdrs}, allow_empty = True),
    includes = {includes},
    linkopts = select({{":prefers_archives": {archives}, "//conditions:default": {linkopts}}}),
    visibility = ["//visibility:public"],
)
"""

_OF_THE_SYSTEM = ["-latomic", "-lc", "-ldl", "-lm", "-lpthread", "-lrt"]

def _flags(ctx, option, module, *more):
    result = ctx.execute(["pkg-config", option, module] + list(more))
    if result.return_code != 0:
        fail("pkg-config cannot find {}; on Debian, install {}.\n{}".format(
            module,
            ctx.attr.debian_package,
            result.stderr,
        ))
    return [flag for flag in result.stdout.strip().split(" ") if flag]

def _with_archives(ctx, module):
    """The flags that link the module's static libraries, where it has any."""
    folder = "".join(_flags(ctx, "--variable=libdir", module))
    flags = []
    for flag in _flags(ctx, "--libs", module, "--static"):
        archive = "lib{}.a".format(flag[len("-l"):])
        is_own = flag.startswith("-l") and flag not in _OF_THE_SYSTEM
        flags.append("-l:" + archive if folder and is_own and ctx.path(folder + "/" + archive).exists else flag)
    return ["-Wl,--push-state,--as-needed,--start-group"] + flags + ["-Wl,--end-group,--pop-state"]

def _pkg_config_repository_impl(ctx):
    packages = {"": _HEAD}
    for label, module in ctx.attr.targets.items():
        package, name = label.split(":")
        prefix = package + "/" if package else ""

        # Bazel refuses include paths outside the build, so link them in.
        includes = []
        for flag in _flags(ctx, "--cflags-only-I", module):
            includes.append("{}_include{}".format(name, len(includes)))
            ctx.symlink(flag[len("-I"):], prefix + includes[-1])

        packages[prefix] = packages.get(prefix, _HEAD) + _LIBRARY.format(
            name = repr(name),
            hdrs = [folder + "/**/*.h" for folder in includes] +
                   [folder + "/**/*.hpp" for folder in includes] +
                   [folder + "/**/*.inc" for folder in includes],
            includes = includes,
            archives = _with_archives(ctx, module),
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
        "targets": attr.string_dict(doc = "From `package:name` to a pkg-config module."),
    },
    environ = ["PKG_CONFIG_PATH"],
    local = True,
)
