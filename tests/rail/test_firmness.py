import datetime
from fractions import Fraction as F

import pytest

from safetybook import rail
from safetybook.rail.firmness import consultations, margins
from safetybook.rail.law.data import Accident, Network
from support import MD, assessed, cli, entity, network, pdf_text, rows_of, run, small_cycle


def changes(railways):
    found = rail.alternatives(rail.assess(railways))
    return {(each.setting, each.value): [change.after.verdict for change in each.changes] for each in found}


def test_the_settings_of_r10_that_would_change_a_verdict(tmp_path):
    cli("assess", small_cycle(tmp_path), "--out", tmp_path / "out")
    (row,) = rows_of(tmp_path / "out/results/rail_readings.csv")  # 16 accidents: over 15, but within 18.
    assert list(row.values())[:8] == [
        "R10",
        "poisson_confidence",
        "0.99",
        "A",
        "2027",
        "2",
        "possible_deterioration",
        "acceptable",
    ]


def test_the_baseline_and_the_pooled_rate_are_tried():
    railway = entity("A", killed_employees=[1] * 6 + [3] * 7, accidents_total=[5] * 6 + [20] * 7)
    found = changes(network(railway, entity("B", accidents_total=0)))  # 20 against λ = 5, and against λ = 10.
    assert found["poisson_baseline", "reference"] == found["poisson_rate", "pooled"] == ["probable_deterioration"]
    assert found["poisson_confidence", F(9, 10)] == []


def test_the_other_setting_of_r8_is_tried():
    def accident(year, employees, passengers):
        casualties = {"killed_employees": F(employees), "killed_passengers": F(passengers)}
        return Accident(str(year), datetime.date(year, 1, 1), casualties)

    register = [accident(2013, 1, 30), accident(2024, 19, 0)]
    railway = entity(killed_employees=[1] * 11 + [2, 20], accidents_total=[20] * 12 + [40], accidents=register)
    assert assessed(railway).verdict == "acceptable"
    assert changes(network(railway))["worst_accident_by", "all_persons"] == ["possible_deterioration"]


def test_the_other_years_of_r5_are_tried():
    # Step 2 fails in 2028, and passes in 2027, whose MWA of 1, 1, 1, 3 is 1.2 times the NRV exactly.
    # A five-year window brings 2022 into the baseline of step 4: λ rises from 9 to 31.5, above the 20 accidents.
    railway = entity(
        first_year=2021, years=6, killed_employees=[1, 1, 1, 1, 3, 3], accidents_total=[99, 99, 9, 9, 9, 20]
    )
    found = changes(Network(MD, (2028,), {"A": railway}))
    assert found["five_year_mwa_from", 2028] == ["acceptable"]
    assert ("second_set_from", 2028) in found


def test_margins_are_shares_of_each_limit():
    room = margins(assessed(entity(killed_employees=[2] * 6 + [3] * 7, accidents_total=[20] * 12 + [25])))
    assert list(vars(room).values()) == [F(-1, 2), F(-1, 2), F(-1, 4), 28 - 25]


def test_figures_to_consult_on():
    quiet = entity("A", killed_employees=[0] * 5 + [6] + [0] * 7, train_km=[10**6] * 12 + [2 * 10**6])
    railways = network(quiet, entity("B", killed_employees=[8] * 5 + [2] + [8] * 7))
    (found,) = consultations(rail.assess(railways).latest, rail.safety_targets(railways, 2026))
    # Own: AV = 1, with weights of 1 for the five zeros and 1/5 for the 6. Pooled: 8 deaths a year on 2 million.
    assert [value * 10**6 for value in (found.own_mean, found.own_weighted, found.pooled)] == [1, F(3, 13), 4]
    assert found.one_death == F(1, 2 * 10**6)


@pytest.mark.slow
def test_a_notice_has_its_own_working_and_nothing_of_other_entities(tmp_path):
    cycle = small_cycle(tmp_path, names=["Alfa"])
    with (tmp_path / "observations.csv").open("a") as file:
        file.writelines(f"Omega,{year},1000000,7,0,10\n" for year in range(2021, 2027))
    assert run(cycle, tmp_path / "run").status == 0
    assert [path.name for path in (tmp_path / "run/notices").iterdir()] == ["Alfa.pdf"]
    text = pdf_text(tmp_path / "run/notices/Alfa.pdf")
    assert all(part in text for part in ("NRV = 2,971.56", "Possible deterioration", "send us a report"))
    assert "Omega" not in text
    assert "7,000" not in text  # Omega's NRV, which is also the CST.
