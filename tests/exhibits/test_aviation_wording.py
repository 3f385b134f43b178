"""A reader is told what is wrong in words. The analyst gets the columns and settings that mend it."""

import datetime
import re

import pytest

from safetybook import ercs
from safetybook.exhibits import aviation as show
from safetybook.exhibits.aviation.faults import COLUMN_NAMES
from safetybook.exhibits.exhibit import Exhibit
from safetybook.inputs.aviation.occurrences import OCCURRENCES
from safetybook.inputs.loading import load_cycle
from safetybook.language import speaking
from support import ROOT, cli

STATES = ["failed_known"] * 4 + ["stopped", "remaining_known", "remaining_assumed", "not_applicable"]
X3 = {"key_risk_area": "airborne_collision", "passenger_capacity": 180}
RAT = X3 | {"rat_overall": "B"}
X3 |= {f"barrier_{number}": state for number, state in enumerate(STATES, 1)}
SIGNED = {"approved_by": "AB", "approved_on": "2025-06-01"}
COLUMNS = (*OCCURRENCES.required, *OCCURRENCES.optional)
ROWS = [
    RAT,
    X3 | SIGNED,
    X3 | SIGNED | {"approved_score": "X5"},
    X3 | SIGNED | {"approved_on": "2031-01-01"},
    X3 | {"reviewed_score": "X5"},
    X3 | {"reviewed_score": "X5", "reviewed_from": "X4", "review_reason": "Radar"},
    X3 | {"id": "twice", "reported_score": "X3"},
    X3 | {"id": "twice", "reported_score": "X1", "barrier_7": "failed_known"},
    X3 | {"title": "One;cell too many"},
    *(X3 | {column: "¿"} for column in COLUMNS),
]
FOR_THE_ANALYST = r"\w+_\w+|\[aviation|safetybook \w+|cycle file|rat\.[A-E]"
MISTYPED = '[aviation.conversion]\nsource = "S"\nrat = { A = 5, B = 3, C = 6, E = 7 }\n'


def cycle(folder, rows, top="", more=""):
    rows = [{"id": f"id-{n}", "date": "2025-03-20", "entity": "Air"} | row for n, row in enumerate(rows)]
    lines = [COLUMNS, *([str(row.get(name, "")) for name in COLUMNS] for row in rows)]
    (folder / "o.csv").write_text("\n".join(map(";".join, lines)), encoding="utf-8")
    text = f'date = 2026-03-01\n{top}\n[aviation]\nyears = [2025]\noccurrences = "o.csv"\n{more}'
    (folder / "c.toml").write_text(text, encoding="utf-8")
    return folder / "c.toml"


def report(path):
    """All that the notebooks show, but for the method."""
    inputs = load_cycle(path).issued_on(datetime.date(2026, 3, 1))
    assessment = ercs.assess(inputs.register())
    with speaking(inputs.language):
        parts = [show.headline(assessment, ercs.overview(assessment)), show.open_cases(assessment.scored)]
        for each in assessment.results.values():
            parts += [show.elevated_working(each), show.low_risk_summary(each), show.open_cases(each.scored)]
    return re.sub(r"results/\w+\.csv", "", Exhibit(*parts)._repr_html_())


@pytest.mark.parametrize("top", ["", 'language = "ro"'])
@pytest.mark.parametrize("more", ["", MISTYPED])
@pytest.mark.parametrize("copies", [1, 3], ids=["in full", "by kind"])
def test_the_report_names_no_column_setting_or_command(tmp_path, top, more, copies):
    text = report(cycle(tmp_path, ROWS * copies, top, more))
    assert re.findall(FOR_THE_ANALYST, re.sub("<[^>]+>", " ", text)) == []


def test_nor_does_it_for_the_example():
    assert re.findall(FOR_THE_ANALYST, re.sub("<[^>]+>", " ", report(ROOT / "params/fictional-aviation.toml"))) == []


def test_a_reader_still_learns_which_cell_is_at_fault(tmp_path):
    text = report(cycle(tmp_path, [X3 | {"barrier_1": "fialed"}]))
    assert re.search("o.csv, row 2, “Barrier 1”: .{1,6}fialed.{1,6} is not known", text)
    assert set(COLUMNS) <= set(COLUMN_NAMES)


def test_the_analyst_gets_the_names_in_the_terminal(tmp_path):
    path = cycle(tmp_path, ROWS[:8])
    checked, assessed = cli("check", path), cli("assess", path, "--out", tmp_path / "out")
    for cure in ("correct approved_score", "correct reviewed_from", "Give review_reason", "disagree on reported_score"):
        assert cure in checked.out + checked.err
    assert all(cure in " ".join(assessed.out.split()) for cure in ("Fill in approved_score", "[aviation.conversion]"))
