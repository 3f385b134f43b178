import csv
import io
import re
import shutil
from collections import Counter

import pytest

from support import ROOT, SHARED, cli, html_text, pdf_text, rows_of, run, scored, small_cycle

MADE_UP = """[aviation.conversion]
source = "a test"
rat = { A = 1, B = 2, C = 3, E = 4 }
arms = { effective = 9, limited = 8, minimal = 7, not_effective = 0 }
"""
AIRLINER = {"occurrence_category": "MAC", "mass_kg": 70000}
# Barrier 5 stops it, and 6 and 7 remain: 3 + 1 + 1 = 5, so barrier score 3.
BARRIERS = {"barrier_5": "Stopped", "barrier_6": "Remaining Known", "barrier_7": "remaining_assumed"}
BRAZIL = SHARED / "data/brazil-occurrences-2007-2022.csv"


@pytest.mark.parametrize(
    ("aircraft", "loss"),
    [
        ({"loss_of_life": "1", "high_risk_area": "yes"}, "over_100"),
        ({"high_risk_area": "yes", "certified": "no"}, "over_100"),
        ({"certified": "nu", "passenger_capacity": 200}, "over_100"),
        ({"certified": "nu", "passenger_capacity": 19}, "1"),
        ({"certified": "nu", "mass_kg": 5701}, "20_to_100"),
        ({"passenger_capacity": 19, "mass_kg": 57000}, "2_to_19"),
        ({"passenger_capacity": 19, "mass_kg": 57001}, "over_100"),
        ({"passenger_capacity": 19, "mass_kg": 57001, "cargo": "no"}, "2_to_19"),
        ({"passenger_capacity": 19, "mass_kg": 8000, "cargo": "yes"}, "20_to_100"),
        ({"passenger_capacity": 4, "mass_group": "27001-272000"}, "over_100"),
        ({"passenger_capacity": 4, "mass_group": "large"}, "over_100"),
        ({"passenger_capacity": 4, "mass_group": "5701-27000"}, "2_to_19"),
        ({"passenger_capacity": 20}, "20_to_100"),
        ({"passenger_capacity": 100}, "20_to_100"),
        ({"passenger_capacity": 101}, "over_100"),
        ({"passenger_capacity": 0, "mass_kg": 5700}, "2_to_19"),
        ({"mass_kg": 5701}, "20_to_100"),
        ({"mass_kg": 27000}, "20_to_100"),
        ({"mass_kg": 27001}, "over_100"),
        ({"mass_kg": 0}, ""),
        ({"mass_group": "0-2 250 Kg"}, "2_to_19"),
        ({"mass_group": "2 251 to 5 700 Kg"}, "2_to_19"),
        ({"mass_group": "5701-27000"}, "20_to_100"),
        ({"mass_group": "> 272 000 Kg"}, "over_100"),
        ({"mass_group": "Medium"}, "20_to_100"),
        ({"mass_group": "> 5700"}, "20_to_100"),
        ({"loss_of_life": "Între 20 şi 100 de decese posibile"}, "20_to_100"),
    ],
)
def test_the_loss_of_life_is_the_gravest_that_applies(tmp_path, aircraft, loss):
    (row,) = scored(tmp_path, aircraft)
    assert (row["loss_of_life"], row["status"]) == (loss, "pending")


def test_mass_thresholds_and_categories_are_settings(tmp_path):
    settings = 'small_aircraft_kg = 8618\ncategories = { LOC-G = "excursion", MAC = "manual" }'
    rows = scored(tmp_path, {"occurrence_category": "loc-g", "mass_kg": 8000}, AIRLINER, settings=settings)
    assert [row["severity"] for row in rows] == ["M", ""]


@pytest.mark.parametrize(
    ("categories", "area"),
    [
        ("RE, LOC-G", "excursion"),
        ("GCOL; [RAMP]", "ground_damage"),
        ("ATM/CNS, RI", "collision_on_runway"),
        ("CFIT: Controlled flight into or toward terrain", "terrain_collision"),
        ("RE LOC-I", ""),
        ("RE - LOC-I", ""),
        ("RE (excursion) / CFIT (terrain)", ""),
        ("RE: Runway excursion CFIT: Terrain", ""),
        ("RE - Runway excursion", "excursion"),
        ("BIRD", ""),
        ("Runway excursion", "excursion"),
        ("RUNWAY EXCURSION (RE)", "excursion"),
        ("Taxiway excursion", ""),
        ("Loss of control - inflight", "aircraft_upset"),
        ("Loss of control – ground", ""),
        ("Fire/smoke (non-impact)", "fire_smoke_pressurisation"),
        ("Fire/smoke (post-impact)", ""),
        ("Airprox/TCAS alert/loss of separation/near midair collisions/midair collisions", "airborne_collision"),
        ("MAC: Airprox/ACAS alert/loss of separation/(near) midair collisions", "airborne_collision"),
        ("Birdstrike, Runway incursion - vehicle, aircraft or person", "collision_on_runway"),
        ("Collision with obstacle(s) during take-off and landing", "obstacle_collision"),
        ("Controlled flight into or toward terrain; Ground handling", ""),
        ("Fire, smoke and pressurisation", "fire_smoke_pressurisation"),
        ("BIRD, Incendiu, fum şi presurizare", "fire_smoke_pressurisation"),
        ("Ie?ire de pe pistă", "excursion"),
        ("other_injuries", "other_injuries"),
        ("GCOL, Coliziune în aer", ""),
    ],
)
def test_categories_convert_when_they_lead_to_one_area(tmp_path, categories, area):
    assert scored(tmp_path, {"occurrence_category": categories})[0]["key_risk_area"] == area


@pytest.mark.parametrize(
    ("given", "score", "route", "status"),
    [
        (BARRIERS | {"rat_overall": "A", "reported_score": "E9"}, "X3", "barriers", "scored"),
        ({"rat_overall": "B", "arms_index": 50}, "X2", "rat", "scored"),
        ({"rat_overall": "D", "arms_index": 50}, "X9", "arms", "scored"),
        ({"arms_index": 2500, "reported_score": "E9"}, "X0", "arms", "scored"),
        ({"arms_index": 1, "arms_effectiveness": "Minimal"}, "X7", "arms", "scored"),
        ({"reported_score": "m4"}, "M4", "reported", "scored"),
        (BARRIERS | {"reviewed_score": "X3"}, "X3", "reviewed", "scored"),
        (BARRIERS | {"reviewed_score": "S3", "review_reason": "Why"}, "S3", "reviewed", "scored"),
        (BARRIERS | {"reviewed_score": "S3"}, "X3", "barriers", "scored"),
        ({"key_risk_area": "none", "occurrence_category": ""}, "A", "no_accident", "scored"),
        ({"rat_overall": "D"}, "", "", "pending"),
        ({"rat_ground": "A"}, "", "", "pending"),
        ({"rat_overall": "A", "atm_specific": "true"}, "", "", "pending"),
        ({"arms_index": 1}, "", "", "pending"),
        ({"arms_index": 75, "arms_effectiveness": "limited"}, "", "", "pending"),
        ({"arms_index": 50, "arms_effectiveness": "limited"}, "", "arms", "invalid"),
        ({f"barrier_{n}": "n/a" for n in range(1, 9)}, "", "", "pending"),
        (BARRIERS | {"barrier_6": "N/A"}, "X2", "barriers", "scored"),
    ],
)
def test_routes_and_their_precedence(tmp_path, given, score, route, status):
    (row,) = scored(tmp_path, AIRLINER | given, settings=MADE_UP)
    assert (row["score"], row["route"], row["status"]) == (score, route, status)
    assert row["reason"] or status == "scored"


def test_the_missing_figures_are_never_guessed(tmp_path):
    rat, arms = scored(tmp_path, AIRLINER | {"rat_overall": "A"}, AIRLINER | {"arms_index": 4})
    assert [(row["severity"], row["score"], row["numerical_equivalent"]) for row in (rat, arms)] == [("X", "", "0")] * 2
    assert "[aviation.conversion]" in rat["reason"]
    assert "arms.limited" in arms["reason"]


def test_an_invalid_occurrence_keeps_its_row_and_stops_no_other(tmp_path):
    faults = [{"barrier_6": "broken"}, {"mass_kg": -1}]
    *bad, good = scored(tmp_path, *(AIRLINER | BARRIERS | fault for fault in [*faults, {}]))
    assert (good["score"], good["colour"], good["numerical_equivalent"]) == ("X3", "yellow", "1000")
    for number, (row, fault) in enumerate(zip(bad, faults, strict=True), 2):
        assert (row["status"], row["key_risk_area"], row["score"]) == ("invalid", "airborne_collision", "")
        assert f"occurrences.csv, row {number}, column {next(iter(fault))}" in row["reason"]
    assert cli("assess", tmp_path / "aviation.toml", "--out", tmp_path / "out").status == 0
    assert rows_of(tmp_path / "out/results/ercs_occurrences.csv") == [*bad, good]
    assert cli("check", tmp_path / "aviation.toml").out.count("Invalid occurrence") == 2


def test_several_aircraft_count_once_at_the_largest(tmp_path):
    small = {"id": "007", "occurrence_category": "MAC", "passenger_capacity": 3} | BARRIERS
    (row,) = scored(tmp_path, small, {"id": "007", "entity": "NA", "passenger_capacity": 150})
    assert (row["id"], row["entity"], row["score"]) == ("007", "NA", "X3")


def test_an_id_reused_in_another_year_hides_neither_occurrence(tmp_path):
    rows = scored(tmp_path, {"id": "1", "date": "2024-01-03"}, {"id": "1", "reported_score": "X0"})
    assert [(row["date"], row["score"]) for row in rows] == [("2024-01-03", ""), ("2025-03-14", "X0")]
    assert all("used in several years (2024, 2025)" in row["reason"] for row in rows)


def test_odd_ids_and_long_narratives_are_occurrences_like_any_other(tmp_path):
    story = "Bird strike.\nCrew, tower, ops, fire service, and police informed."
    rows = scored(tmp_path, {"id": "#101", "title": story}, {"id": "#102"}, {"id": "*A"})
    assert [row["id"] for row in rows] == ["#101", "#102", "*A"]


def test_a_mass_group_in_another_unit_is_not_taken_for_kilograms(tmp_path):
    assert scored(tmp_path, {"mass_group": "over 41000 lb"})[0]["status"] == "invalid"


def test_an_unreadable_file_is_refused(tmp_path):
    (tmp_path / "bad.csv").write_text("id,entity\n1,A\n")
    done = cli("ercs", tmp_path / "bad.csv")
    assert (done.status, "'date' is missing" in done.err, done.out) == (2, True, "")


@pytest.mark.skipif(not BRAZIL.exists(), reason="the Brazilian file may not be shipped, and is not here")
def test_the_brazilian_export_is_read_as_it_stands():
    done = cli("ercs", BRAZIL, "--cycle", ROOT / "docs/examples/brazil-cenipa.toml")
    rows = {row["id"]: row for row in csv.DictReader(io.StringIO(done.out))}
    assert Counter(row["status"] for row in rows.values()) == {"pending": 8435}
    # A runway incursion between aircraft of 11 and 153 seats, and a ground collision with 0 seats and 9,752 kg.
    assert [rows["81116"][key] for key in ("date", "entity", "severity")] == ["2022-10-24", "REGULAR", "X"]
    assert [rows["81876"][key] for key in ("date", "loss_of_life", "severity")] == ["2022-12-02", "20_to_100", "M"]
    with BRAZIL.open(encoding="latin-1", newline="") as file:
        sizes = [
            (x["codigo_ocorrencia"], x["aeronave_pmd"], x["aeronave_assentos"])
            for x in csv.DictReader(file, delimiter=";")
        ]
    heavy = [
        name for name, kg, n in sizes if kg.isdigit() and n.isdigit() and int(kg) > max(27000, 3000 * int(n)) and int(n)
    ]
    assert len(heavy) > 100
    assert {rows[name]["loss_of_life"] for name in heavy} == {"over_100"}
    assert rows["81156"]["entity"] == "TÁXI AÉREO"


@pytest.mark.slow
def test_a_cycle_with_both_sections_gives_one_report_with_two_parts(tmp_path):
    cycle = small_cycle(tmp_path)
    shutil.copy(ROOT / "data/fictional-aviation/occurrences.csv", tmp_path)
    cycle.write_text(f'{cycle.read_text()}[aviation]\nyears = [2025]\noccurrences = "occurrences.csv"\n{MADE_UP}')
    done = run(cycle, tmp_path / "run", formats="html,pdf")
    assert done.status == 0, done.err
    for text in (html_text(tmp_path / "run/report.html"), pdf_text(tmp_path / "run/report.pdf")):
        assert text.rindex("The railway method") < text.rindex("Aviation risk: summary")
        assert re.search(r"● \(?○\)? \(?○\)? – 5 3 ▲ X3 1,000", " ".join(text.split()))  # 3 + 1 + 1
        assert "The review changed X2 to M2." in text
        assert "More than one barrier is stopped" in text
    assert len(rows_of(tmp_path / "run/results/ercs_working.csv")) == 28


def test_the_fictional_example_takes_every_route(tmp_path):
    done = cli("assess", ROOT / "params/fictional-aviation.toml", "--out", tmp_path)
    rows = rows_of(tmp_path / "results/ercs_occurrences.csv")
    assert {row["route"] for row in rows} == {"barriers", "rat", "arms", "reviewed", "reported", "no_accident", ""}
    assert {row["status"] for row in rows} == {"scored", "pending", "invalid"}
    assert "made-up values" in done.out
