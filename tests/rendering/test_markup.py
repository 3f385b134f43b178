"""An exhibit's text comes through Pandoc and Typst as it was written."""

import datetime

import pypdfium2
import pytest
from bs4 import BeautifulSoup

from safetybook.exhibits.blocks import Heading, Paragraph, Span, Table, muted, strong
from safetybook.exhibits.writers import to_markdown
from safetybook.kit import KIT, Workspace
from safetybook.rendering import Document, choose_renderer, render, report_sources

TEXTS = [
    *("- 2", "1. one", "= a", "/ b", "a--b...c", "a|b", "back\\", '"q" \\"', "#panic()", "$x$ @y", "<b>&amp;</b>", ""),
    *("``` ```", "[]{.guard}", "**no**", "[a](b)", "// c", "{{< env HOME >}}", "two  spaces", "ș ț 10⁻⁹", "~ ^ _"),
]


def rendered(form, blocks):
    facts = dict.fromkeys(("title", "contents", "footer", "fingerprint"), "x") | {"language": "en"}
    text = to_markdown([Heading(2, "Title", "top"), *blocks])
    document = Document("public", datetime.date(2027, 1, 1), facts, {"cover": "", "review": text})
    return render(document, form, report_sources(Workspace(KIT)), choose_renderer("builtin", print))[0]


@pytest.mark.slow
def test_cells_and_paragraphs_keep_their_text():
    table = Table(
        ["Text", "Bold", "Grey", "Link"], [[x, strong(x), muted(x), Span(x, None, "top")] for x in TEXTS], "lcrl"
    )
    blocks, wanted = [table, *(Paragraph(x) for x in TEXTS if x)], [x.replace("  ", " ") for x in TEXTS]
    page = BeautifulSoup(rendered("html", blocks), "html5lib")
    assert [x.get_text() for x in page.select("td")] == [x for x in wanted for _ in range(4)]
    assert [x.get_text() for x in page.select("main p")] == list(filter(None, wanted))
    with pypdfium2.PdfDocument(rendered("pdf", blocks)) as document:
        text = "".join(each.get_textpage().get_text_range() for each in document)
    assert [x for x in wanted if text.replace(" ", "").count(x.replace(" ", "")) < 5] == []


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
    with pypdfium2.PdfDocument(rendered("pdf", list(map(Paragraph, cases.values())))) as document:
        assert document[0].get_textpage().get_text_range().splitlines()[1:-1] == list(cases)
