"""A Word file is a real document: styles, tables, pictures and fields."""

import datetime
import io
import json
import zipfile

import docx
import pytest
from PIL import Image

from safetybook.errors import InputError, RunError
from safetybook.exhibits.blocks import Box, Heading, Paragraph, Span, Table, note
from safetybook.exhibits.writers import to_markdown
from safetybook.kit import KIT, Workspace
from safetybook.rendering import Document, choose_renderer, render, report_sources
from support import RENDERERS, ROOT

pytestmark = pytest.mark.slow
RELEASED = ROOT / "tests/cases/run-format-1/inputs/templates"
NAME = 'Căi <look> & "*x*" $a$ </w:t> {{< env HOME >}} a--b'
FACTS = {"title": NAME, "footer": NAME, "fingerprint": "f1" * 16, "language": "ro", "contents": "Cuprins"}
SVG = b"""<svg xmlns="http://www.w3.org/2000/svg" width="144pt" height="72pt">
<rect width="999" height="999" fill="red"/></svg>"""
CELL = '<p><span data-color="#008080">teal</span></p><table><tr><td data-background="#ff0000">hot</td></tr></table>'
BLOCKS = [
    Box("part", [Heading(1, "Rail")]),
    Box("chapter", [Heading(2, "First", "first")]),
    Table(["Entity", "Verdict"], [[NAME, Span("■ Probable", "bad", "first")], ["long " * 900, ""]], "ll"),
    Box("chapter", [Heading(2, NAME)]),
    note("Small print"),
    Box("letter", [Box("addressee", [Paragraph("To")]), Paragraph(("By ", Span("[date]", "warn")))]),
    Box("signature", [Paragraph("Director"), Paragraph("Name")]),
]


def written(renderer="builtin", sources=(), chart=SVG):
    body = to_markdown(BLOCKS) + '\n![](figures/a.svg){alt="A red chart"}\n\n```{=safetybook}\nfigures/c.json\n```\n'
    sections = {"cover": to_markdown([Box("masthead", [Paragraph(NAME)])]), "rail": body, "aviation": "", "sources": ""}
    figures = {"figures/a.svg": chart, "figures/c.json": json.dumps({"place": "cell 1", "html": CELL}).encode()}
    document = Document("report", datetime.date(2027, 3, 1), FACTS, sections, figures)
    own = report_sources(Workspace(KIT)) | {"reports/other.qmd": b"{{< include sections/absent.md >}}\n"}
    return render(document, "docx", own | dict(sources), choose_renderer(renderer, print))[0]


@pytest.mark.parametrize("renderer", RENDERERS)
def test_a_word_file_is_a_real_document_even_from_an_old_folder(renderer):
    old = {name: (RELEASED / name).read_bytes() for name in ("_quarto.yml", "reports/styles/styles.lua")}
    content = written(renderer, old)
    word = docx.Document(io.BytesIO(content))
    body, page = word.element.body, word.sections[0]
    styled = [(each.style.name, each.text) for each in word.paragraphs]
    wanted = [("Title", NAME), ("Heading 2", NAME), ("Note", "Small print"), ("Addressee", "To")]
    assert {*wanted, ("Letter", "By [date]"), ("Signature", "Name"), ("TOC Heading", "Cuprins")} <= set(styled)
    assert [text.split("\t")[0] for style, text in styled if style.startswith("toc")] == ["Rail", "First", NAME]
    assert [each.text for each in word.paragraphs if each.paragraph_format.page_break_before] == ["Rail", NAME]
    assert [each.text for each in word.paragraphs if each.paragraph_format.keep_with_next] == ["Director"]
    table = word.tables[0]
    assert table.cell(1, 0).text == NAME
    marks = [
        [bool(row.xpath(f"w:trPr/w:{x}")) for row in body.xpath("w:tbl[1]/w:tr")] for x in ("tblHeader", "cantSplit")
    ]
    assert marks == [[True, False, False], [True, True, False]]
    for style, text in (("Bad", "■ Probable"), ("Warn", "[date]")):
        assert "".join(body.xpath(f"//w:r[w:rPr/w:rStyle/@w:val='{style}']/w:t/text()")) == text
    assert body.xpath("//w:r[w:rPr/w:color/@w:val='008080']/w:t/text()") == ["teal"]
    assert body.xpath("//w:tc[w:tcPr/w:shd/@w:fill='ff0000']//w:t/text()") == ["hot"]
    assert (body.xpath("//wp:docPr/@descr"), body.xpath("//look")) == (["A red chart"], [])
    assert word.inline_shapes[0].width.inches == pytest.approx(2, abs=0.02)
    [picture] = word.part.package.image_parts
    assert Image.open(io.BytesIO(picture.blob)).convert("RGB").getpixel((9, 9)) == (255, 0, 0)
    assert (round(page.page_width.mm), round(page.page_height.mm)) == (210, 297)
    assert page.footer.paragraphs[-1].text.startswith(f"{NAME} · {'f1' * 16}")
    assert page.footer.part.element.xpath("//w:instrText/text()") == ["PAGE", "NUMPAGES"]
    assert (word.core_properties.keywords, word.styles.element.xpath("//w:lang/@w:val")) == ("f1" * 16, ["ro"])
    assert b"f1" * 16 in content
    assert {entry.date_time[0] for entry in zipfile.ZipFile(io.BytesIO(content)).infolist()} == {1980}
    assert written(renderer, old) == content


def test_an_own_reference_document_wins_and_the_kit_fills_its_gaps():
    own = docx.Document()
    own.styles["Heading 2"].font.name = "Georgia"
    own.sections[0].footer.paragraphs[0].text = "The Authority"
    own.save(saved := io.BytesIO())
    first = written(sources={"reports/reference.docx": saved.getvalue()})
    for content in (first, written(sources={"reports/reference.docx": first})):
        word = docx.Document(io.BytesIO(content))
        assert (word.styles["Heading 2"].font.name, str(word.styles["Bad"].font.color.rgb)) == ("Georgia", "FFFFFF")
        assert [each.text[:4] for each in word.sections[0].footer.paragraphs] == ["The ", "Căi "]


def test_what_word_cannot_use_is_named():
    with pytest.raises(InputError, match=r"reference\.docx.*not a Word document"):
        written(sources={"reports/reference.docx": b"text"})
    with pytest.raises(RunError, match=r"figures/a\.svg, which is unreadable"):
        written(chart=b"<svg")
