"""Builds the Python package for pip (PEP 517). Bazel compiles; this only packs."""

import base64
import hashlib
import importlib.metadata
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# What a source distribution needs of the tree.
SOURCE = ".bazelrc BUILD MODULE.bazel README.md WORKSPACE pyproject.toml bazel \
include packaging python scripts src".split()


def version() -> str:
    header = (ROOT / "include/docpeek/version.h").read_text()
    return str(re.findall(r'kVersion = "(.*)"', header)[0])


INFO = f"docpeek-{version()}.dist-info"


def metadata() -> bytes:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = [
        "Metadata-Version: 2.1",
        "Name: docpeek",
        f"Version: {version()}",
        f"Summary: {project['description']}",
        f"Requires-Python: {project['requires-python']}",
        "Description-Content-Type: text/markdown",
    ]
    for extra, needs in project["optional-dependencies"].items():
        lines.append(f"Provides-Extra: {extra}")
        lines += [f'Requires-Dist: {need}; extra == "{extra}"' for need in needs]
    return "\n".join(lines).encode() + b"\n\n" + (ROOT / "README.md").read_bytes()


def tag(package: Path) -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    is_stable = (package / "_native.abi3.so").exists()
    abi = "cp312-abi3" if is_stable else f"{python}-{python}{sys.abiflags}"
    return abi + "-" + re.sub(r"\W", "_", sysconfig.get_platform())


def build_package(folder: Path) -> None:
    """Writes docpeek/ and notices/ there. A missing system package is named."""
    flags = shlex.split(os.environ.get("DOCPEEK_BAZEL_FLAGS", ""))
    settings = {
        "DOCPEEK_PYTHON": sys.executable,
        "DOCPEEK_NEVER_INSTALL": "1",
        # The tree may be a temporary one, so no server or output is left behind.
        "DOCPEEK_OUTPUT_BASE": str(folder / "bazel"),
    }
    done = subprocess.run(
        ["bash", ROOT / "scripts/build-python", folder, *flags],
        env={**os.environ, **settings},
    )
    if done.returncode != 0:
        sys.exit("docpeek: the native module was not built; see above")


def record_of(files: dict[str, bytes], own_name: str) -> bytes:
    lines = []
    for name, contents in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(contents).digest())
        lines.append(f"{name},sha256={digest.rstrip(b'=').decode()},{len(contents)}\n")
    return "".join([*lines, f"{own_name},,\n"]).encode()


def write_wheel(directory: str, files: dict[str, bytes], tag: str) -> str:
    """Adds the wheel's own files, and returns its name."""
    files[f"{INFO}/METADATA"] = metadata()
    about = "Wheel-Version: 1.0\nGenerator: docpeek\nRoot-Is-Purelib: false\n"
    files[f"{INFO}/WHEEL"] = f"{about}Tag: {tag}\n".encode()
    files[f"{INFO}/RECORD"] = record_of(files, f"{INFO}/RECORD")
    name = f"docpeek-{version()}-{tag}.whl"
    with zipfile.ZipFile(Path(directory, name), "w") as wheel:
        for path, contents in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, contents, zipfile.ZIP_DEFLATED)
    return name


def build_wheel(
    wheel_directory: str,
    config_settings: object = None,
    metadata_directory: object = None,
) -> str:
    files = {}
    for notice in importlib.metadata.files("nanobind") or ():
        if notice.name == "LICENSE":
            files[f"{INFO}/licenses/nanobind"] = notice.read_binary()
    with tempfile.TemporaryDirectory() as folder:
        build_package(Path(folder))
        for part, place in ("docpeek", "docpeek"), ("notices", f"{INFO}/licenses"):
            for file in sorted(Path(folder, part).iterdir()):
                files[f"{place}/{file.name}"] = file.read_bytes()
        return write_wheel(wheel_directory, files, tag(Path(folder, "docpeek")))


def build_editable(
    wheel_directory: str,
    config_settings: object = None,
    metadata_directory: object = None,
) -> str:
    """Puts the native module in build/, beside links to the Python source."""
    package = ROOT / "build" / sys.implementation.cache_tag / "docpeek"
    with tempfile.TemporaryDirectory() as folder:
        build_package(Path(folder))
        shutil.rmtree(package, ignore_errors=True)
        package.mkdir(parents=True)
        for file in Path(folder, "docpeek").iterdir():
            if file.suffix == ".so":
                shutil.copy(file, package)
            else:
                (package / file.name).symlink_to(ROOT / "python/docpeek" / file.name)
    files = {"docpeek.pth": os.fsencode(package.parent) + b"\n"}
    return write_wheel(wheel_directory, files, tag(package))


def prepare_metadata_for_build_wheel(
    metadata_directory: str, config_settings: object = None
) -> str:
    info = Path(metadata_directory, INFO)
    info.mkdir()
    (info / "METADATA").write_bytes(metadata())
    return info.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    stem = f"docpeek-{version()}"
    with tarfile.open(Path(sdist_directory, f"{stem}.tar.gz"), "w:gz") as archive:
        for part in SOURCE:
            archive.add(
                ROOT / part,
                f"{stem}/{part}",
                filter=lambda file: None if "__pycache__" in file.name else file,
            )
        entry = tarfile.TarInfo(f"{stem}/PKG-INFO")
        entry.size = len(metadata())
        archive.addfile(entry, io.BytesIO(metadata()))
    return f"{stem}.tar.gz"
