"""What the tests of the package share."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import docpeek

ROOT = Path(__file__).parents[2]


@pytest.fixture(params=["bson", "jsonb", "beve"])
def format(request):
    return request.param


@pytest.fixture
def file_of(tmp_path, format):
    """Writes records to a file, and opens it."""

    def write(records, **options):
        path = tmp_path / f"records.{format}"
        path.write_bytes(b"".join(docpeek.dumps(each, format) for each in records))
        return docpeek.open(path, **options)

    return write


@pytest.fixture
def outside():
    """The folder of files that other software wrote."""
    folder = Path(os.environ.get("DOCPEEK_TEST_DATA", ROOT.parent / "shared"), "data")
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no outside data")
    return folder


@pytest.fixture
def python():
    """Runs a new interpreter in the checkout, with a limit against hangs."""

    def run(*arguments, **options):
        command = [sys.executable, *map(str, arguments)]
        options = {"cwd": ROOT, "capture_output": True, "timeout": 300, **options}
        return subprocess.run(command, **options)

    return run
