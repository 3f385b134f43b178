import csv
import json
import re

import openpyxl
import pytest

from support import RENDERERS, cli, edit, html_text, pdf_text, rows_of, small_cycle

pytestmark = pytest.mark.slow

HOSTILE = "=1+1 <b>|{{< env HOME >}} $a$ #panic() ../c"
AWKWARD = [
    "- x",
    "= y",
    "1. z",
    "/ a: b // c",
    '*a* _b_ `c` [d](e) @f \\g "h" -- &amp; ~i~ ^j^ ::: {.k} (l)',
    "{=1}",
    "con",
]


@pytest.mark.parametrize("renderer", RENDERERS)
def test_users_text_stays_text_in_every_output(tmp_path, renderer):
    quoted = json.dumps(HOSTILE)
    top = f"title = {quoted}\nauthority = {quoted}\nnotice = {quoted}\nsources = {json.dumps(AWKWARD)}"
    cycle = small_cycle(tmp_path / "in", names=[HOSTILE], top=top)
    edit(cycle, "[rail]", '[aviation]\nyears = [2025]\noccurrences = "occurrences.csv"\n[rail]')
    with (tmp_path / "in/occurrences.csv").open("w", encoding="utf-8", newline="") as file:
        rows = [[text, "2025-01-01", HOSTILE, f"{text} 根", "X1", "E9", text] for text in (HOSTILE, *AWKWARD)]
        header = ["id", "date", "entity", "title", "reviewed_score", "reported_score", "review_reason"]
        csv.writer(file).writerows([header, *rows, ["last", "2025-01-01", "- x", "", "", "", ""]])
    out = tmp_path / "out/run"
    done = cli("run", cycle, "--out", out, "--renderer", renderer)
    assert done.status == 0, done.err

    (notice,) = (out / "notices").iterdir()
    assert re.fullmatch(r"[\w-]+\.pdf", notice.name)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in", "out"]
    assert f"safety performance of {HOSTILE}" in pdf_text(notice)
    page, printed = html_text(out / "report.html"), pdf_text(out / "report.pdf")
    assert page.startswith(HOSTILE)  # Its <title>.
    assert "<b>" not in (out / "report.html").read_text(encoding="utf-8")
    for text in (HOSTILE, *AWKWARD):
        assert f"{text} 根" in page
        assert f"{text} ‹U+6839›" in printed
        assert f"Reason given: {text}" in printed
        assert "".join(f"{text} {HOSTILE} ✓ E9".split()) in "".join(printed.split())

    cells = [cell for sheet in openpyxl.load_workbook(out / "workbook.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if "panic" in str(cell.value) or cell.value == "{=1}"} == {"s"}
    assert rows_of(out / "results/rail_categories.csv")[0]["entity"] == f"'{HOSTILE}"
    assert cli("verify", out).status == 0
    cycle.write_text(f'{cycle.read_text()}history = "../out/run/results/rail_history.csv"\n')
    assert cli("check", cycle).status == 0
