"""Runs the Python in the README and the manual."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = {
    page.name: page.read_text()
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [name for name in PAGES if "```pycon" in PAGES[name]])
def test_examples_print_what_is_shown(page):
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", PAGES[page], re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    failed, tried = doctest.DocTestRunner().run(examples)
    assert tried > 0 and failed == 0


def test_commands_print_what_is_shown(python, tmp_path):
    commands = re.findall(
        r"^\$ python (.*)\n([^`$]*)", "".join(PAGES.values()), re.MULTILINE
    )
    assert commands
    for arguments, output in commands:
        done = python(*shlex.split(arguments), cwd=tmp_path, text=True)
        assert (done.stdout + done.stderr, done.returncode) == (output, 0)


def test_the_index_names_every_public_header():
    folder = ROOT / "include/docpeek"
    headers = {str(each.relative_to(folder)) for each in folder.rglob("*.h")}
    public = {name for name in headers if not name.startswith("internal/")}
    index = PAGES["library.md"].split("## Headers and targets")[1]
    assert set(re.findall(r"`([\w/]+\.h)`", index)) == public
