from fractions import Fraction as F

from hypothesis import given
from hypothesis import strategies as st

from safetybook import rail
from support import MD, assessed, entity

FLOOR = F(1, 100)
observations = st.lists(st.fractions(min_value=0, max_value=1000, max_denominator=10**6), min_size=1, max_size=8)


def average(values):
    return rail.weighted_average([F(value) for value in values], FLOOR).value


def test_ten_serious_injuries_count_as_one_death():
    assert rail.fwsi(F(2), F(13), MD) == F(33, 10)


def test_a_worked_example_with_the_floor_on_absdiff():
    result = rail.weighted_average([F(1), F(2), F(3), F(6)], FLOOR)
    assert result.av == 3
    assert result.absdiffs == (2, 1, F(3, 100), 3)
    assert result.weights == (F(1, 2), 1, F(100, 3), F(1, 3))
    assert result.value == F(627, 211)


def test_all_zeros_have_no_weights_and_average_zero():
    result = rail.weighted_average([F(0)] * 4, FLOOR)
    assert (result.weights, result.value) == ((), 0)


@given(observations)
def test_the_average_lies_within_the_data(values):
    assert min(values) <= average(values) <= max(values)


@given(observations, st.fractions(min_value=0, max_value=10**6, max_denominator=10**9))
def test_the_average_scales_with_the_data(values, factor):
    assert average([factor * value for value in values]) == factor * average(values)


@given(observations, st.data())
def test_the_average_ignores_order(values, data):
    assert average(data.draw(st.permutations(values))) == average(values)


def test_each_indicator_has_its_own_persons_base_and_accidents():
    railway = entity(
        **{"train_km": 1000, "passenger_train_km": 400, "passenger_km": 50000, "track_km": 20, "level_crossings": 5},
        **{"killed_passengers": 1, "killed_employees": 2, "killed_level_crossing_users": 3},
        **{"killed_others": 4, "killed_unauthorised": 5, "injured_passengers": 10},
        **{"injured_level_crossing_users": 0, "injured_others": 0, "injured_unauthorised": 0},
        **{"accidents_total": 30, "accidents_level_crossing": 7, "accidents_persons": 11},
    )
    expected = {
        "1.1": (F(2, 400), 30),
        "1.2": (F(2, 50000), 30),
        "2": (F(2, 1000), 30),
        "3.1": (F(3, 1000), 7),
        "3.2": (F(3, 250), 7),
        "4": (F(4, 1000), 30),
        "5": (F(5, 1000), 11),
        "6": (F(16, 1000), 30),
    }
    for code, (obs, accidents) in expected.items():
        result = assessed(railway, indicator=code)
        assert (result.levels.step1.obs, result.poisson.accidents) == (obs, accidents), code


def test_society_takes_the_reported_total_and_never_a_partial_sum():
    assert assessed(entity(killed_total=7, injured_total=0), indicator="6").levels.step1.obs == F(7, 10**6)
    assert assessed(entity(), indicator="6").verdict == "not_assessed"


def test_a_blank_is_not_zero_and_a_base_of_zero_is_not_divided_by():
    assert str(assessed(entity(injured_employees=[0] * 12 + [None])).reason) == "no injured_employees for 2024"
    assert str(assessed(entity(train_km=[5] * 12 + [0])).reason) == "zero train_km in 2024"
