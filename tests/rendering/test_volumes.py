import re
import shutil

import pypdfium2
import pytest

from safetybook.exhibits.blocks import Box, Heading, Paragraph, Table, note
from safetybook.exhibits.writers import to_markdown
from safetybook.rendering import Chapter, annexes, volumes
from support import RENDERERS, ROOT, cli, edit, html_text, pdf_pages, pdf_text, rows_of, small_cycle


def limit(monkeypatch, whole, each):
    monkeypatch.setattr(volumes, "MOST_IN_ONE", whole)
    monkeypatch.setattr(volumes, "MOST_IN_VOLUME", each)


def chapter(name, count):
    table = Table(["Id", "Text"], [[f"{name}{n}", "a | b"] for n in range(count)], "ll")
    blocks = [
        Heading(2, name, name),
        note("† Made up"),
        Heading(3, "Rows"),
        Box("lead", [Paragraph("Key")]),
        Box("workings", [table]),
    ]
    return Chapter(name, name, f"<!-- cell x -->\n{to_markdown([*blocks, Paragraph('End')])}\n<!-- end -->\n\n", {})


def is_tagged(path):
    with pypdfium2.PdfDocument(path.read_bytes()) as document:
        return document.is_tagged()


def test_a_short_report_has_no_annex():
    assert annexes([[chapter("A", 100)], []]) == [[], []]


def test_a_huge_chapter_is_cut_between_rows_and_loses_none(monkeypatch):
    limit(monkeypatch, 500, 500)
    none, found = annexes([[], [chapter("A", 3), chapter("B", 1000), chapter("C", 3)]])
    pieces = [each for volume in found for each in volume]
    assert none == []
    assert all(sum(each.weight for each in volume) <= 520 for volume in found)
    ids = re.findall(r"(?m)^\|([ABC]\d+)\|", "".join(each.text for each in pieces))
    assert ids == [f"{name}{n}" for name, count in (("A", 3), ("B", 1000), ("C", 3)) for n in range(count)]
    own = [each for each in pieces if each.name == "B"]
    assert [each.part for each in own] == list(range(1, len(own) + 1))
    for each in own:
        assert re.search(r"### Rows\s+::: \{.lead}\nKey\s+:::\s+::: \{.workings}\n\|Id\|Text\|\n", each.text)
        assert each.text.count("\n:::\n") == each.text.count("::: {") >= 3
        assert each.text.count("† Made up") == 1
    assert [each.anchors for each in own[:2]] == [["B"], []]
    assert "End" in own[-1].text


def test_a_part_that_opens_within_a_section_repeats_its_heading(monkeypatch):
    limit(monkeypatch, 50, 50)
    blocks = [Heading(2, "A"), Heading(3, "Reds", "reds")]
    blocks += [block for n in range(6) for block in (Heading(4, f"No {n}"), Paragraph("word " * 150))]
    [found] = annexes([[Chapter("A", "A", f"<!-- cell x -->\n{to_markdown(blocks)}\n<!-- end -->\n\n", {})]])
    headings = [re.findall(r"(?m)^#.*", each.text) for volume in found for each in volume]
    assert headings[1:] == [["### Reds", "#### No 2", "#### No 3"], ["### Reds", "#### No 4", "#### No 5"]]


@pytest.mark.parametrize("renderer", RENDERERS)
@pytest.mark.slow
def test_a_long_report_becomes_volumes_and_a_short_one_removes_them(tmp_path, monkeypatch, renderer):
    cycle, out = small_cycle(tmp_path, ("Zeta", "Édel", "alfa")), tmp_path / "run"
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "reports").mkdir()
    shutil.copy(ROOT / "_quarto.yml", tmp_path)
    (tmp_path / "reports/foreword.md").write_text("See [the last one](#rail-Zeta).\n", encoding="utf-8")
    with monkeypatch.context() as patch:
        patch.setattr(volumes, "MOST_IN_ONE", 0)
        patch.setattr(volumes, "_runs", lambda weights, _: [slice(0, 2), slice(2, len(weights))])
        done = cli("run", cycle, "--out", out, "--renderer", renderer)
    assert (done.status, "Warning" in done.err) == (0, False), done.err
    assert "report.pdf is volume 1 of 3" in done.err
    main, second, third = (pdf_pages(path) for path in (out / "report.pdf", *sorted(out.glob("volumes/*"))))
    for text in ("2 volumes/report-02.pdf alfa; Édel", "3 volumes/report-03.pdf Zeta", "See the last one."):
        assert text in " ".join(main)
    mark = re.search(r"Fingerprint (\w{32})", main[0])[1]
    for number, pages in enumerate((main, second, third), 1):
        assert all(f"Volume {number} of 3 · {mark}" in page for page in pages)
    assert [" ".join(pages).count("Poisson bound = 15") for pages in (main, second, third)] == [0, 2, 1]
    assert html_text(out / "report.html").count("Poisson bound = 15") == 3
    assert rows_of(out / "results/rail_categories.csv")[0]["entity"] == "Zeta"
    assert is_tagged(out / "letters/covering.pdf")
    assert is_tagged(out / "volumes/report-02.pdf") == (renderer == "quarto")

    assert cli("verify", out).status == 0
    (out / "volumes/report-03.pdf").unlink()
    assert "volumes/report-03.pdf is missing" in cli("verify", out).out

    edit(cycle, "[rail]", "tagged_pdf = true\n[rail]")
    done = cli("run", cycle, "--out", out, "--renderer", renderer, "--format", "pdf")
    assert (done.status, "Warning" in done.err) == (0, False), done.err
    assert not (out / "volumes").exists()
    assert pdf_text(out / "report.pdf").count("Poisson bound = 15") == 3
    assert is_tagged(out / "report.pdf")
    content = (out / "report.pdf").read_bytes()
    assert b"<pdfaid:conformance>A<" in content
    assert len(re.findall(rb"/Alt ?[(<]", content)) >= 3
