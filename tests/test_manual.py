"""The manual's `sh` and `python` blocks run as they stand, each page in a new working folder, and its links land."""

import os
import re
import shlex
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from safetybook import __version__
from safetybook.cli import build_parser
from support import ROOT, cli, html_text, pdf_pages

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIAL = ROOT / "docs/tutorial.md"


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def blocks(page, *languages):
    return [(each.info, each.content) for each in tokens(page) if each.type == "fence" and each.info in languages]


def inline(page, kind):
    return [child for each in tokens(page) for child in each.children or () if child.type == kind]


def anchors(page):
    """As GitHub makes them."""
    found = tokens(page)
    headings = [found[n + 1].content for n, each in enumerate(found) if each.type == "heading_open"]
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def follow(page):
    """A `text` block is what the last command printed, and a `toml` block is added to the file that Notepad opened."""
    printed = opened = None
    for language, text in blocks(page, "sh", "python", "text", "toml"):
        if language == "python":
            exec(text, {})
        elif language == "text":
            assert text in printed.replace("\\", "/")
        elif language == "toml" and opened:
            with opened.open("a", encoding="utf-8") as file:
                file.write(text)
        for program, *arguments in map(shlex.split, text.splitlines() if language == "sh" else ()):
            if program == "cd":
                os.chdir(*arguments)
            elif program == "notepad":
                opened = Path(*arguments)
            else:
                done = cli(*arguments)
                assert (program, done.status) == ("safetybook", 0), (arguments, done.err)
                printed = done.out


@pytest.mark.parametrize(
    "page", [page for page in PAGES if page != TUTORIAL and blocks(page, "sh", "python")], ids=lambda page: page.name
)
@pytest.mark.slow
def test_the_commands_on_a_page_succeed(page, tmp_path, monkeypatch):
    assert cli("init", tmp_path).status == 0
    monkeypatch.chdir(tmp_path)
    follow(page)


@pytest.mark.slow
def test_the_tutorial_ends_with_a_letter_that_has_no_blank(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow(TUTORIAL)
    run = tmp_path / "work/reports/runs/practice"
    letter = pdf_pages(run / "notices/CFB.pdf")[0]
    assert [part for part in ("2 Station Road", "02/30", "The Director") if part not in letter] == []
    assert not re.search(r"_\]", letter)
    assert "Verdicts and duties" in html_text(run / "report.html")
    assert cli("verify", run).status == 0


def test_the_tutorial_installs_this_version():
    assert set(re.findall(r"safetybook-(\S+)-py3", TUTORIAL.read_text(encoding="utf-8"))) == {__version__}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_on_a_page_land_and_its_pictures_are_described(page):
    for path, _, anchor in (link.attrs["href"].partition("#") for link in inline(page, "link_open")):
        target = page.parent / path if path else page
        assert target.is_file(), path
        assert not anchor or anchor in anchors(target), (path, anchor)
    for picture in inline(page, "image"):
        assert (page.parent / picture.attrs["src"]).is_file()
        assert picture.content


def test_the_readme_leads_to_every_page():
    linked = {ROOT / link.attrs["href"] for link in inline(PAGES[0], "link_open")}
    assert [page.name for page in PAGES[1:] if page not in linked] == []


def test_every_command_and_option_is_in_the_reference():
    page = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    commands = re.findall(r"^    (\w+) ", build_parser().format_help(), re.M)
    options = {option for command in commands for option in re.findall(r"--[a-z]+", cli(command, "--help").out)}
    assert "run" in commands
    assert [name for name in commands if f"| `{name}" not in page] == []
    assert [option for option in options - {"--no"} if option not in page] == []
