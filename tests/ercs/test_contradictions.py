"""A contradiction, a stale approval or an old red never passes for low risk, or for settled."""

import csv
import datetime
import io
import re
import shutil
import tomllib

import pytest

import safetybook as sb
from safetybook.exhibits import aviation as show
from safetybook.inputs.aviation.classes import occurrence_class
from safetybook.message import Message
from support import ROOT, cli, contents, cover_up, edit, html_text, rows_of, run, scored

pytestmark = pytest.mark.filterwarnings("ignore::safetybook.errors.InputNote")
CASES = ROOT / "tests/cases/contradictions"
SIGNED = {"approved_by": "AB", "approved_on": "2025-06-01"}
ACCIDENT = {"occurrence_class": "accident"}


def stopped_at(stop):
    """With the later barriers remaining, stops 1 to 7 sum to 17, 12, 10, 7, 5, 2, 1: scores 9, 6, 5, 4, 3, 1, 1."""
    states = ["failed_known"] * (stop - 1) + ["stopped"] + ["remaining_known"] * (7 - stop) + ["not_applicable"]
    return {f"barrier_{number}": state for number, state in enumerate(states, 1)}


AIRLINER = {"key_risk_area": "airborne_collision", "loss_of_life": "over_100"}
X1, X3, X5 = (AIRLINER | stopped_at(stop) for stop in (7, 5, 3))
RUNWAY = {"key_risk_area": "collision_on_runway", "loss_of_life": "0"} | stopped_at(5)
REVIEW = {"reviewed_from": "X3", "reviewed_score": "X5", "review_reason": "Radar"}


def cycle(folder, *rows, settings=""):
    scored(folder, *rows, settings=settings)
    return folder / "aviation.toml"


def outcome(folder, *rows):
    results = sb.assess(cycle(folder, *({"id": "a"} | row for row in rows)))
    (row,) = results.table("ercs_occurrences").fillna("").itertuples()
    return " ".join([row.score or row.status, *["approved"] * row.approved, *results.table("ercs_findings").kind])


def summary(path):
    return " ".join(repr(show.terminal_summary(sb.assess(path).aviation)).split())


def test_each_contradiction_gives_its_right_result():
    found = list(csv.DictReader(io.StringIO(cli("ercs", CASES / "occurrences.csv").out)))
    for row, right in zip(found, rows_of(CASES / "expected.csv"), strict=True):
        has_finding = right.pop("finding")
        assert {column: row[column] for column in right} == right
        assert not has_finding or bool(row["reason"]) == (has_finding == "yes"), row
    assert "would give E3, but the aircraft's size or the place gives X3" in found[0]["reason"]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (RUNWAY | {"mass_kg": 5701}, "S3 loss_overruled"),
        (RUNWAY | {"certified": "no", "passenger_capacity": 2}, "I3 loss_overruled"),
        (RUNWAY | {"mass_group": "> 5700"}, "S3 loss_overruled"),
        (RUNWAY, "E3"),
        (RUNWAY | {"key_risk_area": "", "occurrence_category": "RAMP", "passenger_capacity": 180}, "E3"),
        (RUNWAY | {"key_risk_area": "security", "high_risk_area": "yes"}, "E3"),
        (RUNWAY | {"key_risk_area": "excursion", "loss_of_life": "20_to_100", "passenger_capacity": 180}, "S3"),
        (RUNWAY | {"passenger_capacity": 180, "reviewed_score": "E3"}, "X3 loss_overruled review_without_reason"),
        (ACCIDENT | {"reported_score": "A"}, "pending"),
        (ACCIDENT | {"reviewed_score": "A", "review_reason": "Why"}, "pending"),
        (ACCIDENT | X1 | {"reviewed_score": "A", "review_reason": "Why"}, "X1 accident_of_severity_a"),
        (ACCIDENT | {"key_risk_area": "none", "reported_score": "X1"}, "X1 area_none_contradicted"),
        (ACCIDENT | X3 | REVIEW, "X5 approved green_accident"),
        (X5 | {"deaths": 1}, "X5 casualties_without_accident"),
        (X1 | {"serious_injuries": 2, "occurrence_class": "incident"}, "X1 casualties_without_accident"),
        (X1 | ACCIDENT | {"deaths": "many"}, "X1 unreadable"),
        (X3 | REVIEW, "X5 approved"),
        (X5 | REVIEW, "X5 approved"),
        (X1 | REVIEW | SIGNED, "X1 stale_review"),
        (AIRLINER | stopped_at(1) | REVIEW, "X5 stale_review"),
        (AIRLINER | REVIEW, "X5 stale_review"),
        (X3 | REVIEW | {"reviewed_from": "X33"}, "X3 unreadable stale_review"),
        (X3 | REVIEW | {"approved_score": "X3"}, "X5 stale_approval"),
        (X3 | SIGNED | {"approved_score": "x 3"}, "X3 approved"),
        (X5 | SIGNED | {"approved_score": "X3"}, "X5 stale_approval"),
        (X3 | SIGNED | {"approved_score": "yes"}, "X3 unreadable"),
        (X3 | {"approved_score": "X3"}, "X3"),
        (X3 | REVIEW | SIGNED | {"approved_on": "2199-01-01"}, "X5 approval_after_report"),
    ],
)
def test_what_stands(tmp_path, row, expected):
    assert outcome(tmp_path, row) == expected


def test_rows_of_one_id_cannot_lend_each_other_an_approval(tmp_path):
    first, later = X3 | SIGNED | {"approved_score": "X5"}, SIGNED | {"approved_on": "2025-07-01"}
    assert outcome(tmp_path, first, later) == "X3 stale_approval"
    assert outcome(tmp_path, first, later | {"approved_score": "X3"}) == "X3 approved"
    assert outcome(tmp_path, SIGNED | {"approved_score": "X3"}, first) == "X3 rows_disagree"


@pytest.mark.parametrize(
    ("kind", "cells"),
    [
        ("accident", "100 - Accident|100|Accident (100)|Accident aviatic|Fatal accident|Non-fatal accident|Aksident"),
        ("accident", "ACCIDENT DE AVIAȚIE|Accident mortal|Aksident ajror|Aksidenti|Aircraft accident|1. Accident"),
        ("serious_incident", "200: Serious incident|serious_incident|Incident aviatic grav|Incident serioz"),
        ("serious_incident", "Incident i rëndë|Serious aviation incident"),
        ("incident", "300 - Incident|301 - Major incident|Significant incident|Incident de aviație|Incidenti"),
        ("other", "400 - Occurrence without safety effect|Observation|other"),
        ("unknown", "500 - Not determined|Necunoscută|E panjohur"),
        (None, "Near accident|Non-accident|Accident / incident|300 - Accident|Grad II|Not serious incident|7"),
    ],
)
def test_classes_in_three_languages(kind, cells):
    found = {cell: None if isinstance(x := occurrence_class(cell), Message) else x for cell in cells.split("|")}
    assert found == dict.fromkeys(found, kind)


def test_an_unknown_class_is_named_with_its_count_and_a_line_that_maps_it(tmp_path):
    path = cycle(tmp_path, *[X3 | {"occurrence_class": 'Grad "II"'}] * 5)
    (note,) = sb.assess(path).notes
    assert ("Rows with it: 5." in note, "unknown class 5" in summary(path)) == (True, True)
    line = re.search(r"values\..* = \"accident\"", note)[0]
    edit(path, 'occurrences = "occurrences.csv"', f'[aviation.occurrences]\nfile = "occurrences.csv"\n{line}')
    assert (sb.check(path), "accident 5" in summary(path)) == ([], True)


def test_a_green_accident_leads_the_greens_in_the_queue(tmp_path):
    path = cycle(tmp_path, X5, ACCIDENT | {"reported_score": "E9"}, X3)
    assert list(sb.assess(path).table("ercs_queue").score) == ["X3", "E9", "X5"]


def test_the_summary_counts_approvals_that_name_no_score_and_lists_lowered_colours(tmp_path):
    bare = {"reviewed_score": "X4", "review_reason": "Same colour"}
    text = summary(cycle(tmp_path, X3 | SIGNED, X3 | SIGNED | {"approved_score": "X3"}, X3 | REVIEW, X3 | bare))
    lowered = text.partition("Reviews that lowered a colour")[2].partition("Approval,")[0]
    assert ("X3 ✓ X5 Radar" in lowered, "Same colour" in lowered, "pass unseen: 2." in text) == (True, False, True)


def test_many_warnings_of_a_kind_are_one_line(tmp_path):
    path = cycle(tmp_path, *({"reported_score": f"{n}C"} for n in range(370)), *[X1 | {"barrier_2": "stopped"}] * 9)
    findings, invalid = sb.check(path)
    assert all(x in findings for x in (": 370, such as '1' (pending, row 2, “0C”)", "'3'", "Write one such as M3"))
    assert ("'4'" in findings, "of one kind: 9" in invalid, "only one can be" in invalid) == (False, True, True)
    assert len(sb.assess(path).table("ercs_findings")) == 370


def test_a_month_counts_in_its_own_year(tmp_path):
    (tmp_path / "c.toml").write_text(f"[aviation]\nyears = [2024, 2025]\noccurrences = '{CASES / 'months.csv'}'")
    results = sb.assess(tmp_path / "c.toml")
    assert [(x.occurrence.id, x.occurrence.year) for x in results.aviation.scored] == [("2", 2024), ("3", 2025)]
    assert results.table("ercs_backlog").to_numpy().tolist() == [[2023, 0, 0, 1, 0]]


def test_an_export_with_no_ids_or_a_repeated_header_is_read_as_the_message_says(tmp_path):
    (tmp_path / "o.csv").write_text("date,entity,title,title,reported_score\n" + "2025-03-10,A,x,y,S2\n" * 2)
    text = '[aviation]\nyears = [2025]\n[aviation.occurrences]\nfile = "o.csv"\n'
    (tmp_path / "c.toml").write_text(text)
    said, cures = cli("check", tmp_path / "c.toml").err, ("number_rows = true", 'ignore = ["title"]')
    assert all(cure in said for cure in cures)
    (tmp_path / "c.toml").write_text(text + "\n".join(cures))
    assert list(sb.assess(tmp_path / "c.toml").table("ercs_occurrences").score) == ["S2", "S2"]


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    """Dated by --date alone, before one of its approvals."""
    folder = tmp_path_factory.mktemp("issued")
    old = {"date": "2019-05-05", "entity": "ZQOLD"}
    rows = [X1 | old | {"id": "ZQOLD1"}, X1 | old | {"id": "ZQOLD2"} | SIGNED, X3 | old | {"id": "ZQOLD3"}]
    rows += [AIRLINER | old | {"id": "ZQOLD4"}, X1 | SIGNED | old | {"id": "new", "date": "2020-01-01"}]
    rows += [X1 | SIGNED | {"id": "new", "approved_on": "2026-02-02"}]
    done = run(cycle(folder, *rows), folder / "run", "--date", "2026-02-01")
    assert done.status == 0, done.err
    return folder, done


@pytest.mark.slow
def test_old_reds_are_counted_by_year_and_are_not_archived(issued):
    folder, done = issued
    counts = [list(row.values()) for row in rows_of(folder / "run/results/ercs_backlog.csv")]
    assert counts == [["2019", "1", "1", "1", "0"], ["2020", "0", "0", "0", "0"]]
    text = html_text(folder / "run/report.html")
    assert all(x in text for x in ("earlier years that are still not approved: 1.", "2019 1 1 1 · No"))
    assert ("0 of earlier years" in text, "not approved: 1 of 2019" in done.err) == (False, True)
    assert [name for name, content in contents(folder / "run").items() if b"ZQOLD" in content] == []


@pytest.mark.slow
def test_an_approval_is_judged_by_the_date_of_its_report_for_ever(issued):
    folder, _ = issued
    assert datetime.date.today() > datetime.date(2026, 2, 2)
    assert rows_of(folder / "run/results/ercs_occurrences.csv")[0]["approved"] == "false"
    assert list(sb.assess(folder / "aviation.toml").table("ercs_occurrences").approved) == [True]
    assert sb.verify(folder / "run").differences == []


@pytest.mark.slow
def test_the_counts_of_old_years_last_until_the_register_is_read_again(issued, tmp_path):
    path = shutil.copytree(issued[0] / "run/inputs", tmp_path / "next") / "cycle.toml"
    edit(path, "years = [2025]", "years = [2026]")
    assert list(sb.assess(path).table("ercs_backlog").red) == [1, 0, 0]
    (entry,) = tomllib.loads(path.read_text(encoding="utf-8"))["aviation"]["occurrences"]
    (path.parent / entry["file"]).write_text("id,date,entity,reported_score\n1,2019-01-01,A,M3\n")
    assert sb.assess(path).table("ercs_backlog").to_numpy().tolist() == [[2019, 0, 0, 1, 0]]


@pytest.mark.slow
def test_an_old_red_cannot_be_dropped_from_the_results(issued, tmp_path):
    shutil.copytree(issued[0] / "run", tmp_path, dirs_exist_ok=True)
    edit(tmp_path / "results/ercs_backlog.csv", "2019,1", "2019,0")
    cover_up(tmp_path)
    assert any("2019: red is '0'" in line for line in sb.verify(tmp_path).differences)
