import datetime
from dataclasses import replace
from fractions import Fraction as F

import pytest

from safetybook import rail
from safetybook.exhibits.rail.terms import doubted
from safetybook.exhibits.rail.working import indicator_working
from safetybook.inputs.loading import load_cycle
from safetybook.rail.law.data import Accident, Recorded, Supplied
from support import (
    ROOT,
    cli,
    edit,
    entity,
    europe_without_passenger_train_km,
    html_text,
    network,
    rows_of,
    run,
    small_cycle,
)

MILLION = 10**6


def found(*entities):
    return [(each.kind, each.entity, each.years, str(each.text)) for each in rail.assess(network(*entities)).findings]


def test_the_known_european_faults_are_found_among_few_others(tmp_path):
    findings = rail.assess(load_cycle(europe_without_passenger_train_km(tmp_path)).rail).findings
    seen = {(each.kind, each.entity, each.years) for each in findings}
    assert "178,200,000 to 345,500,000" in str(findings[0].text)
    assert {("jump", "CZ", (2023,)), ("parts", "IT", (2019,)), ("parts", "CH", (2021,)), ("gap", "CZ", (2014,))} <= seen
    assert sum(kind == "parts" and years == (2023,) for kind, _, years in seen) == 9
    assert len(findings) <= 21


def test_european_passenger_train_km_is_complete_for_16_countries_and_doubted_for_one():
    europe = load_cycle(ROOT / "params/europe-2026.toml").rail
    years = range(2012, 2025)
    assert sum(all("passenger_train_km" in x.figures[y] for y in years) for x in europe.entities.values()) == 16
    assert europe.entities["AT"].figures[2024]["passenger_train_km"] == 138_522_866  # Eurostat: 138522.866 thousand.
    assert {each.entity for each in rail.assess(europe).findings if each.kind == "passenger_share"} == {"CH"}


def test_clean_data_has_no_findings():
    assert found(entity()) == []


TWO_ACCIDENTS = [Accident(name, datetime.date(2020, 1, 1), {"killed_employees": F(1)}) for name in "ab"]
UNSPLIT = Accident("c", datetime.date(2013, 1, 1), {"killed_total": F(1)})


@pytest.mark.parametrize(
    ("faulty", "kind", "years", "said"),
    [
        (entity(killed_total=[1] * 12 + [0]), "parts", (2024,), "add up to 1, but killed_total is 0"),
        (entity(passenger_train_km=[MILLION] * 12 + [MILLION + 1]), "passenger_share", (2024,), "1,000,001"),
        (entity(train_km=[MILLION] * 11 + [2 * MILLION] * 2), "jump", (2023,), "apparent risk by 0.5"),
        (entity(train_km=[MILLION] * 5 + [1000] + [MILLION] * 7), "unit", (2017,), "is 1,000, where"),
        (entity(train_km=1000), "unit", tuple(range(2012, 2025)), "accidents_total is about 50,"),
        (entity(passenger_km=80), "unit", tuple(range(2012, 2025)), "passenger_km ÷ train_km"),
        (entity(supplied=[Supplied("nrv", "2", 2020, F("9.1"), "x")]), "unit", (2020,), "is 9.1 FWSI"),
        (entity(years=12), "gap", (2024,), "no row for 2024"),
        (entity(accidents=TWO_ACCIDENTS), "register", (2020,), "add up to 2, but killed_employees is 1"),
        (entity("Total"), "total", tuple(range(2012, 2025)), "looks like a total"),
        (entity(accidents_total=[2] * 12 + [0]), "accidents", (2024,), "is 0, although there were casualties"),
        (entity(killed_employees=[12] * 12 + [0]), "zero", (2024,), "would be not assessed instead of acceptable"),
        (entity(accidents=[UNSPLIT]), "unattributed", (2013,), "1 of the killed_total of accident c"),
        (entity(supplied=[Supplied("nrv", "2", 2020, F(1, 1001), "x")]), "high_nrv", (2020,), "power of ten"),
    ],
)
def test_each_kind_of_fault_is_found_once(faulty, kind, years, said):
    ((found_kind, _, found_years, text),) = found(faulty)
    assert (found_kind, found_years, said in text) == (kind, years, True), text


def test_a_move_that_every_entity_shares_is_no_jump():
    halved = [MILLION] * 8 + [MILLION // 2] * 5
    assert found(*(entity(name, train_km=halved) for name in "ABCDE")) == []


def test_names_that_differ_only_in_case_or_spacing():
    findings = found(entity("CFR Marfă"), entity("cfr  marfa"), entity("CFM"))
    assert [(kind, name) for kind, name, *_ in findings] == [("name", "CFR Marfă"), ("name", "cfr  marfa")]


@pytest.mark.slow
def test_a_finding_stands_beside_its_verdict_and_alters_no_figure(tmp_path):
    cycle = small_cycle(tmp_path)
    edit(tmp_path / "observations.csv", "2025,1000000", "2025,2000000")
    assert "Grave warning: A, 2025: train_km jumps" in cli("check", cycle).out
    assert run(cycle, tmp_path / "run").status == 0
    text = html_text(tmp_path / "run/report.html")
    working = text.index("Employees (indicator 2) · A")
    assert "1 ⚑Data 2025: “train-km” jumps from 1,000,000 to 2,000,000" in text[:working]
    assert "Data quality: See “Findings about its data”: ⚑1." in text[working:]
    assert "These verdicts rest on a doubtful figure: A." in text
    assert float(rows_of(tmp_path / "run/results/rail_indicators.csv")[2]["obs"]) == 9 / 2e6


def grave(*entities, **options):
    return [str(each.text) for each in rail.assess(network(*entities, **options)).findings if each.grave]


def test_doubts_that_matter_only_together_are_grave():
    # On the parts, 2023 and 2024 have 3 deaths: the MWA of 1, 1, 1, 3, 3 is 21/13, over the limit of 1.2.
    # Either alone passes: by the latest OBS, or with an MWA of 19/17.
    totals = {"killed_total": 1, "injured_total": 0, "accidents_total": [20] * 12 + [40]}
    texts = grave(entity(killed_employees=[1] * 11 + [3, 3], injured_employees=None, **totals))
    assert ["indicator 6 in the assessment of 2026 would be possible deterioration" in text for text in texts] == [
        True,
        True,
    ]


def test_a_doubt_that_reaches_another_entity_through_the_cst_is_grave():
    # The pool has 2 deaths on a million train-km, so B is held to 20 per million. On A's parts it has 201.
    large = entity("A", train_km=999_000, killed_total=1, injured_total=0, killed_employees=200)
    small = entity("B", train_km=1000, killed_total=1, injured_total=0, accidents_total=1)
    assert any(
        "for B, indicator 6 in the assessment of 2026 would be acceptable instead of possible" in x
        for x in grave(large, small)
    )


def test_the_verdict_that_another_entitys_doubt_would_change_is_flagged_without_naming_that_entity():
    large = entity("Alfa", train_km=999_000, killed_total=1, injured_total=0, killed_employees=200)
    small = entity("Beta", train_km=1000, killed_total=1, injured_total=0, accidents_total=1)
    result = rail.assess(network(large, small)).results["Beta", 2026]
    case = replace(result.case, findings=())  # Beta's own rate is so high that it is doubted too.
    assert [code for code, each in result.indicators.items() if doubted(case, each)] == ["6"]
    notice = " ".join(repr(indicator_working(case, result.indicators["6"], private=True)).split())
    assert ("A doubtful figure of another entity" in notice, "Alfa" in notice) == (True, False)


def test_a_recorded_pass_that_todays_data_denies_is_grave_if_the_verdict_rests_on_it():
    history = {(year, "2"): Recorded(passed=True) for year in (2024, 2025)}
    texts = grave(entity(killed_employees=[1] * 6 + [3] * 7, history=history))
    assert ["would be possible deterioration instead of acceptable" in text for text in texts] == [True, True]


def issued(nrv, cst, year=2025):
    return {(year, "2"): Recorded(True, False, F(nrv) / MILLION, F(cst) / MILLION)}


def supplied(kind, year):
    return [Supplied(kind, "2", year, F(2, MILLION), "a test")]


@pytest.mark.parametrize(
    ("railway", "options", "kinds"),
    [
        (entity(history=issued(1, 1)), {}, []),
        (entity(history=issued("0.999999999999999", 1)), {}, []),
        (entity(history=issued(1, 3)), {}, ["issued_cst"]),
        (entity(history=issued("0.99", 1)), {}, ["issued_nrv"]),
        (entity(history=issued(3, 3, year=2019)), {}, []),
        (entity(history=issued(1, 1), supplied=supplied("nrv", 2026)), {}, ["adopted"]),  # 2 is not the computed 1.
        (entity(history=issued(1, 1), supplied=supplied("nrv", 2025)), {}, ["issued_cst", "issued_nrv"]),
        (entity(history=issued(1, 1)), {"supplied": supplied("cst", 2026)}, ["adopted"]),
        (entity(history=issued(3, 1)), {"supplied": supplied("cst", 2026)}, ["issued_nrv"]),
    ],
)
def test_a_value_that_differs_from_the_issued_one_is_found_unless_something_explains_it(railway, options, kinds):
    assert [each.kind for each in rail.assess(network(railway, **options)).findings] == kinds
