"""What next year's figures would have to be to put an indicator into deterioration."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from statistics import median

from ..rail.assessment import cases
from ..rail.law.averages import averaged, observe
from ..rail.law.data import Case, Entity, Network
from ..rail.law.indicators import FIGURES, INDICATORS, SCALING_FIGURES
from ..rail.law.poisson import Step4
from ..rail.law.steps import Levels, first_two_steps, step_1, step_2
from ..rail.law.succession import standing
from ..rail.law.verdicts import assess_indicator


def _with_year(entity: Entity, year: int, figures: dict[str, Fraction]) -> Entity:
    return replace(entity, figures={**entity.figures, year: figures})


def next_cases(network: Network, traffic: Fraction = Fraction(1)) -> list[Case]:
    """Next year's assessment, with a new year that has no casualties yet, and the last year's traffic × `traffic`."""
    year = network.years[-1] + 1
    new, entities = year - network.rules.data_lag, {}
    if new in network.rules.reference_set(year).years:
        raise ValueError(f"{new} will be a reference year, so its figures would move the reference itself")
    whole = standing(network, year)
    for name, entity in network.entities.items():
        last = whole.get(name, entity).figures.get(new - 1, {})
        if not entity.existed(new):
            entities[name] = entity
            continue
        figures = {column: Fraction() for column in FIGURES if column not in SCALING_FIGURES}
        for column in last.keys() & set(SCALING_FIGURES):
            figures[column] = last[column] * (1 if column in ("track_km", "level_crossings") else traffic)
        known = tuple(accident for accident in entity.accidents if accident.date.year < new)
        entities[name] = _with_year(replace(entity, accidents=known), new, figures)
    return list(cases(replace(network, years=(year,), entities=entities)).values())


def with_injuries(case: Case, indicator: str, levels: Levels, injured: int) -> Levels:
    """Steps 1 and 2 if the new year has this many serious injuries: the smallest unit in which FWSI moves."""
    rules, (*known, new) = case.rules, levels.mwa.observations
    tried = observe(new.year, Fraction(), Fraction(injured), new.factors, rules)
    mwa = averaged(levels.mwa.years, [*known, tried], rules, levels.mwa.point)
    if levels.reference is None:
        raise ValueError(f"indicator {indicator} has no reference")
    first = step_1(mwa, levels.reference, rules)
    second = None if first.passed else step_2(case.entity, indicator, levels.nrv, mwa, levels.reference, rules)
    return replace(levels, mwa=mwa, step1=first, step2=second)


@dataclass(frozen=True)
class Tipping:
    case: Case
    indicator: str
    levels: Levels
    usual: Fraction
    """The median FWSI of the MWA years that are known."""
    fwsi: Fraction
    """The least that fails step 2."""
    passes_again: Fraction | None
    """The least above it that passes, looked for up to twice as much."""
    accidents: int | None
    """The least that fails step 4."""
    verdict: str
    """With that FWSI, and accidents within the bound."""
    verdict_with_accidents: str


def tipping_point(case: Case, indicator: str) -> Tipping | None:
    """None if the indicator cannot be assessed.

    A year far from the mean gets little weight, so more casualties can lower the MWA. Bisection could therefore
    miss the first failure, and every step of FWSI is tried in turn. The MWA grows without bound, so one fails.
    """
    levels, rules = first_two_steps(case, indicator, case.year), case.rules
    if levels.reference is None or levels.step1 is None:
        return None
    *known, new = levels.mwa.observations
    start = int(levels.reference.value * new.base / rules.injury_weight)  # Up to here the year passes step 1 alone.
    first = next(n for n in count(start) if with_injuries(case, indicator, levels, n).failed)
    again = next((n for n in range(first, 2 * first + 1) if not with_injuries(case, indicator, levels, n).failed), None)

    spec = INDICATORS[indicator]

    def assessed(accidents: int) -> tuple[str, int | None]:
        changed = {f"injured_{spec.persons}": Fraction(first), spec.accidents: Fraction(accidents)}
        entity = _with_year(case.entity, new.year, {**case.entity.figures[new.year], **changed})
        result = assess_indicator(replace(case, entity=entity), indicator)
        return result.verdict, result.poisson.bound + 1 if isinstance(result.poisson, Step4) else None

    verdict, accidents = assessed(0)
    usual = median(each.fwsi for each in known)
    fwsi, passes = first * rules.injury_weight, None if again is None else again * rules.injury_weight
    return Tipping(case, indicator, levels, usual, fwsi, passes, accidents, verdict, assessed(accidents or 0)[0])
