import datetime
from fractions import Fraction as F

import pytest

from safetybook import rail
from safetybook.inputs.cycle import load_cycle
from safetybook.rail.data import Accident, Supplied
from support import ROOT, cli, edit, entity, html_text, network, rows_of, run, small_cycle

MILLION = 10**6


def found(*entities):
    return [(each.kind, each.entity, each.years, str(each.text)) for each in rail.assess(network(*entities)).findings]


def test_the_known_european_faults_are_found_among_few_others():
    findings = rail.assess(load_cycle(ROOT / "params/europe-2026.toml").rail).findings
    seen = {(each.kind, each.entity, each.years) for each in findings}
    assert "178,200,000 to 345,500,000" in str(findings[0].text)
    assert {("jump", "CZ", (2023,)), ("parts", "IT", (2019,)), ("parts", "CH", (2021,)), ("gap", "CZ", (2014,))} <= seen
    assert sum(kind == "parts" and years == (2023,) for kind, _, years in seen) == 9
    assert len(findings) <= 20


def test_clean_data_has_no_findings():
    assert found(entity()) == []


TWO_ACCIDENTS = [Accident(name, datetime.date(2020, 1, 1), {"killed_employees": F(1)}) for name in "ab"]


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
        (entity("Total"), "name", tuple(range(2012, 2025)), "looks like a total"),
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


def test_a_finding_stands_beside_its_verdict_and_alters_no_figure(tmp_path):
    cycle = small_cycle(tmp_path)
    edit(tmp_path / "observations.csv", "2025,1000000", "2025,2000000")
    assert "Grave warning: A, 2025: train_km jumps" in cli("check", cycle).out
    assert run(cycle, tmp_path / "run").status == 0
    text = html_text(tmp_path / "run/report.html")
    assert "Data quality ⚑2025: train_km jumps from 1,000,000 to 2,000,000" in text[text.index("2 Employees · A") :]
    assert "These verdicts rest on a doubtful figure: A." in text
    assert float(rows_of(tmp_path / "run/results/rail_indicators.csv")[2]["obs"]) == 9 / 2e6
