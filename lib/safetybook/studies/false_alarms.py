"""How often the legal procedure is wrong, by simulation through the real formulas."""

import datetime
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from statsmodels.stats.proportion import proportion_confint

from ..rail.law.averages import find_gaps, observations_of
from ..rail.law.data import Accident, Case, Entity
from ..rail.law.indicators import INDICATORS
from ..rail.law.rules import NOT_ASSESSED, Rules
from ..rail.law.verdicts import assess_indicator
from ..rail.splitting import years_assessed, years_used

NO_CAP = Fraction(10**9)
"""A CST that never binds: the railway is held to its own NRV."""


@dataclass(frozen=True)
class Railway:
    """A railway's yearly means. Its traffic is constant, and so drops out of every comparison."""

    indicator: str
    accidents: float
    killed: float
    injured: float

    def times(self, size: float) -> "Railway":
        return Railway(self.indicator, self.accidents * size, self.killed * size, self.injured * size)


def railway_like(entity: Entity, indicator: str, years: range, rules: Rules) -> Railway | None:
    """None if these years lack figures or had no accident."""
    column = INDICATORS[indicator].accidents
    observed, gaps = observations_of(entity.figures, indicator, years, rules)
    if gaps or find_gaps(entity.figures, years, [column], []):
        return None
    accidents = sum(entity.figures[year][column] for year in years)
    totals = accidents, sum(each.killed for each in observed), sum(each.injured for each in observed)
    return Railway(indicator, *(float(total / len(years)) for total in totals)) if accidents else None


def simulated_entity(
    railway: Railway, years: range, doubled_years: int, rules: Rules, chance: np.random.Generator
) -> Entity:
    """Accidents are Poisson. Each harms the mean number of people, rounded up or down at random."""
    spec, figures, register = INDICATORS[railway.indicator], {}, []
    for year in years:
        number = int(chance.poisson(railway.accidents * (2 if year > years[-1] - doubled_years else 1)))
        means = np.array([railway.killed, railway.injured]) / railway.accidents
        harm = np.floor(means + chance.random((number, 2))).astype(int)
        columns = (f"killed_{spec.persons}", f"injured_{spec.persons}")
        figures[year] = dict.fromkeys(("train_km", *spec.base), Fraction(1)) | {spec.accidents: Fraction(number)}
        figures[year] |= {column: Fraction(int(total)) for column, total in zip(columns, harm.sum(axis=0), strict=True)}
        if number:
            worst = harm[np.argmax(harm @ [1, float(rules.injury_weight)])]
            casualties = {column: Fraction(int(n)) for column, n in zip(columns, worst, strict=True)}
            register.append(Accident(str(year), datetime.date(year, 1, 1), casualties))
    return Entity("simulated", "simulated", figures, tuple(register))


def simulate(railway: Railway, rules: Rules, year: int, doubled_years: int, runs: int, seed: int) -> list[str]:
    """The verdicts of `runs` histories, in whose last `doubled_years` accidents are twice as frequent."""
    rules = replace(rules, readings=replace(rules.readings, poisson_rate="entity"))
    used, chance = years_used(rules, year), np.random.default_rng([seed, doubled_years])
    csts = {(each, railway.indicator): NO_CAP for each in years_assessed(rules, year)}
    entities = (
        simulated_entity(railway, range(min(used), max(used) + 1), doubled_years, rules, chance) for _ in range(runs)
    )
    return [assess_indicator(Case(entity, year, rules, csts), railway.indicator).verdict for entity in entities]


@dataclass(frozen=True)
class Share:
    """With its 95% Wilson interval."""

    value: float
    low: float
    high: float


def deterioration_share(verdicts: list[str]) -> Share | None:
    """Among the histories that could be assessed; None if none could."""
    assessed = [verdict for verdict in verdicts if verdict != NOT_ASSESSED]
    if not assessed:
        return None
    alarms = sum(verdict != "acceptable" for verdict in assessed)
    low, high = proportion_confint(alarms, len(assessed), method="wilson")
    share = alarms / len(assessed)
    return Share(share, min(float(low), share), max(float(high), share))
