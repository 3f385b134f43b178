"""The short cut for tables and paragraphs gives what Pandoc gives."""

import datetime
import re

import pypdfium2
import pytest
from bs4 import BeautifulSoup

from safetybook.exhibits.blocks import Box, Bullets, Heading, Paragraph, Span, Table, muted, strong
from safetybook.exhibits.writers import to_markdown
from safetybook.kit import KIT, Workspace
from safetybook.rendering import Document, choose_renderer, render, report_sources
from safetybook.rendering.shortcut import prewritten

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
    Table(["Link"], [[(Span(x, style, "top"), "◆")] for x in TEXTS if x for style in (None, "strong", "bad")], "l"),
]
PROSE = [
    *(Paragraph(x) for x in TEXTS if x),
    *(Box("lead", [Paragraph((strong(x), " and ", muted(x))), Box("note", [Paragraph(x)])]) for x in TEXTS if x),
    Box("lead", [Box("together", [Paragraph("The steps"), TABLES[1], Paragraph(Span("ok", "good"))])]),
    *(Paragraph("Before a list."), Bullets(["one", "two"]), Paragraph("After it.")),
    Box("note", [Paragraph("† For the foot of the page.")]),
]


def both_ways(form, blocks=(*TABLES, *PROSE)):
    facts = dict.fromkeys(("title", "contents", "footer", "fingerprint"), "x") | {"language": "en"}
    text = to_markdown([Heading(2, "Title", "top"), *blocks])
    document = Document("public", datetime.date(2027, 1, 1), facts, {"cover": "", "review": text})
    sources = report_sources(Workspace(KIT))
    edited = sources | {"reports/styles/styles.lua": sources["reports/styles/styles.lua"] + b"\n"}
    return [render(document, form, each, choose_renderer("builtin", print))[0] for each in (sources, edited)]


@pytest.mark.parametrize("form", ["html", "pdf"])
def test_only_what_is_not_known_is_left_to_pandoc(form):
    assert not re.search(r"(?m)^(\||::: \{\.(lead|note))", prewritten(to_markdown([*TABLES, *PROSE]), form, True))
    own = [Table(["A"], [[Span("mine", "own")]], "l"), Box("own", [Paragraph("a")]), Box("lead", [Heading(3, "a")])]
    for text in (*(to_markdown([block]) for block in own), "*a*\n", "1. a\n", "a\nb\n", "{{< include a.md >}}\n"):
        assert prewritten(text, form, True) == text
    linked = to_markdown([Table(["A"], [[Span("up", link="top")]], "l")])
    assert prewritten(linked, form, False) == linked


@pytest.mark.slow
def test_the_cells_and_paragraphs_are_the_same_in_html():
    def cells(page):
        return [
            (x.name, x.attrs, x.get_text(), [(y.name, y.attrs, y.get_text()) for y in x.find_all() if y.get_text()])
            for x in BeautifulSoup(page, "html5lib").select("th, td, main p")
        ]

    pages = both_ways("html")
    short, whole = map(cells, pages)
    assert re.findall(rb"</?div[^>]*>", pages[0]) == re.findall(rb"</?div[^>]*>", pages[1])
    assert short == whole
    assert [text for _, _, text, _ in short[3 : 3 * len(TEXTS) + 3 : 3]] == [x.replace("  ", " ") for x in TEXTS]


@pytest.mark.slow
def test_the_pages_are_the_same_in_pdf():
    def lines(content):
        with pypdfium2.PdfDocument(content) as document:
            pages = [page.get_textpage() for page in document]
            return [(x.get_text_range().splitlines(), round(x.get_charbox(x.count_chars() // 2)[1])) for x in pages]

    short, whole = map(lines, both_ways("pdf"))
    assert len(short) > 2
    assert short == whole


@pytest.mark.slow
def test_pieces_of_text_form_no_markup_where_they_meet():
    cases = {
        "Rail.md": (strong("Rail"), ".md"),
        "onetwo": (strong("one"), strong("two")),
        "bold": strong("\x01bold"),
        "a-—b–-c": "a-—b–-c",
        "d--e": ("d-", "-e"),
        "f.…": "f.…",
    }
    for content in both_ways("pdf", list(map(Paragraph, cases.values()))):
        with pypdfium2.PdfDocument(content) as document:
            assert document[0].get_textpage().get_text_range().splitlines()[1:-1] == list(cases)
