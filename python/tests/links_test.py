"""The manual's links must work in an installed copy, which has only some files."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2].resolve()


def installed_files():
    """Returns the files that scripts/package copies to share/doc/docpeek."""
    script = (ROOT / "scripts/package").read_text()
    names = re.search(r'cp -r (.*) "\$tree/share/doc/docpeek"', script)[1].split()
    tops = [ROOT / name for name in names]
    return {each for top in tops for each in [top, *top.rglob("*")] if each.is_file()}


def prose_of(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors_of(page):
    """Returns the anchors that GitHub gives to the headings."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings}


def dead_links(page, files):
    text = re.sub(r"`[^`]*`", "", prose_of(page))
    dead = []
    for link in re.findall(r"\]\((?!https?:)([^)]*)\)", text):
        name, _, anchor = link.partition("#")
        target = (page.parent / name).resolve() if name else page
        if target not in files or (anchor and anchor not in anchors_of(target)):
            dead.append(link)
    return dead


INSTALLED = installed_files()
PAGES = sorted(each for each in INSTALLED if each.suffix == ".md")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_installed_files_and_their_headings(page):
    assert dead_links(page, INSTALLED) == []


def test_the_readme_links_to_every_page():
    linked = re.findall(r"\]\(([^)#]*\.md)", (ROOT / "README.md").read_text())
    assert {ROOT / name for name in linked} | {ROOT / "README.md"} == set(PAGES)


def test_dead_links_are_found(tmp_path):
    page = tmp_path.resolve() / "page.md"
    page.with_name("left_out.md").touch()
    page.write_text(
        "# In C++\n[a](#in-c) [b](page.md#in-c) [c](https://example.com) `[d](e)`\n"
        "```\n# code\n```\n[f](#code) [g](left_out.md) [h](page.md#none)\n"
    )
    assert dead_links(page, {page}) == ["#code", "left_out.md", "page.md#none"]
