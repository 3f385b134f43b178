"""A printout can be read, and a web page can be used without sight or a mouse."""

import ctypes
import datetime
import json
import re
import shutil

import pypdfium2
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

from safetybook.executing.sections.context import Context
from safetybook.executing.sections.markup import cleaned
from safetybook.exhibits.blocks import Box, Heading, Paragraph, Span, Table
from safetybook.exhibits.writers import to_html, to_markdown
from safetybook.kit import KIT, Workspace
from safetybook.rendering import Document, choose_renderer, render, report_sources
from support import RENDERERS, ROOT, add_cell, cli, edit, pdf_pages, run, small_cycle, workspace

pytestmark = pytest.mark.slow
BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "msedge"))), None)


def printed(folder, blocks, renderer="builtin", as_cells=False):
    """With `as_cells`, each table comes as a notebook's DataFrame does."""
    facts = dict.fromkeys(("title", "contents", "footer", "fingerprint"), "x") | {"language": "en"}
    files, texts = {}, []
    for block in blocks:
        if as_cells and isinstance(block, Table):
            path = f"figures/{len(files)}.json"
            markup = cleaned(to_html([block]), Context("own", folder)).decode_contents()
            files[path] = json.dumps({"place": "own.ipynb, cell 1", "html": markup}).encode()
            texts.append(f"```{{=safetybook}}\n{path}\n```\n")
        else:
            texts.append(to_markdown([block]))
    document = Document("public", datetime.date(2027, 1, 1), facts, {"cover": "", "review": "\n".join(texts)}, files)
    content, _ = render(document, "pdf", report_sources(Workspace(KIT)), choose_renderer(renderer, print))
    (folder / "out.pdf").write_bytes(content)
    return folder / "out.pdf"


@pytest.mark.parametrize("renderer", RENDERERS)
@pytest.mark.parametrize("as_cells", [False, True])
def test_no_table_leaves_one_row_alone_on_a_page_and_no_row_is_lost(tmp_path, renderer, as_cells):
    """A page holds about 65 rows. These lengths put a page break at every place near a table's ends."""
    lengths = [n for long in range(52, 70) for n in (long, 12)] + [n for long in range(52, 62) for n in (long, 3)]
    blocks = []
    for number, length in enumerate(lengths):
        table = Table(["Row", "Value"], [[f"t{number}r{row}", "1"] for row in range(length)], "lr")
        blocks += [Box("chapter", [Heading(2, "Title")]), table] if length > 12 else [table]
    pages = [re.findall(r"t(\d+)r\d+", page) for page in pdf_pages(printed(tmp_path, blocks, renderer, as_cells))]
    counts = [[page.count(str(number)) for page in pages if str(number) in page] for number in range(len(lengths))]
    assert list(map(sum, counts)) == lengths
    assert min(map(min, counts)) == 2


def test_rows_too_tall_to_share_a_page_are_not_tied(tmp_path):
    rows = [[f"{'word ' * 270}end{row}", *["x" * 24] * 3] for row in range(4)]
    with pypdfium2.PdfDocument(printed(tmp_path, [Table(list("abcd"), rows, "llll")]).read_bytes()) as document:
        on_paper = " ".join(page.get_textpage().get_text_bounded(0, 45, 600, 842) for page in document)
    assert re.findall(r"end\d", on_paper) == ["end0", "end1", "end2", "end3"]


def test_the_steps_stand_on_the_page_of_their_heading(fictional_run):
    pages = pdf_pages(fictional_run / "report.pdf")
    steps = [(page, found) for page in pages for found in re.finditer(r"Pașii · (.+?) Pasul", page)]
    assert len(steps) > 20
    assert [found[1] for page, found in steps if found[1] not in page[: found.start()]] == []


def test_everything_in_a_table_is_at_least_nine_points(tmp_path):
    cells = [Span("QQ", style) for style in (None, "muted", "hash", "good", "bad", "strong")]
    table = Table(["QQ"] * 6, [cells], "l" * 6)
    blocks = [Paragraph("Text"), table, *(Box(style, [table]) for style in ("together", "grid", "matrix", "earlier"))]
    sizes = []
    with pypdfium2.PdfDocument(printed(tmp_path, blocks).read_bytes()) as document:
        text = document[0].get_textpage()
        for index in range(text.count_chars()):
            if text.get_text_range(index, 1) == "Q":
                matrix = pypdfium2.raw.FS_MATRIX()
                pypdfium2.raw.FPDFText_GetMatrix(text, index, ctypes.byref(matrix))
                sizes.append(pypdfium2.raw.FPDFText_GetFontSize(text, index) * abs(matrix.a))
    assert len(sizes) == 5 * 12 * 2
    assert min(sizes) >= 9


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_the_pages_pass_axe_on_a_desktop_and_on_a_phone(tmp_path):
    cycle = small_cycle(workspace(tmp_path))
    frame = "import pandas as pd\nprint('a long line ' * 30)\npd.DataFrame([range(900000, 900012)])"
    add_cell(tmp_path / "notebooks/rail_overview.ipynb", frame, at=3)
    assert run(cycle, tmp_path / "rail").status == 0
    shutil.copytree(ROOT / "data/fictional-aviation", tmp_path / "data/fictional-aviation")
    aviation = shutil.copytree(ROOT / "params", tmp_path / "params") / "fictional-aviation.toml"
    edit(aviation, "[aviation]", "[aviation]\nsmallest_public_group = 1")  # Or the public edition withholds its chart.
    assert run(aviation, tmp_path / "air").status == 0
    assert cli("propose", cycle, "--out", tmp_path / "nrv", "--renderer", "builtin", "--format", "html").status == 0
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=BROWSER, args=["--disable-quic"]).new_page()
        for name in ("rail/report.html", "air/report.html", "air/public/review.html", "nrv/proposal.html"):
            page.goto((tmp_path / name).as_uri())
            descriptions = page.locator("img").evaluate_all("all => all.map(image => image.alt)")
            assert descriptions or name.startswith("nrv")
            assert all(re.search(r"\d", text) and len(text.split()) > 12 for text in descriptions), descriptions
            for width in (1280, 360):
                page.set_viewport_size({"width": width, "height": 800})
                found = Axe().run(page).response["violations"]
                assert [x["id"] for x in found if x["impact"] != "minor"] == [], (name, width)
                assert page.evaluate("document.documentElement.scrollWidth") <= width, name
