"""Occurrences against traffic. This is the kit's analysis: the law asks for none of it."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from .assessment import Assessment
from .law.doubts import is_elevated
from .law.tables import AREAS, NO_ACCIDENT

PER, LEVEL = 100_000, 0.05
ALL, ELEVATED, NO_AREA = "all", "red_or_yellow", "no_key_risk_area"


class Rate(NamedTuple):
    year: int
    series: str
    """ALL, ELEVATED, a key risk area or NO_AREA."""
    number: int
    traffic: int | None
    gap: str | None
    """Why there is no rate: `no_traffic_figure`, `zero_traffic`, `no_occurrences` or `nothing_scored`."""
    rate: Fraction | None = None
    lower: float | None = None
    upper: float | None = None
    earlier_number: int | None = None
    earlier_traffic: int | None = None
    p_value: float | None = None
    tests: int | None = None
    """How many series were tested in that year."""
    above: bool | None = None


def interval(number: int) -> tuple[float, float]:
    """Garwood's exact interval for the mean of a Poisson count."""
    from scipy.special import gammaincinv

    lower = float(gammaincinv(number, LEVEL / 2)) if number else 0.0
    return lower, float(gammaincinv(number + 1, 1 - LEVEL / 2))


def chance_of_rise(number: int, traffic: int, earlier_number: int, earlier_traffic: int) -> float:
    """The exact conditional test, one-sided: at one rate, the year's share of the total is binomial."""
    from scipy.special import betainc

    return float(betainc(number, earlier_number + 1, traffic / (traffic + earlier_traffic))) if number else 1.0


def _rate(year: int, series: str, number: int, traffic: int, earlier: tuple[int, int]) -> Rate:
    lower, upper = (bound * PER / traffic for bound in interval(number))
    rate = Rate(year, series, number, traffic, None, Fraction(number * PER, traffic), lower, upper)
    if not earlier[1]:
        return rate
    chance = chance_of_rise(number, traffic, *earlier)
    return rate._replace(earlier_number=earlier[0], earlier_traffic=earlier[1], p_value=chance)


def _untested(assessment: Assessment, by_year: dict[int, int]) -> Iterator[Rate]:
    counts: Counter[tuple[int | None, str]] = Counter()
    for each in assessment.scored:
        year = each.occurrence.year
        counts[year, ALL] += 1
        counts[year, each.area.value or NO_AREA] += 1
        counts[year, ELEVATED] += is_elevated(each.score)
    scored, seen = {x.occurrence.year for x in assessment.scored if x.score}, {series for _, series in counts}
    for series in (ALL, ELEVATED, *(area for area in (*AREAS, NO_ACCIDENT, NO_AREA) if area in seen)):
        earlier = 0, 0
        for year in assessment.register.years:
            number, traffic = counts[year, series], by_year.get(year)
            if not traffic:
                yield Rate(year, series, number, traffic, "no_traffic_figure" if traffic is None else "zero_traffic")
            elif not counts[year, ALL]:
                yield Rate(year, series, number, traffic, "no_occurrences")
            elif series == ELEVATED and year not in scored:
                yield Rate(year, series, number, traffic, "nothing_scored")
            else:
                yield _rate(year, series, number, traffic, earlier)
                earlier = earlier[0] + number, earlier[1] + traffic


def rates(assessment: Assessment) -> list[Rate]:
    """A year with a gap has no rate and is in no pool. The tests of one year share the level (Bonferroni)."""
    traffic = assessment.register.traffic
    found = sorted(_untested(assessment, dict(traffic.by_year)), key=lambda x: x.year) if traffic else []
    tests = Counter(each.year for each in found if each.p_value is not None)
    return [
        x if x.p_value is None else x._replace(tests=tests[x.year], above=x.p_value <= LEVEL / tests[x.year])
        for x in found
    ]
