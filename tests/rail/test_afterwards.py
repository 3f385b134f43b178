"""Late figures (R16) and retyped values (R13). The inputs are made up; tests/cases/afterwards has some."""

import shutil
from dataclasses import replace
from fractions import Fraction

import pytest

import safetybook as sb
from safetybook import rail
from safetybook.inputs.loading import load_cycle
from safetybook.methods import Rail
from safetybook.rail.checks.adopted import agrees
from safetybook.rail.law.data import Supplied
from support import ROOT, cli, edit, entity, network, rows_of, small_cycle


@pytest.fixture
def cases(tmp_path):
    return shutil.copytree(ROOT / "tests/cases/afterwards", tmp_path / "cases")


def assess(cycle, out):
    done = cli("assess", cycle, "--out", out)
    assert done.status == 0, done.err
    return " ".join(done.out.split()), rows_of(out / "results/rail_findings.csv")


def letter(cycle, name):
    return " ".join(repr(Rail.of(load_cycle(cycle)).papers()[name].letter().body).split())


@pytest.mark.parametrize("years", ["[2027, 2028]", "[2028]"])
def test_a_late_return_is_named_and_then_shows_its_duty(cases, years):
    folder = cases / "late-return"
    said, _ = assess(folder / "2027.toml", folder / "2027")
    for text in (said, letter(folder / "2027.toml", "letters/covering")):
        assert ("No figures for 2025 have come from Alfa" in text, "No entity owes" in text) == (True, False)
    assert "figures of Alfa for 2025" in letter(folder / "2027.toml", "letters/reminder-Alfa")

    edit(folder / "2028.toml", "[2027, 2028]", years)
    said, found = assess(folder / "2028.toml", folder / "2028")
    assert [(x["entity"], x["years"], x["kind"], x["grave"]) for x in found] == [("Alfa", "2027", "owes_more", "true")]
    assert "Employees: the assessment of 2027 was issued with no verdict" in found[0]["finding"]
    for text in (said, letter(folder / "2028.toml", "letters/covering")):
        assert ("not yet notified, of Alfa for the assessment of 2027" in text, "No entity owes" in text) == (
            True,
            False,
        )

    # Issuing 2028 notifies nothing about 2027.
    edit(folder / "2028.toml", years, "[2029]")
    edit(folder / "2028.toml", "2027/results", "2028/results")
    assert "not yet notified, of Alfa for the assessment of 2027" in assess(folder / "2028.toml", folder / "2029")[0]


def test_an_assessment_with_no_verdict_at_all_is_on_record(cases):
    folder = cases / "late-return"
    for path in folder.glob("*.csv"):
        path.write_text("".join(x for x in path.read_text().splitlines(True) if not x.startswith("Beta")))
    assess(folder / "2027.toml", folder / "2027")
    assert {x["step2"] for x in rows_of(folder / "2027/results/rail_history.csv")} == {"not_assessed"}
    edit(folder / "2028.toml", "[2027, 2028]", "[2028]")
    assert [x["kind"] for x in assess(folder / "2028.toml", folder / "2028")[1]] == ["owes_more"]


def test_a_duty_that_later_figures_lessen_stands_as_issued(tmp_path):
    cycle = small_cycle(tmp_path, years="[2028]")  # 2027 is a possible deterioration, and so owes a report alone.
    (tmp_path / "history.csv").write_text("entity,year,indicator,step2,action\nA,2027,2,failed,report_and_plan\n")
    edit(cycle, "years =", 'history = "history.csv"\nyears =')
    said, found = assess(cycle, tmp_path / "out")
    assert [(x["kind"], x["grave"]) for x in found] == [("owes_less", "false")]
    assert "▲ Report; Safety enhancement plan. Less on later figures" in said


def test_the_zeros_of_a_category_that_does_not_apply_are_no_return(tmp_path):
    cycle = small_cycle(tmp_path, names=("A", "B"))
    edit(tmp_path / "observations.csv", "A,2025,1000000,9,0,16", "A,2025,,,,")
    cycle.write_text(cycle.read_text() + '[[rail.entities]]\nentity = "A"\nnot_applicable = ["passengers"]\n')
    assert "No figures for 2025 have come from A, so" in " ".join(sb.check(cycle))


@pytest.mark.parametrize(
    ("typed", "right"),
    [("554", True), ("555", True), ("550", True), ("560", True), ("554.3", True), ("554.25", True)]
    + [(typed, False) for typed in ("553", "545", "500", "600", "554.4", "5540", "55.4")],
)
def test_a_typed_value_agrees_if_it_is_the_exact_one_rounded_either_way(typed, right):
    assert agrees(Fraction(typed) / 10**9, Fraction("554.2507e-9")) is right


def test_a_value_typed_ten_times_too_high_is_grave_and_still_decides(cases):
    folder = cases / "retyped-value"
    _, (found,) = assess(folder / "cycle.toml", folder / "out")
    assert (found["entity"], found["kind"], found["grave"]) == ("Alfa", "adopted", "true")
    for part in ("4,400 × 10⁻⁹", "443.898", "gives acceptable", "the verdict is possible deterioration"):
        assert part in found["finding"]
    assert "1 of the 2 reference values, and for 1 of the 1 safety targets" in letter(
        folder / "cycle.toml", "letters/covering"
    )


def test_values_that_are_rightly_rounded_give_no_finding(cases):
    folder = cases / "rounded-values"
    assess(folder / "2027.toml", folder / "2027")
    assert assess(folder / "2028.toml", folder / "2028")[1] == []
    assert "not yet adopted" not in letter(folder / "2028.toml", "letters/covering")
    edit(folder / "reference_values.csv", "2027,cst,,2,554e-9,Order 1/27\n", "")  # The CST then follows the NRV.
    assert assess(folder / "2028.toml", folder / "2028")[1] == []


def findings(*entities, supplied=()):
    return [(x.entity, x.grave, x.sways) for x in rail.assess(network(*entities, supplied=supplied)).findings]


def typed(kind, value):
    return [Supplied(kind, "2", 2020, Fraction(value), "Order")]


def test_a_slip_that_changes_no_verdict_is_a_lesser_finding():
    assert findings(entity(supplied=typed("nrv", "1.3e-6"))) == [("A", False, ())]
    assert findings(entity(), entity("B"), supplied=typed("cst", "1.3e-6")) == [("A", False, ())]


@pytest.mark.parametrize("kind", ["nrv", "cst"])
def test_rounding_that_changes_a_verdict_is_grave(kind):
    """The NRV is 5/3 per million, so 6 deaths on 3 million train-km are exactly at the limit. 1.66 fails them."""
    railway, row = entity(train_km=3 * 10**6, killed_employees=[5] * 6 + [6] * 7), typed(kind, "1.66e-6")
    railway = replace(railway, supplied=tuple(row)) if kind == "nrv" else railway
    assert findings(railway, supplied=row if kind == "cst" else ()) == [("A", True, ())]


def test_a_value_typed_too_low_is_grave_although_it_lowers_the_computed_cst_too():
    assert findings(entity(killed_employees=3, supplied=typed("nrv", "0.3e-6"))) == [("A", True, ())]


def test_a_discretionary_value_has_nothing_to_be_compared_with():
    assert findings(entity(killed_employees=0, supplied=typed("nrv", "1e-6"))) == []


def test_a_run_of_the_release_before_verifies_and_lists_what_it_missed():
    found = sb.verify(ROOT / "tests/cases/runs-0.2.0/afterwards")
    assert found.differences == []
    for part in (
        "letters/reminder-Late.pdf is now owed",
        "letters/consultation-New.pdf is now owed",
        "Late, 2027, owes_more: new",
        "Retyped, 2028, adopted: new",
        "Rounded, 2027, issued_nrv: this row is gone",
    ):
        assert any(part in line for line in found.corrections), part
