"""Ordinary incomplete data must not acquit. The right results are those given with the cases."""

import shutil

import pytest

import safetybook as sb
from support import ROOT, cli, edit, europe_without_passenger_train_km, html_text, rows_of, run


@pytest.fixture
def cases(tmp_path):
    return shutil.copytree(ROOT / "tests/cases/false-comfort", tmp_path / "cases")


def assess(cycle, out=None):
    out = out or cycle.parent / "out"
    done = cli("assess", cycle, "--out", out)
    assert done.status == 0, done.err
    rows = {(row["entity"], row["indicator"]): row for row in rows_of(out / "results/rail_indicators.csv")}
    return " ".join((done.err + done.out).split()), rows, rows_of(out / "results/rail_findings.csv")


def test_a_partial_register_excludes_nothing(cases):
    said, rows, _ = assess(cases / "partial-register/cycle.toml")
    row = rows["Alfa", "3.1"]
    assert float(row["mwa"]) == pytest.approx(5e-7)
    assert (row["excluded_accident"], row["verdict"], row["provisional"]) == ("", "possible_deterioration", "true")
    assert "Details of the worst accidents" in said


def test_a_revised_reference_year_is_grave_with_both_values_and_verdicts(cases):
    folder = cases / "revised-reference-year"
    assess(folder / "2027.toml", folder / "2027")
    said, rows, findings = assess(folder / "2028.toml")
    assert (rows["Alfa", "2"]["verdict"], {row["grave"] for row in findings}) == ("acceptable", {"true"})
    assert (
        "NRV of indicator 2 was issued as 75.5274 × 10⁻⁹ in the assessment of 2027, but is now 283.3333 × 10⁻⁹" in said
    )
    assert "Under the issued values the verdict is possible deterioration; under today's, acceptable" in said


@pytest.mark.slow
def test_a_total_below_its_parts_is_grave_and_run_says_so_every_time(cases):
    cycle, text = (
        cases / "total-below-parts/cycle.toml",
        "indicator 6 in the assessment of 2027 would be possible deterioration",
    )
    said, _, (finding,) = assess(cycle)
    assert (finding["grave"], text in said) == ("true", True)
    assert [text in run(cycle, cases / "run").err for _ in range(2)] == [True, True]
    assert "✓ Acceptable⚑" in html_text(cases / "run/report.html")


@pytest.mark.parametrize("name", ["Total pe țară", "TOTAL", "Grand total", "Итого", "Всего по стране"])
def test_a_total_row_is_set_aside_with_a_note(cases, name):
    path = cases / "total-row/observations.csv"
    path.write_text(path.read_text(encoding="utf-8").replace("Total pe țară", name), encoding="utf-8")
    said, rows, findings = assess(cases / "total-row/cycle.toml")
    assert ({entity for entity, _ in rows}, findings) == ({"Alfa", "Beta"}, [])
    assert float(rows["Alfa", "2"]["cst"]) == pytest.approx(1.1 / 3e6)
    assert f"“{name}” is the sum of the other entities" in said


@pytest.mark.parametrize(("old", "new"), [("Total pe țară", "Moldova"), ("6000000,6,1", "6000000,7,1")])
def test_a_row_with_only_the_name_or_only_the_sum_stays_with_a_grave_finding(cases, old, new):
    path = cases / "total-row/observations.csv"
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    _, rows, findings = assess(cases / "total-row/cycle.toml")
    assert (len(rows), [(row["kind"], row["grave"]) for row in findings]) == (3 * 8, [("total", "true")])


def test_dashes_are_asked_about_until_the_table_says_that_they_mean_zero(cases):
    cycle = cases / "dashes/cycle.toml"
    said, _, _ = assess(cycle)
    assert all(part in said for part in ("5 ○ Not assessed", "Do they mean 0?", "Figures: killed_passengers"))
    assert "Warnings: 1." in cli("check", cycle).out
    edit(cycle, '"observations.csv"', '{ file = "observations.csv", zero = ["-"] }')
    edit(cycle.with_name("observations.csv"), ",-,", ",–,")
    said, rows, findings = assess(cycle)
    assert (float(rows["Alfa", "1.2"]["obs"]), findings) == (pytest.approx(0.9 / 9e7), [])


@pytest.mark.parametrize(("kind", "name"), [("cst", "CST"), ("european_average", "average")])
def test_a_value_supplied_for_the_old_reference_set_is_listed_for_review(cases, kind, name):
    edit(cases / "old-target/reference_values.csv", "cst", kind)
    assert f"A review of a supplied {name}" in assess(cases / "old-target/cycle.toml")[0]


def test_an_nrv_typed_as_printed_is_not_used(cases):
    row = assess(cases / "printed-units/cycle.toml")[1]["Alfa", "2"]
    assert (row["verdict"], "× 10⁻⁹" in row["reason"]) == ("not_assessed", True)


def test_the_european_watch_list(tmp_path):
    said = " ".join(cli("assess", europe_without_passenger_train_km(tmp_path), "--out", tmp_path).out.split())
    assert all(part in said for part in ("11 of the 128 acceptable indicators", "Greece (1.2"))
    rows = rows_of(tmp_path / "results/rail_indicators.csv")
    (greece,) = (row for row in rows if (row["entity"], row["year"], row["indicator"]) == ("EL", "2025", "1.2"))
    assert (greece["verdict"], greece["watch"]) == ("acceptable", "failed_step_2")


def test_a_failure_that_waits_for_accident_counts_is_not_hidden_among_the_unassessed(cases):
    edit(cases / "partial-register/observations.csv", "8,13", ",13")
    assert (
        "for step 4 are missing: Alfa (Level-crossing users (indicator 3.1"
        in assess(cases / "partial-register/cycle.toml")[0]
    )


def test_an_unknown_count_in_the_register_is_noted(cases):
    edit(cases / "partial-register/accidents.csv", ",,1", ",n/a,1")
    assert "count as none in the register (rows 2)" in assess(cases / "partial-register/cycle.toml")[0]


def test_the_api_shows_the_readers_notes(cases):
    with pytest.warns(UserWarning, match="set aside"):
        cycle = sb.load(cases / "total-row/cycle.toml")
    results = sb.assess(cycle)
    assert all("set aside" in x for x in (*cycle.notes, *results.notes, repr(cycle), results._repr_html_()))
    (cases / "few.csv").write_text("id,date,entity,weather\n1,2025-01-01,A,fog\n")
    with pytest.warns(UserWarning, match="weather"):
        assert "weather" in sb.score_occurrences(cases / "few.csv").attrs["notes"][0]
