"""Writes a Bazel registry that needs no network, for scripts/test-modules.

It has each module that the MODULE files ask for, at the version asked for. A library
is the repository that WORKSPACE has made of the installed one, in REPOSITORIES. The
other modules hold only what a C++ build reads of them.

Usage: write.py REGISTRY BAZEL_VERSION REPOSITORIES MODULE_FILE...
"""

import json
import pathlib
import re
import shutil
import sys
from collections.abc import Iterator

Files = dict[str, str]

PUBLIC = 'package(default_visibility = ["//visibility:public"])\n'
CPUS = "aarch64 arm arm64 armv7 mips64 ppc riscv64 s390x x86_32 x86_64"
SYSTEMS = "android freebsd ios linux macos openbsd osx tvos visionos watchos windows"
CC_RULES = "cc_binary cc_library cc_test cc_toolchain cc_toolchain_suite"

# Bazel 7 asks for this in a module that it makes up.
UNLISTED = 'bazel_dep(name = "platforms", version = "0.0.7")\n'


def constraints(setting: str, values: str) -> str:
    return PUBLIC + f'constraint_setting(name = "{setting}")\n' + "".join(
        f'constraint_value(name = "{value}", constraint_setting = ":{setting}")\n'
        for value in values.split())


def cc_rules(bazel_version: str) -> str:
    if int(bazel_version.split(".")[0]) >= 9:
        return pathlib.Path(__file__).with_name("plain_rules.bzl").read_text()
    return "".join(f"def {rule}(**kwargs):\n    native.{rule}(**kwargs)\n"
                   for rule in CC_RULES.split())


def stand_ins(bazel_version: str) -> dict[str, Files]:
    host = '["@platforms//os:linux", "@platforms//cpu:x86_64"]'
    return {
        "platforms": {
            "cpu/BUILD": constraints("cpu", CPUS),
            "os/BUILD": constraints("os", SYSTEMS),
            "host/BUILD":
                f'{PUBLIC}platform(name = "host", constraint_values = {host})',
            "host/constraints.bzl": f"HOST_CONSTRAINTS = {host}",
        },
        "rules_cc": {"cc/BUILD": "", "cc/defs.bzl": cc_rules(bazel_version)},
        "rules_shell": {
            "shell/BUILD": "",
            "shell/sh_binary.bzl":
                "def sh_binary(**kwargs):\n    native.filegroup(**kwargs)\n",
        },
    }


def dependencies(text: str) -> Iterator[tuple[str, str, str]]:
    """Yields the name, the version and the repository's name of each."""
    for name, version, rest in re.findall(
            r'^bazel_dep\(name = "(.+?)", version = "(.+?)"(.*)', text, re.M):
        renamed = re.search(r'repo_name = "(.+?)"', rest)
        yield name, version, renamed[1] if renamed else name


def write(folder: pathlib.Path, files: Files) -> None:
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def main(registry: str, bazel_version: str, repositories: str, *modules: str) -> None:
    root = pathlib.Path(registry).resolve()
    write(root, {"bazel_registry.json": "{}"})
    rules = stand_ins(bazel_version)
    asked = "".join(pathlib.Path(file).read_text() for file in modules) + UNLISTED
    rules_cc = next(line for line in asked.splitlines() if '"rules_cc"' in line)
    for name, version, repository in dependencies(asked):
        source = root / "sources" / name / version
        if source.exists():
            continue
        module = f'module(name = "{name}", version = "{version}")\n'
        library = pathlib.Path(repositories, repository)
        if name not in rules and library.exists():
            shutil.copytree(library, source)
            module += rules_cc
        write(source, {"MODULE.bazel": module, **rules.get(name, {})})
        write(root / "modules" / name / version, {
            "MODULE.bazel": module,
            "source.json": json.dumps({"type": "local_path", "path": str(source)})})


if __name__ == "__main__":
    main(*sys.argv[1:])
