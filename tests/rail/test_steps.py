import datetime
import math
from fractions import Fraction as F

import pytest

from safetybook import rail
from safetybook.rail.law.data import Accident, Recorded, Supplied
from support import PATHS, assessed, cli, entity, network, rows_of

TRIPLED = [1] * 6 + [3] * 7


def accident(year, **casualties):
    return Accident(str(year), datetime.date(year, 6, 1), {name: F(value) for name, value in casualties.items()})


def test_every_way_through_the_method_matches_the_independent_results(tmp_path):
    assert cli("assess", PATHS / "cycle.toml", "--out", tmp_path).status == 0
    rows = rows_of(tmp_path / "results/rail_indicators.csv")
    found = {(row["entity"], row["year"], row["indicator"]): row for row in rows}
    assert len(found) == len(rows) == 15 * 8
    for expected in rows_of(PATHS / "expected.csv"):
        row = found[expected["entity"], expected["year"], expected["indicator"]]
        for column, value in expected.items():
            if value[:1].isdigit():
                assert float(row[column]) == pytest.approx(float(value), rel=1e-9, abs=0), (row, column)
            else:
                assert row[column] == value, (row, column)


def test_the_worst_accident_is_by_category_unless_set_to_all_persons():
    register = [accident(2013, killed_employees=1, killed_passengers=9), accident(2024, killed_employees=3)]
    railway = entity(killed_employees=TRIPLED, accidents=register)
    assert assessed(railway).levels.step2.after_exclusion.observations[-1].fwsi == 0
    assert assessed(railway, worst_accident_by="all_persons").levels.step2.after_exclusion is None


def test_by_all_persons_only_the_category_s_share_is_subtracted():
    register = [accident(2013, killed_employees=1), accident(2024, killed_employees=1, killed_passengers=9)]
    result = assessed(entity(killed_employees=TRIPLED, accidents=register), worst_accident_by="all_persons")
    assert result.levels.step2.after_exclusion.observations[-1].fwsi == 2


def test_a_tie_goes_to_the_later_year_and_only_one_accident_is_excluded():
    register = [
        accident(2023, killed_employees=2),
        accident(2021, killed_employees=2),
        accident(2013, killed_employees=1),
    ]
    after = assessed(entity(killed_employees=TRIPLED, accidents=register)).levels.step2.after_exclusion
    assert [each.fwsi for each in after.observations] == [3, 3, 3, 1, 3]


def test_details_are_lacking_without_an_accident_in_each_period():
    result = assessed(entity(killed_employees=TRIPLED, accidents=[accident(2024, killed_employees=3)]))
    assert result.levels.step2.details_lacking
    assert result.provisional


@pytest.mark.parametrize(
    ("killed", "injured", "listed", "lacking"),
    [
        (1, 0, {"killed_passengers": 1}, True),
        (1, 9, {"injured_employees": 9}, True),
        (1, 10, {"injured_employees": 10}, False),
        (0, 1, {}, True),
        (0, 1, {"injured_employees": 1}, False),
        (0, 0, None, False),
        (None, None, None, True),
        (None, None, {}, False),
    ],
)
def test_the_register_must_reach_what_the_yearly_figures_prove(killed, injured, listed, lacking):
    register = [accident(2024, killed_employees=3), *([] if listed is None else [accident(2013, **listed)])]
    railway = entity(
        killed_employees=[killed] * 6 + [3] * 7,
        injured_employees=[injured] * 6 + [0] * 7,
        accidents=register,
        supplied=[Supplied("nrv", "2", 2020, F(1, 10**6), "a test")],
    )
    step = assessed(railway).levels.step2
    assert (step.details_lacking, step.after_exclusion is None) == (lacking, lacking)


def test_a_register_that_misses_the_recent_deaths_lacks_details():
    register = [accident(2013, killed_employees=1), accident(2024, killed_passengers=1)]
    assert assessed(entity(killed_employees=TRIPLED, accidents=register)).provisional


def test_nothing_is_lacking_when_every_mwa_year_is_a_reference_year():
    low = Supplied("nrv", "2", 2019, F(1, 10**9), "a test")
    step = assessed(entity(supplied=[low]), year=2019, applies_from=2019).levels.step2
    assert (step.passed, step.details_lacking) == (False, False)


def test_a_year_before_the_first_assessment_did_not_fail():
    result = assessed(entity(killed_employees=TRIPLED), applies_from=2026)
    assert (result.path, result.verdict, result.provisional) == ((False, False, True, True), "acceptable", False)


def test_an_unknown_year_counts_as_not_failed_and_makes_the_verdict_provisional():
    result = assessed(entity(killed_employees=[1] * 6 + [3, None] + [3] * 5))
    assert [each.source for each in result.step3.earlier] == ["unknown", "unknown"]
    assert (result.verdict, result.provisional) == ("acceptable", True)


def test_a_recorded_failure_wins_over_todays_data():
    railway = entity(killed_employees=[1] * 11 + [4, 4], history={(2024, "2"): Recorded(passed=False)})
    assert assessed(railway).path == (False, False, False, True)


@pytest.mark.parametrize("expected", [F(1, 100), F(1, 2), F(2), F(20), F(355, 3)])
@pytest.mark.parametrize("confidence", [F(9, 10), F(95, 100), F(99, 100)])
def test_the_poisson_bound_is_the_first_count_to_reach_the_confidence(expected, confidence):
    def cumulative(k):
        return math.exp(-expected) * float(sum(expected**j / math.factorial(j) for j in range(k + 1)))

    bound = rail.poisson_bound(expected, confidence)
    assert cumulative(bound - 1) < confidence <= cumulative(bound)


def test_no_expected_accidents_gives_a_bound_of_zero():
    step = assessed(entity(accidents_total=[0] * 12 + [1])).poisson
    assert (step.expected, step.bound, step.passed) == (0, 0, False)
    assert rail.rate_ratio_test(step) == pytest.approx(1 / 5)  # the one accident falls in one given year of five


def test_lambda_follows_the_settings_of_r10():
    own = entity("A", accidents_total=[10] * 6 + [20] * 7, train_km=[10**6] * 12 + [2 * 10**6])
    other = entity("B", accidents_total=60)
    assert assessed(own, other).poisson.expected == 40
    assert assessed(own, other, poisson_baseline="reference").poisson.expected == 20
    assert assessed(own, other, poisson_rate="pooled").poisson.expected == 80
    assert assessed(own, other, poisson_rate="pooled", poisson_baseline="reference").poisson.expected == 70
    assert assessed(entity(), poisson_confidence=F(99, 100)).poisson.bound == 31  # tables: .9865 at 30, .9919 at 31


def test_missing_accident_counts_matter_only_if_step_4_is_reached():
    assert assessed(entity(accidents_total=None)).verdict == "acceptable"
    result = assessed(entity(accidents_total=None, killed_employees=TRIPLED))
    assert result.verdict == "not_assessed"
    assert "accidents_total" in str(result.reason)


def passengers(**columns):
    register = [accident(year, killed_passengers=1) for year in (2013, 2021)]
    railway = entity(killed_passengers=TRIPLED, injured_passengers=0, accidents=register, **columns)
    result = rail.assess(network(railway)).latest[0].categories["passengers"]
    return result.verdict, result.provisional, result.action


def test_meeting_one_of_two_indicators_is_enough():
    assert passengers(passenger_train_km=100, passenger_km=[100 * n for n in TRIPLED]) == ("acceptable", False, "none")


def test_a_failing_category_is_provisional_while_its_other_indicator_is_not_assessed():
    assert passengers(passenger_train_km=100, passenger_km=100) == ("possible_deterioration", False, "report")
    assert passengers(passenger_train_km=100) == ("possible_deterioration", True, "report")


def test_probable_deterioration_owes_a_plan():
    rising = {"accidents_total": [20] * 12 + [29], "passenger_train_km": 100, "passenger_km": 100}
    assert passengers(**rising) == ("probable_deterioration", False, "report_and_plan")
