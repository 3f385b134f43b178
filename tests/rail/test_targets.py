from dataclasses import replace
from fractions import Fraction as F

import pytest

from safetybook import rail
from safetybook.rail.law.data import Supplied
from safetybook.rail.law.rules import Readings
from support import EU, MD, assessed, entity, network

MILLIONTH = F(1, 10**6)


def target(*entities, indicator="2", **options):
    return rail.safety_targets(network(*entities, **options), 2026)[indicator]


def supplied(kind, value, year=2020):
    return Supplied(kind, "2", year, F(value), "a test")


@pytest.mark.parametrize(
    ("rules", "year", "reference", "window"),
    [
        (MD, 2027, (2021, 2024), (2022, 2025)),
        (MD, 2028, (2021, 2024), (2023, 2026)),
        (MD, 2029, (2021, 2026), (2023, 2027)),
        (EU, 2010, (2004, 2007), (2005, 2008)),
        (EU, 2011, (2004, 2007), (2006, 2009)),
        (EU, 2012, (2004, 2009), (2006, 2010)),
        (replace(MD, readings=Readings(five_year_mwa_from=2028)), 2028, (2021, 2024), (2022, 2026)),
        (replace(MD, readings=Readings(second_set_from=2028)), 2028, (2021, 2026), (2023, 2026)),
    ],
)
def test_the_years_on_both_sides_of_each_change_in_the_law(rules, year, reference, window):
    assert rules.reference_set(year).years == range(reference[0], reference[1] + 1)
    assert rules.mwa_years(year) == range(window[0], window[1] + 1)


def test_a_year_before_the_law_is_refused():
    with pytest.raises(ValueError, match="before 2027"):
        MD.mwa_years(2026)


def test_a_supplied_nrv_wins_and_keeps_the_computed_one_beside_it():
    nrv = assessed(entity(supplied=[supplied("nrv", 5 * MILLIONTH)])).levels.nrv
    assert (nrv.basis, nrv.value, nrv.series.value) == ("adopted", 5 * MILLIONTH, MILLIONTH)


def test_a_supplied_nrv_needs_no_reference_data():
    railway = entity(first_year=2020, years=5, supplied=[supplied("nrv", MILLIONTH)])
    assert assessed(railway).verdict == "acceptable"


def test_a_supplied_value_holds_from_its_year_until_the_next():
    values = [supplied("nrv", n * MILLIONTH, year) for n, year in ((1, 2020), (2, 2025), (3, 2027))]
    found = [assessed(entity(supplied=values), year=year).levels.nrv.value for year in (2024, 2025, 2026)]
    assert [value / MILLIONTH for value in found] == [1, 2, 2]


def test_the_cst_is_the_highest_nrv_when_that_is_lower():
    found = target(entity("A"), entity("B", killed_employees=3))
    assert (found.average, found.value, found.above) == (2 * MILLIONTH, 3 * MILLIONTH, ())


def test_the_cst_is_ten_times_the_pooled_average_when_that_is_lower():
    found = target(entity("A", train_km=999_000), entity("B", train_km=1000))  # 2 deaths on a million train-km
    assert (found.value, found.above) == (20 * MILLIONTH, ("B",))


def test_the_pool_leaves_out_an_incomplete_entity():
    found = target(entity("A"), entity("B", killed_employees=[None] + [50] * 12))
    assert (found.pooled_entities, found.average) == (("A",), MILLIONTH)


def test_the_pool_applies_the_formula_to_the_sums():
    users = {"killed_level_crossing_users": 1, "injured_level_crossing_users": 0}
    a = entity("A", train_km=100, level_crossings=10, track_km=10, **users)
    b = entity("B", train_km=300, level_crossings=2, track_km=30, **users)
    assert target(a, b, indicator="3.2").average == F(2, 120)  # 400 × 12 ÷ 40, where the two bases are 100 and 20


def test_a_pool_with_three_zero_years_leaves_the_highest_nrv():
    found = target(entity(killed_employees=[0] * 3 + [1] * 10, supplied=[supplied("nrv", MILLIONTH)]))
    assert (found.average, found.value) == (None, MILLIONTH)


def test_a_supplied_average_and_a_supplied_cst_win():
    assert target(entity(), supplied=[supplied("european_average", MILLIONTH / 100)]).value == MILLIONTH / 10
    found = target(entity(), supplied=[supplied("cst", 7 * MILLIONTH)])
    assert (found.value, found.computed) == (7 * MILLIONTH, MILLIONTH)


def test_above_the_cst_the_steps_run_against_the_cst_and_are_indicative():
    result = assessed(entity(), supplied=[supplied("cst", MILLIONTH / 2)])
    assert (result.levels.reference.value, result.indicative, result.path[0]) == (MILLIONTH / 2, True, False)


@pytest.mark.parametrize(("value", "verdict"), [(F(1, 1000), "not_assessed"), (F(999, 10**6), "acceptable")])
@pytest.mark.parametrize("kind", ["nrv", "cst", "european_average"])
def test_a_supplied_rate_of_a_thousandth_or_more_is_not_used_nor_replaced_by_a_computed_one(kind, value, verdict):
    given = [supplied(kind, value)]
    result = assessed(entity(supplied=given)) if kind == "nrv" else assessed(entity(), supplied=given)
    assert (result.verdict, "× 10⁻⁹" in str(result.reason)) == (verdict, verdict == "not_assessed")


def test_a_slip_spoils_only_what_depends_on_it():
    assert assessed(entity(), entity("B", supplied=[supplied("nrv", 55)])).levels.reference.cst == MILLIONTH
    assert target(entity(), supplied=[supplied("european_average", 55), supplied("cst", MILLIONTH)]).value == MILLIONTH
