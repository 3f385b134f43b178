"""A run in which 0.2.0 took contradictions for low risk. That release wrote the folder: never regenerate it."""

import shutil

import safetybook as sb
from support import ROOT, cover_up, edit

OLD = ROOT / "tests/cases/runs-0.2.0/contradictions"


def test_it_verifies_and_what_has_been_corrected_is_listed():
    found = sb.verify(OLD)
    assert found.differences == []
    for corrected in (
        "score E3 → X3; colour green → yellow",
        "approved-in-the-future: approved true → false",
        "accident-reported-a: severity A → blank",
        "accident-scored-green: occurrence_class other → accident",
        "class-unknown: occurrence_class other → unknown",
        "two-aircraft: entity Aeroclub Beta → Air Alfa",
        "ercs_occurrences.csv: 2: this row is gone",
    ):
        assert any(corrected in line for line in found.corrections), corrected


def test_not_even_the_right_score_may_be_slipped_into_it(tmp_path):
    folder = shutil.copytree(OLD, tmp_path / "run")
    edit(folder / "results/ercs_occurrences.csv", ",E3,green,", ",X3,yellow,")
    cover_up(folder)
    assert any("seats-against-stated: score is 'X3'" in line for line in sb.verify(folder).differences)
