"""The manual's `sh` and `python` blocks run as they stand, each page in a new working folder."""

import os
import re
import shlex

import pytest

from support import ROOT, cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
@pytest.mark.slow
def test_the_commands_on_a_page_succeed(page, tmp_path, monkeypatch):
    assert cli("init", tmp_path).status == 0
    monkeypatch.chdir(tmp_path)
    for language, text in blocks(page):
        if language == "python":
            exec(text, {})
            continue
        for program, *arguments in map(shlex.split, text.splitlines()):
            if program == "cd":
                os.chdir(*arguments)
            else:
                done = cli(*arguments)
                assert (program, done.status) == ("safetybook", 0), (arguments, done.err)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_on_a_page_land(page):
    prose = re.sub(r"`[^`\n]+`", "code", page.read_text(encoding="utf-8"))
    for path, _, anchor in (link.partition("#") for link in re.findall(r"\]\(([^)]+)\)", prose)):
        target = page.parent / path if path else page
        assert target.is_file(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
