"""Doubt never looks like safety: readings A4 and A6 to A8."""

import csv
import io
import random
import shutil

import pytest

import safetybook as sb
from messy import AIRCRAFT, cells, messy_rows
from safetybook import ercs, superseded
from safetybook.exhibits import aviation as show
from safetybook.exhibits.aviation.records import aviation_records
from safetybook.exhibits.records import to_csv
from safetybook.inputs.loading import load_cycle
from support import ROOT, cli, html_text, rows_of, run, scored

CASES = ROOT / "tests/cases"
TABLES = '[aviation.conversion]\nsource = "a test"\nrat = { A = 1, B = 2, C = 6, E = 8 }\n'


def stopped_at(stop):
    states = ["failed_known"] * (stop - 1) + ["stopped"] + ["remaining_known"] * (7 - stop)
    return {f"barrier_{number}": state for number, state in enumerate(states, 1)}


# The weights from the stop onwards sum to 2, 7 and 10.
ONE, FOUR, FIVE = stopped_at(6), stopped_at(4), stopped_at(3)
AIRLINER = {"occurrence_category": "MAC", "passenger_capacity": 180}
SMALL = {"occurrence_category": "MAC", "passenger_capacity": 4}
BROKEN = ONE | {"barrier_2": "stopped"}


def assessed(folder, *rows, settings=""):
    scored(folder, *rows, settings=settings)
    return sb.assess(folder / "aviation.toml").aviation


def outcome(each):
    return " ".join([each.score or each.status, *(found.kind for found in each.findings)])


@pytest.fixture
def false_comfort(tmp_path):
    shutil.copy(CASES / "false-comfort/occurrences.csv", tmp_path)
    (tmp_path / "cycle.toml").write_text('[aviation]\nyears = [2025]\noccurrences = "occurrences.csv"\n')
    return tmp_path / "cycle.toml"


def test_each_false_comfort_gives_its_right_result_and_finding(false_comfort):
    expected = rows_of(CASES / "false-comfort/occurrences-expected.csv")
    rows = list(csv.DictReader(io.StringIO(cli("ercs", CASES / "false-comfort/occurrences.csv").out)))
    assert [(x["id"], x["status"], x["score"]) for x in rows] == [(x["id"], x["status"], x["score"]) for x in expected]
    results = sb.assess(false_comfort)
    findings = results.table("ercs_findings")
    assert list(zip(findings.id, findings.kind, strict=True)) == [
        ("open-mass-group", "severity_floor"),
        ("rat-class-as-score", "not_an_ercs_score"),
        ("other-matrix", "not_an_ercs_score"),
        ("no-entity", "no_entity"),
        ("rat-beside-score", "reported_stands_in"),
        ("review-without-reason", "review_without_reason"),
        ("impossible-severity", "impossible_severity"),
    ]
    reasons, lines = {row["id"]: row["reason"] for row in rows}, sb.check(false_comfort)[len(results.notes) :]
    summary = " ".join(repr(show.terminal_summary(results.aviation)).split())
    for name, text, line in zip(findings.id, findings.finding, lines, strict=True):
        assert text in reasons[name] and text in line and name in line and name in summary


@pytest.mark.slow
def test_the_released_notebooks_give_the_corrected_scores_and_show_the_findings(false_comfort, tmp_path):
    shutil.copytree(CASES / "run-format-1/inputs/templates", tmp_path, dirs_exist_ok=True)
    done = run(false_comfort, tmp_path / "run")
    assert done.status == 0, done.err
    assert rows_of(tmp_path / "run/results/ercs_occurrences.csv")[0]["score"] == "X4"
    text = html_text(tmp_path / "run/report.html")
    assert "Occurrences with a finding: 7" in text and "Unknown entity" in text
    assert "'A1' is not an ERCS score" in text


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (AIRLINER | FIVE | {"rat_overall": "oops", "arms_index": "oops"}, "X5 unreadable unreadable"),
        (AIRLINER | FIVE | {"mass_kg": "heavy"}, "X5 unreadable"),
        (AIRLINER | FIVE | {"barrier_1": "oops"}, "X5 unreadable"),
        (SMALL | FOUR | {"mass_kg": "heavy", "cargo": "no"}, "M4 unreadable"),
        (SMALL | FOUR | {"mass_kg": "heavy"}, "invalid"),
        (SMALL | ONE | {"mass_kg": "heavy"}, "M1 unreadable severity_floor"),
        (SMALL | FOUR | {"high_risk_area": "maybe"}, "invalid"),
        (SMALL | FOUR | {"cargo": "maybe", "mass_kg": 900}, "M4 unreadable"),
        (SMALL | FOUR | {"cargo": "maybe", "mass_kg": 9000}, "invalid"),
        (SMALL | FOUR | {"key_risk_area": "oops"}, "invalid"),
        (AIRLINER | ONE | {"key_risk_area": "oops"}, "X1 unreadable"),
        (AIRLINER | {"rat_overall": "E", "barrier_6": "oops"}, "invalid"),
        ({"key_risk_area": "none", "barrier_6": "oops"}, "invalid"),
        (AIRLINER | ONE | {"date": "31.02.2025"}, "X1 no_date"),
        (AIRLINER | ONE | {"id": ""}, "X1 no_id"),
        (AIRLINER | ONE | {"occurrence_category": "MAC, CFTI"}, "X1 unknown_category"),
        # Floors.
        (FOUR | {"occurrence_category": "MAC", "certified": "no"}, "pending"),
        (ONE | {"occurrence_category": "MAC", "certified": "no"}, "I1 severity_floor"),
        (SMALL | FOUR | {"cargo": "yes"}, "pending"),
        (FOUR | {"occurrence_category": "MAC", "mass_kg": 390, "mass_group": "> 272000"}, "pending"),
        (FIVE | {"occurrence_category": "RE", "mass_group": "> 5700", "barrier_8": "n/a"}, "S5"),
        # Reported scores.
        (AIRLINER | BROKEN | {"reported_score": "X1"}, "X1 invalid_assessment"),
        (AIRLINER | BROKEN | {"reported_score": "X7"}, "invalid"),
        (AIRLINER | BROKEN | {"rat_overall": "B"}, "X2 invalid_assessment"),
        (AIRLINER | BROKEN | {"rat_overall": "E"}, "invalid"),
        (AIRLINER | {"arms_index": 50, "reported_score": "X7"}, "X7 reported_stands_in"),
        (AIRLINER | {"arms_index": 50, "reported_score": "A"}, "pending"),
        ({"rat_overall": "A", "reported_score": "S2"}, "S2 reported_stands_in"),
        (ONE | {"reported_score": "X7"}, "pending"),
        (AIRLINER | FIVE | {"reported_score": "X1"}, "X5 graver_reported"),
        (AIRLINER | {"reported_score": "M4"}, "M4 milder_severity"),
        (AIRLINER | dict.fromkeys(ONE, "not_applicable") | {"rat_overall": "A"}, "X1"),
        # The area none.
        (AIRLINER | {"key_risk_area": "none"}, "pending"),
        ({"key_risk_area": "none", "rat_overall": "A"}, "pending"),
        ({"key_risk_area": "none", "rat_overall": "E", "occurrence_category": "ATM"}, "A"),
        ({"key_risk_area": "none", "reported_score": "X1"}, "X1 impossible_severity"),
        (ONE | {"key_risk_area": "none", "reported_score": "X1"}, "X1 area_none_contradicted reported_stands_in"),
        (ONE | {"key_risk_area": "none", "reported_score": "A"}, "pending"),
        # Reviews.
        (AIRLINER | FIVE | {"reviewed_score": "X1"}, "X1 review_without_reason"),
        (AIRLINER | ONE | {"reviewed_score": "A"}, "X1 review_without_reason"),
        (AIRLINER | ONE | {"reviewed_score": "X11"}, "X1 unreadable"),
        (AIRLINER | FIVE | {"reviewed_score": "X11"}, "invalid"),
        (AIRLINER | {"reported_score": "3C", "reviewed_score": "X7"}, "X7 not_an_ercs_score"),
        (SMALL | FOUR | {"mass_kg": "heavy", "reviewed_score": "M5", "review_reason": "Why"}, "M5 unreadable"),
    ],
)
def test_one_doubtful_row(tmp_path, row, expected):
    (found,) = assessed(tmp_path, row, settings=TABLES).of_year(2025)
    assert outcome(found) == expected


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (SMALL | FOUR, {"cargo": "yes", "passenger_capacity": 9, "mass_kg": 23000}, "S4"),
        (SMALL | FOUR, {"high_risk_area": "yes"}, "X4"),
        (SMALL | FOUR | {"loss_of_life": "2_to_19"}, {}, "M4"),
        (AIRLINER | FOUR, {"loss_of_life": "1"}, "X4"),
        (AIRLINER | FIVE, ONE, "X1 rows_disagree"),
        (AIRLINER | FIVE, stopped_at(1), "invalid"),
        (AIRLINER | FIVE, dict.fromkeys(ONE, "not_applicable"), "X5"),
        (AIRLINER | FIVE | {"rat_overall": "A"}, {"rat_overall": "B"}, "X5 rows_disagree"),
        (AIRLINER | FOUR, {"key_risk_area": "ground_damage"}, "X4 rows_disagree"),
        (AIRLINER | ONE, {"date": "2025-01-01"}, "X1 rows_disagree"),
        (SMALL | FOUR, {"date": "", "passenger_capacity": 180}, "X4 no_date"),
        ({"reported_score": "E9"}, {"reported_score": "X0"}, "X0 rows_disagree"),
    ],
)
def test_two_rows_of_one_id_in_either_order(tmp_path, first, second, expected):
    rows = [row | {"id": name} for name, pair in (("a", (first, second)), ("b", (second, first))) for row in pair]
    assert list(map(outcome, assessed(tmp_path, *rows, settings=TABLES).scored)) == [expected] * 2


@pytest.mark.parametrize(
    ("table", "row", "why"),
    [
        ("rat = { A = 8, B = 6, C = 4, E = 2 }", {"rat_overall": "A"}, "(rat.A = 8) has more barriers"),
        ("rat = { A = 0, B = 2, C = 4, E = 6 }", {"rat_overall": "C"}, "RAT does not score accidents"),
        ("arms = { effective = 2, not_effective = 8 }", {"arms_index": 2500}, "(arms.not_effective = 8) has more"),
    ],
)
def test_a_mistyped_conversion_table_is_not_used(tmp_path, table, row, why):
    (found,) = scored(tmp_path, AIRLINER | row, settings=f'[aviation.conversion]\nsource = "a test"\n{table}')
    assert found["status"] == "pending" and why in found["reason"]
    assert why in cli("check", tmp_path / "aviation.toml").out
    assert why in show.readings(load_cycle(tmp_path / "aviation.toml").aviation.settings)._repr_html_()


def test_the_freighter_threshold_is_a_setting_and_rows_are_merged_under_it(tmp_path):
    rows = SMALL | FOUR | {"id": "1"}, {"id": "1", "entity": "B", "passenger_capacity": 14, "mass_kg": 33000}
    assert scored(tmp_path, *rows, settings="freighter_kg_per_seat = 2000")[0]["score"] == "X4"
    assert scored(tmp_path, *rows)[0]["score"] == "M4"
    cycle = sb.load(tmp_path / "aviation.toml")
    (tmp_path / "occurrences.csv").unlink()
    (found,) = sb.assess(cycle.with_settings(freighter_kg_per_seat=2000)).aviation.scored
    assert (found.score, found.occurrence.entity) == ("X4", "B")


def test_adding_an_aircraft_never_lowers_the_severity(tmp_path):
    chance, rows = random.Random(10), []
    for number in range(1500):
        shared = {"occurrence_category": chance.choice(["MAC", "RE", "GCOL", "RI"])} | stopped_at(chance.randint(1, 7))
        fleet = [cells(chance, AIRCRAFT) for _ in range(chance.randint(2, 4))]
        fewer = [each for each in fleet if each is not fleet[number % len(fleet)]]
        for name, aircraft in (("fewer", fewer), ("more", fleet)):
            rows += [shared | each | {"id": f"{name}{number}", "barrier_8": "n/a"} for each in aircraft]
    found, raised = scored(tmp_path, *rows), 0
    assert len(found) == 3000
    for fewer, more in zip(found[::2], found[1::2], strict=True):
        before, after = ("?EIMSX".index(row["severity"] or "?") for row in (fewer, more))
        assert after >= before, more["id"]
        if fewer["colour"] in ("red", "yellow"):
            assert float(more["numerical_equivalent"]) >= float(fewer["numerical_equivalent"]), more["id"]
        raised += after > before
    assert raised > 100


def test_no_fault_goes_unsaid_and_the_terminal_stays_short(tmp_path):
    assessment = assessed(tmp_path, *messy_rows(random.Random(2), 2000), settings=TABLES)
    for each in assessment.scored:
        said = [*each.reasons, *(found.text for found in each.findings)]
        assert all(fault.text in said for fault in each.occurrence.faults)
        assert each.score or each.reasons
    assert ercs.overview(assessment).total.count == len(assessment.scored)
    assert len(list(show.terminal_summary(assessment))[-2].rows) <= 13


@pytest.mark.slow
def test_the_summary_shows_what_the_counts_would_hide(tmp_path):
    rows = [
        {"reported_score": "X1", "date": "soon"},
        {"reported_score": "E9"},
        AIRLINER | BROKEN,
        SMALL | FOUR | {"cargo": "yes"},
        {"reported_score": "X0", "date": "2052-01-01"},
    ]
    assessment = assessed(tmp_path, *rows)
    overview = ercs.overview(assessment)
    text = show.headline(assessment, overview)._repr_html_()
    assert "those of severity X or S: 1." in text and "could be X or S, as a size is unknown: 1." in text
    assert "no key risk area carry 100.0%" in text
    assert "≥\u00a0100,000" in show.entities(assessment)._repr_html_()
    assert "Taken as reported, and unchecked: 1." in show.low_risk_summary(assessment.results["A", 2025])._repr_html_()
    assert "dated 2052 come after the year reported on" in cli("check", tmp_path / "aviation.toml").out
    assert (
        cli(
            "study",
            "aviation_risk",
            tmp_path / "aviation.toml",
            "--out",
            tmp_path / "s",
            "--format",
            "html",
            "--renderer",
            "builtin",
        ).status
        == 0
    )
    text = html_text(tmp_path / "s/report.html")
    assert "no key risk area carry 100.0%" in text and "Scores here that have a finding" in text


def test_a_year_with_no_occurrences_is_no_good_news(tmp_path):
    assessment = assessed(tmp_path, {"date": "2024-01-01"})
    overview = ercs.overview(assessment)
    assert "is no sign of safety" in show.headline(assessment, overview)._repr_html_()
    assert "There are none in 2025" in show.trend(assessment, overview)._repr_html_()
    assert "there are none in 2025" in cli("check", tmp_path / "aviation.toml").out


@pytest.mark.parametrize("folder", ["runs-0.1.0/aviation", "run-format-1"])
def test_the_superseded_method_gives_the_cells_that_it_wrote(folder):
    with superseded.method_of("0.1.0"):
        records = aviation_records(ercs.assess(load_cycle(CASES / folder / "inputs/cycle.toml").aviation))
    for name in ("ercs_occurrences", "ercs_working"):
        written = (CASES / folder / f"results/{name}.csv").read_text(encoding="utf-8")
        kept = written.partition("\n")[0].count(",")  # Its last column is wording.
        found, expected = ([row[:kept] for row in csv.reader(io.StringIO(x))] for x in (to_csv(records[name]), written))
        assert found == expected
