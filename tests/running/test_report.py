import re

import nbformat
import pypdfium2
import pytest

from support import RENDERERS, ROOT, cli, contents, html_text, pdf_pages, pdf_text, rows_of, run, small_cycle

# By hand, for small_cycle, in deaths per million train-km; the report prints 1000 times these.
# MWA of 2, 3, 6, 9: AV = 5; ABSDIFF = 3, 2, 1, 4; (2/3 + 3/2 + 6 + 9/4) / (25/12) = 5. λ = 30 / 3 = 10, bound 15.
FIGURES = [
    "2021 1 0 1 1,000,000 1,000.00 2,000.00 0.000500000 10",
    "2023 3 0 3 1,000,000 3,000.00 30.0000 0.0333333 10",
    "AV = 3,000.00",
    "NRV = 2,971.56",
    "2025 9 0 9 1,000,000 9,000.00 4,000.00 0.000250000 16",
    "MWA = 5,000.00",
    "MWA 5,000.00 > 3,565.88",
    "× 1,000,000 = 10.0000",
    "Poisson bound = 15",
    "16 > 15",
    "Possible deterioration†",
]


@pytest.mark.parametrize("renderer", RENDERERS)
@pytest.mark.slow
def test_the_figures_can_be_read_back_from_html_and_pdf(tmp_path, renderer):
    done = cli("run", small_cycle(tmp_path), "--out", tmp_path / "run", "--renderer", renderer)
    assert done.status == 0, done.err
    assert "[2/2]" in done.err
    for text in (html_text(tmp_path / "run/report.html"), pdf_text(tmp_path / "run/report.pdf")):
        assert [figure for figure in FIGURES if figure not in text] == []
        assert ("rendered by Quarto" in text) == (renderer == "quarto")
        assert text.count("No entity has data for these indicators") == 1


@pytest.mark.slow
def test_the_html_is_one_file_whose_links_all_land(fictional_run):
    page = (fictional_run / "report.html").read_text(encoding="utf-8")
    addresses = re.findall(r'(?:href|src)="([^"]*)"', page)
    assert all(address.startswith(("#", "data:")) for address in addresses)
    assert {a[1:] for a in addresses if a.startswith("#")} <= set(re.findall(r'id="([^"]*)"', page))
    grid = page[page.index('class="grid"') :].split("</table>")[0]
    assert len(re.findall(r'href="#rail-CF.--', grid)) == 4 * 6
    assert page.count("<img") >= 4


@pytest.mark.slow
def test_the_pdf_is_a4_numbered_and_keeps_inside_its_margins(fictional_run):
    pages = pdf_pages(fictional_run / "report.pdf")
    assert all(f"{number} / {len(pages)}" in page for number, page in enumerate(pages, 1))
    for page in pypdfium2.PdfDocument(fictional_run / "report.pdf"):
        assert page.get_size() == pytest.approx((595.3, 841.9), abs=0.1)
        text = page.get_textpage()
        boxes = [text.get_rect(index) for index in range(text.count_rects())]
        assert all(left > 35 and right < 560 and bottom > 20 for left, bottom, right, _ in boxes)


@pytest.mark.slow
def test_the_notebooks_give_the_results_that_assess_gives(fictional_run, tmp_path):
    assert cli("assess", ROOT / "params/fictional-rail.toml", "--out", tmp_path).status == 0
    assert contents(tmp_path / "results") == contents(fictional_run / "results")
    assert len(list((fictional_run / "notebooks").glob("rail-*.ipynb"))) == 4 * 4 + 1


@pytest.mark.slow
def test_the_fictional_example_shows_every_feature(fictional_run):
    rows = [row for row in rows_of(fictional_run / "results/rail_indicators.csv") if row["year"] == "2030"]
    assert len({row["indicator"] for row in rows if row["verdict"] != "not_assessed"}) == 8
    assert len({row["verdict"] for row in rows}) == 4
    assert any(row["mwa_after_exclusion"] for row in rows)
    assert any(row["nrv_basis"] == "discretionary" for row in rows)
    assert any(row["indicative"] == "true" for row in rows)


def test_the_european_example_is_assessed_and_marked_illustrative(tmp_path):
    assert cli("assess", ROOT / "params/europe-2026.toml", "--out", tmp_path).status == 0
    assert len(rows_of(tmp_path / "results/rail_categories.csv")) == 27 * 3 * 6
    assert 'notice = "Illustrative' in (ROOT / "params/europe-2026.toml").read_text(encoding="utf-8")


def test_the_weights_file_holds_the_working(tmp_path):
    cli("assess", small_cycle(tmp_path), "--out", tmp_path / "out")
    row = rows_of(tmp_path / "out/results/rail_weights.csv")[2]
    assert list(row.values())[:5] == ["A", "2027", "2", "nrv", "2023"]
    assert [float(value) for value in list(row.values())[5:]] == pytest.approx(
        [3, 1e6, 3e-6, 3e-6, 3e-8, 1e8 / 3], 1e-12
    )


@pytest.mark.slow
def test_a_cycle_with_no_usable_figures_still_gets_a_report(tmp_path):
    cycle = small_cycle(tmp_path)
    (tmp_path / "observations.csv").write_text("entity,year\nA,2021\n")
    assert run(cycle, tmp_path / "run", formats="pdf").status == 0
    assert "No indicator could be assessed" in pdf_text(tmp_path / "run/report.pdf")


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").rglob("*.ipynb")), ids=lambda path: path.name)
def test_templates_are_stored_without_outputs(path):
    assert not any(cell.get("outputs") for cell in nbformat.read(path, as_version=4).cells)
