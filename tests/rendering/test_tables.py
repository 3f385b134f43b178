"""The short cut for tables gives what Pandoc gives."""

import datetime
import re

import pypdfium2
import pytest
from bs4 import BeautifulSoup

from safetybook.exhibits.blocks import Box, Heading, Span, Table, muted, strong
from safetybook.exhibits.writers import to_markdown
from safetybook.kit import KIT, Workspace
from safetybook.rendering import Document, choose_renderer, render, report_sources
from safetybook.rendering.tables import written_tables

TEXTS = [
    *("- 2", "1. one", "= a", "/ b", "a--b...c", "a|b", "back\\", '"q" \\"', "#panic()", "$x$ @y", "<b>&amp;</b>", ""),
    *("``` ```", "[]{.guard}", "**no**", "[a](b)", "// c", "{{< env HOME >}}", "two  spaces", "ș ț 10⁻⁹", "~ ^ _"),
]
WORKING = [(strong("id"), " ", muted("day")), "Area", "X", *"12345678", "5", "3", Span("X3", "warn"), "1,000", "Why."]
TABLES = [
    Table(["Text", strong("Bold"), "Grey"], [[x, strong(x), ("(", muted(x), ")")] for x in TEXTS], "lcr"),
    Table(["One"], [[Span("ok", "good")], [Span("no", "bad")]], "r"),
    *(Table(["Row", "Value"], [[f"r{n}", "1"] for n in range(rows)], "lr") for rows in (3, 33, 66)),
    *(Box("workings", [Table(list("abcdefghijklmnop"), [WORKING] * n, "ll" + "c" * 12 + "rl")]) for n in (1, 40)),
]


def both_ways(form):
    facts = dict.fromkeys(("title", "contents", "footer", "fingerprint"), "x") | {"language": "en"}
    text = to_markdown([Heading(2, "Title"), *TABLES])
    document = Document("public", datetime.date(2027, 1, 1), facts, {"cover": "", "review": text})
    sources = report_sources(Workspace(KIT))
    edited = sources | {"reports/styles/styles.lua": sources["reports/styles/styles.lua"] + b"\n"}
    return [render(document, form, each, choose_renderer("builtin", print))[0] for each in (sources, edited)]


@pytest.mark.parametrize("form", ["html", "pdf"])
def test_only_a_table_with_a_link_or_an_unknown_style_is_left_to_pandoc(form):
    assert not re.search(r"(?m)^\|", written_tables(to_markdown(TABLES), form))
    for cell in (Span("up", link="top"), Span("mine", "own")):
        text = to_markdown([Table(["A"], [[cell]], "l")])
        assert written_tables(text, form) == text


@pytest.mark.slow
def test_the_cells_are_the_same_in_html():
    def cells(page):
        return [
            (x.name, x.attrs, x.get_text(), [(y.name, y.attrs, y.get_text()) for y in x.find_all() if y.get_text()])
            for x in BeautifulSoup(page, "html5lib").find_all(["th", "td"])
        ]

    short, whole = map(cells, both_ways("html"))
    assert short == whole
    assert [text for _, _, text, _ in short[3 : 3 * len(TEXTS) + 3 : 3]] == [x.replace("  ", " ") for x in TEXTS]


@pytest.mark.slow
def test_the_pages_are_the_same_in_pdf():
    def lines(content):
        with pypdfium2.PdfDocument(content) as document:
            return [page.get_textpage().get_text_range().splitlines() for page in document]

    short, whole = map(lines, both_ways("pdf"))
    assert len(short) > 2
    assert short == whole
