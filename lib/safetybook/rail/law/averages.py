"""FWSI, the yearly observations and the weighted average (2.3 and 3.3)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ...message import Message, msg, span
from ..words import named
from .data import Figures, reported
from .indicators import INDICATORS
from .rules import Rules


def fwsi(killed: Fraction, injured: Fraction, rules: Rules) -> Fraction:
    """Fatalities and weighted serious injuries."""
    return killed + rules.injury_weight * injured


@dataclass(frozen=True)
class WeightedAverage:
    av: Fraction
    absdiffs: tuple[Fraction, ...]
    weights: tuple[Fraction, ...]
    """Empty when every observation is zero (R4)."""
    sum_of_weights: Fraction
    sum_of_products: Fraction
    value: Fraction


def weighted_average(observations: Sequence[Fraction], floor: Fraction) -> WeightedAverage:
    """Weigh each observation by the inverse of its distance from the mean, which is at least floor × mean."""
    zero = Fraction()
    av = sum(observations, zero) / len(observations)
    absdiffs = tuple(max(abs(obs - av), floor * av) for obs in observations)
    if av == 0:
        return WeightedAverage(av, absdiffs, (), zero, zero, zero)
    weights = tuple(1 / absdiff for absdiff in absdiffs)
    total = sum(weights, zero)
    products = sum((w * obs for w, obs in zip(weights, observations, strict=True)), zero)
    return WeightedAverage(av, absdiffs, weights, total, products, products / total)


@dataclass(frozen=True)
class Observation:
    year: int
    killed: Fraction
    injured: Fraction
    fwsi: Fraction
    factors: tuple[Fraction, ...]
    """The reported figures behind the base."""
    base: Fraction
    obs: Fraction


def observe(year: int, killed: Fraction, injured: Fraction, factors: Sequence[Fraction], rules: Rules) -> Observation:
    base = factors[0] if len(factors) == 1 else factors[0] * factors[1] / factors[2]
    harm = fwsi(killed, injured, rules)
    return Observation(year, killed, injured, harm, tuple(factors), base, harm / base)


@dataclass(frozen=True)
class Gap:
    """A figure that is missing, or a scaling figure of zero (R3)."""

    column: str
    year: int
    zero: bool = False


def find_gaps(
    figures: Mapping[int, Figures], years: Iterable[int], counts: Sequence[str], bases: Sequence[str]
) -> tuple[Gap, ...]:
    gaps = []
    for year in years:
        for column in (*counts, *bases):
            value = reported(figures.get(year, {}), column)
            if value is None or (column in bases and value == 0):
                gaps.append(Gap(column, year, zero=value is not None))
    return tuple(gaps)


def describe_gaps(gaps: Iterable[Gap]) -> Message:
    years: dict[tuple[str, bool], set[int]] = {}
    for gap in gaps:
        years.setdefault((gap.column, gap.zero), set()).add(gap.year)
    columns: dict[tuple[tuple[int, ...], bool], list[str]] = {}
    for (column, zero), when in years.items():
        columns.setdefault((tuple(sorted(when)), zero), []).append(column)
    parts = tuple(
        msg("zero {columns} in {years}", columns=named(*names), years=span(when))
        if zero
        else msg("no {columns} for {years}", columns=named(*names), years=span(when))
        for (when, zero), names in columns.items()
    )
    return msg("{parts}", parts=parts)


@dataclass(frozen=True)
class Series:
    """An indicator over a run of years. It has an average only if it has no gaps."""

    years: range
    observations: tuple[Observation, ...]
    gaps: tuple[Gap, ...]
    average: WeightedAverage | None
    point: str

    @property
    def value(self) -> Fraction:
        if self.average is None:
            raise ValueError(f"the series has no average: {describe_gaps(self.gaps)}")
        return self.average.value

    @property
    def zero_years(self) -> int:
        return sum(each.fwsi == 0 for each in self.observations)


def averaged(years: range, observations: Sequence[Observation], rules: Rules, point: str) -> Series:
    average = weighted_average([each.obs for each in observations], rules.absdiff_floor)
    return Series(years, tuple(observations), (), average, point)


def observations_of(
    figures: Mapping[int, Figures], indicator: str, years: Iterable[int], rules: Rules
) -> tuple[tuple[Observation, ...], tuple[Gap, ...]]:
    """OBS_i for each year that has its figures, and the gaps in the others."""
    spec = INDICATORS[indicator]
    found: list[Observation] = []
    gaps: list[Gap] = []
    for year in years:
        if lacking := find_gaps(figures, [year], spec.casualties, spec.base):
            gaps += lacking
        else:
            values = (reported(figures[year], column) for column in (*spec.casualties, *spec.base))
            killed, injured, *factors = (value for value in values if value is not None)
            found.append(observe(year, killed, injured, factors, rules))
    return tuple(found), tuple(gaps)


def series(figures: Mapping[int, Figures], indicator: str, years: range, rules: Rules, point: str) -> Series:
    found, gaps = observations_of(figures, indicator, years, rules)
    return Series(years, found, gaps, None, point) if gaps else averaged(years, found, rules, point)
