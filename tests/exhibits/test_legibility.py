import datetime
import random
import re
from dataclasses import replace
from fractions import Fraction as F

import pytest

from safetybook import rail
from safetybook.exhibits import rail as show
from safetybook.exhibits.blocks import plain
from safetybook.exhibits.rail.reasons import why
from safetybook.exhibits.rail.records import rail_records
from safetybook.inputs.languages import load_language
from safetybook.inputs.loading import load_cycle
from safetybook.language import compared, exact, figure, fixed, speaking
from safetybook.names import alphabetical
from safetybook.rail.law.data import Accident
from support import PATHS, entity, network


def test_no_figure_ends_in_three_decimals():
    assert [figure(x) for x in (100, F("123.4563"), F("-123.456"), F("999.9996"), F("99.99996"), F("1234.5"))] == [
        *("100.00", "123.4563", "−123.4560", "1,000.00", "100.00", "1,234.50")
    ]
    assert (exact(F("1.125")), exact(F("0.125")), exact(1125), fixed(F(4, 3), 3)) == (
        "1.1250",
        "0.125",
        "1,125",
        "1.3333",
    )
    with speaking(load_language("ro")):
        assert (figure(100), exact(100_000)) == ("100,00", "100.000")


def test_a_printed_comparison_is_true_as_printed():
    chance = random.Random(1)
    for _ in range(2000):
        value = F(chance.randrange(10**7), 10 ** chance.randrange(3, 7))
        limit = value + F(chance.randrange(9), 10 ** chance.randrange(3, 9))
        left, _, right = (x.replace(",", "") for x in compared(value, limit).split())
        assert (F(left) < F(right), F(left) == F(right)) == (value < limit, value == limit)
        assert abs(F(left) - value) <= value / 200_000
        assert not any(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", x) for x in (left, right))


def test_numbers_in_names_go_by_their_value():
    names = ["3M", "20 Air", "Line", "Line 007", "line 9", "Line 10", "Line 10a", "Line 100", "Line A", "Linea 1"]
    assert sorted(set(names), key=alphabetical) == names


def test_entities_are_shown_by_name_and_recorded_by_code():
    names = {"A": "Zeta", "B": "Șoim", "C": "alfa", "D": "Tisa"}
    worse = (replace(entity(x, killed_employees=[1] * 6 + [9] * 7, killed_total=0), name=names[x]) for x in names)
    found = rail.assess(network(*worse))
    targets = rail.safety_targets(found.network, 2026)
    exhibits = (show.headline, show.verdict_grid, show.duties, show.in_brief, show.data_quality, show.toll_working)
    for exhibit in (*(each(found) for each in exhibits), show.nrv_grid(found, targets)):
        assert list(dict.fromkeys(re.findall("|".join(names.values()), repr(exhibit)))) == [
            "alfa",
            "Șoim",
            "Tisa",
            "Zeta",
        ]
    assert list(dict.fromkeys(row[0] for row in rail_records(found)["rail_categories"].rows)) == list("ABCD")


# The reference is 10 deaths a year and the limit 12. With 20 accidents a year, the Poisson bound is 28.
@pytest.mark.parametrize(
    ("killed", "accidents", "said"),
    [
        (
            [10] * 5,
            20,
            "Acceptable because the casualty rate is within the reference, both in data year 2024 and on average.",
        ),
        (
            [5, 5, 5, 5, 11],
            20,
            "average casualty rate is within the reference, although the rate of data year 2024 is above it.",
        ),
        ([11, 11, 11, 11, 10], 20, "rate of data year 2024 is within the reference, although the average is above it."),
        ([30, 30, 30, 30, 10], 20, "although the average is more than 20% above it."),
        ([12] * 5, 20, "Acceptable because the average casualty rate is above the reference by no more than the 20%"),
        (
            [10, 10, 10, 10, 99],
            20,
            "Acceptable because this is the first time in the assessments of 2024–2026 that the rate fails",
        ),
        ([10, 10, 10, 10, 99], 29, "(29) is above what chance explains (up to 28), although this is the first time"),
        (
            [30] * 5,
            28,
            "in the assessments of 2024–2025 too, although the number of accidents (28) is within what chance explains",
        ),
        ([30] * 5, 29, "Probable deterioration because the average casualty rate is more than 20% above the"),
        ([30] * 5, 29, "; this is provisional, as step 2 failed without accident details"),
        (
            [30] * 5,
            None,
            "Not assessed because the accidents cannot be tested (no “all significant accidents” for 2024), although",
        ),
        ([10, None, 10, 10, 10], 20, "Not assessed because something that it needs is missing: no “Employees killed”"),
    ],
)
def test_a_working_opens_with_the_reason_for_its_verdict(killed, accidents, said):
    railway = entity(killed_employees=[10] * 8 + killed, accidents_total=[20] * 12 + [accidents])
    (result,) = rail.assess(network(railway)).latest
    opening = repr(show.indicator_working(result.case, result.indicators["2"])).split("\n\n")[1]
    assert said in " ".join(opening.split())


def test_the_reason_tells_of_an_unknown_year_and_of_an_exclusion_that_was_not_enough():
    def reason(killed, accidents=()):
        (result,) = rail.assess(network(entity(killed_employees=killed, accidents=accidents))).latest
        return plain(why(result.case, result.indicators["2"]))

    said = reason([10] * 7 + [None] + [30] * 5)
    assert all(
        x in said
        for x in ("first known time in the assessments of 2024–2026", "provisional, as step 3 passed with no known")
    )
    worst = [Accident(str(y), datetime.date(y, 1, 1), {"killed_employees": F(n)}) for y, n in ((2013, 1), (2024, 2))]
    assert "even without the worst accident" in reason([10] * 8 + [30] * 5, worst)


def test_every_path_has_one_sentence_in_romanian():
    results = rail.assess(load_cycle(PATHS / "cycle.toml").rail).latest
    with speaking(load_language("ro")):
        sentences = {plain(why(x.case, each)) for x in results for each in x.indicators.values()}
    assert all(re.fullmatch(r"[^.]+ deoarece [^.]+\.", each) for each in sentences)
    assert not re.search(r"\b(the|is|and|although)\b", " ".join(sentences))
    assert all(part in " ".join(sentences) for part in ("accident excepțional", "orientativă", "provizorie"))
