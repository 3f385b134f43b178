"""Step 4: has the number of accidents risen by more than chance explains (3.2.5, R10)?"""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from ...message import Message, msg
from ..words import named
from .averages import describe_gaps, find_gaps
from .data import Baseline, Case, Entity
from .indicators import INDICATORS


def poisson_probability(count: int, expected: Fraction) -> float:
    """P(X ≤ count). It is irrational, and so the method's only figure that is not an exact fraction."""
    from scipy.special import pdtr  # Slow to import, and most commands never get here.

    return float(pdtr(count, float(expected))) if count >= 0 else 0.0


def poisson_bound(expected: Fraction, confidence: Fraction) -> int:
    """The smallest k with P(X ≤ k) ≥ confidence."""
    ceiling = 2 * int(expected) + 100
    return bisect_left(range(ceiling), float(confidence), key=lambda k: poisson_probability(k, expected))


def baseline(entities: Iterable[Entity], indicator: str, years: range) -> Baseline | None:
    """Accidents and train-km, summed over the years and over the entities that have them all."""
    column = INDICATORS[indicator].accidents
    complete = [each for each in entities if not find_gaps(each.figures, years, [column], ["train_km"])]
    rows = [each.figures[year] for each in complete for year in years]
    if not rows:
        return None
    train_km = sum((row["train_km"] for row in rows), Fraction())
    return Baseline(sum(int(row[column]) for row in rows), train_km, len(complete))


@dataclass(frozen=True)
class Step4:
    baseline_years: range
    baseline: Baseline
    accidents: int
    train_km: Fraction
    expected: Fraction
    bound: int
    below_bound: float
    """P(X ≤ bound − 1)."""
    at_bound: float
    """P(X ≤ bound)."""
    passed: bool
    point: str


def step_4(case: Case, indicator: str) -> Step4 | Message:
    """Passed if the latest count is within the Poisson bound. A message says which figures are missing."""
    rules, entity, column = case.rules, case.entity, INDICATORS[indicator].accidents
    years, latest = rules.baseline_years(case.year), rules.mwa_years(case.year)[-1]
    pooled = rules.readings.poisson_rate == "pooled"
    if gaps := find_gaps(entity.figures, [latest] if pooled else [*years, latest], [column], ["train_km"]):
        return describe_gaps(gaps)
    base = case.pooled_baselines[indicator] if pooled else baseline([entity], indicator, years)
    if base is None:
        return msg("no entity has {columns} for all of {years}", columns=named(column, "train_km"), years=tuple(years))
    accidents, train_km = int(entity.figures[latest][column]), entity.figures[latest]["train_km"]
    expected = base.accidents / base.train_km * train_km
    bound = poisson_bound(expected, rules.readings.poisson_confidence)
    below, at = poisson_probability(bound - 1, expected), poisson_probability(bound, expected)
    passed = accidents <= bound
    return Step4(years, base, accidents, train_km, expected, bound, below, at, passed, rules.points["step4"])
