"""Figures that can be read, but that cannot all be true or may mean something else."""

from collections.abc import Iterator
from fractions import Fraction
from statistics import median

from ...message import Either, msg
from ..law.averages import observations_of
from ..law.data import Entity, Network
from ..law.indicators import ACCIDENT_COLUMNS, FIGURES, PERSONS
from ..law.rules import Rules
from ..law.targets import is_slip
from ..notes import Finding
from ..words import named
from .quality import SLIP
from .totals import named_as_total, sums_of

USUAL_COUNT = 10
"""Where a count is usually this high, chance gives a zero about once in 22,000 years."""
MOSTLY = Fraction(9, 10)
"""A row with this share of its figures equal to the others' sum is a total with a slip in it."""
_HARMED_IN = {"accidents_total": (*PERSONS, "total"), "accidents_level_crossing": ("level_crossing_users",)}


def _totals(network: Network) -> Iterator[Finding]:
    """A row that is both named as a total and equal to the sum has been set aside already."""
    totals = {name for name, entity in network.entities.items() if named_as_total(entity)}
    sums = sums_of(entity for name, entity in network.entities.items() if name not in totals)
    for name, entity in network.entities.items():
        own = {place: value for place, value in sums_of([entity]).items() if value}
        if name in totals:
            text = msg(
                "This looks like a total, but is not the sum of the others, so it is assessed as an entity and "
                "pooled with the rest. Correct it, or remove it."
            )
        elif len(network.entities) - len(totals) > 2 and 0 < MOSTLY * len(own) <= sum(
            sums[place] == 2 * value for place, value in own.items()
        ):
            text = msg(
                "This is the sum of the others, but is not named as a total, so it is assessed as an entity and "
                "pooled with the rest. If it is a total, remove it."
            )
        else:
            continue
        yield Finding("total", name, tuple(entity.figures), FIGURES, text)


def _dashes(entity: Entity, used: set[int]) -> Iterator[Finding]:
    if dashes := [
        (year, column) for year, column in entity.dashes if year in used and column not in entity.figures[year]
    ]:
        years, columns = tuple(sorted({year for year, _ in dashes})), tuple(dict.fromkeys(c for _, c in dashes))
        text = msg(
            "Dashes in {columns} were read as unknown. Do they mean 0?{cure}",
            columns=named(*columns),
            cure=Either(msg(' If so, give the table zero = ["-"] in the cycle file.'), ""),
        )
        yield Finding("dash", entity.id, years, columns, text, instead=tuple((*x, Fraction()) for x in dashes))


def _no_accidents(entity: Entity, used: set[int]) -> Iterator[Finding]:
    """A count that is too low passes step 4."""
    for year in sorted(used & entity.figures.keys()):
        figures, listed = entity.figures[year], sum(each.date.year == year for each in entity.accidents)
        for column, persons in _HARMED_IN.items():
            harmed = any(figures.get(f"{harm}_{who}") for harm in ("killed", "injured") for who in persons)
            if figures.get(column) == 0 and harmed:
                text = msg("{column} is 0, although there were casualties.", column=named(column))
            elif column == "accidents_total" and listed > figures.get(column, listed):
                text = msg("The register has {n} accidents, but {column} is lower.", n=listed, column=named(column))
            else:
                continue
            yield Finding("accidents", entity.id, (year,), (column,), text, instead=((year, column, None),))


def _zeros(entity: Entity, used: set[int]) -> Iterator[Finding]:
    """A 0 typed for "not known yet" passes step 1. Injuries come in clusters, so their zeros prove little."""
    for column in (*(f"killed_{who}" for who in (*PERSONS, "total")), *ACCIDENT_COLUMNS):
        values = {year: figures[column] for year, figures in entity.figures.items() if column in figures}
        years = tuple(year for year, value in values.items() if value == 0 and year in used)
        if years and (usual := median(values.values())) >= USUAL_COUNT:
            text = msg(
                "{column} is 0, where it is usually about {usual}: does the 0 stand for unknown?",
                column=named(column),
                usual=usual,
            )
            yield Finding("zero", entity.id, years, (column,), text, instead=tuple((y, column, None) for y in years))


def _unattributed(entity: Entity, used: set[int]) -> Iterator[Finding]:
    """Such an accident ranks too low in its category, which can make another look exceptional."""
    for accident in (each for each in entity.accidents if each.date.year in used):
        for harm in ("killed", "injured"):
            if rest := accident.count(harm, "total") - sum(accident.count(harm, who) for who in PERSONS):
                text = msg(
                    "In the register, {n} of the {column} of accident {id} are in no category.",
                    n=rest,
                    column=named(f"{harm}_total"),
                    id=accident.id,
                )
                yield Finding(
                    "unattributed", entity.id, (accident.date.year,), tuple(f"{harm}_{x}" for x in PERSONS), text
                )


def _high_nrvs(entity: Entity, rules: Rules) -> Iterator[Finding]:
    """A slip of 10⁻⁶ for 10⁻⁹ is too small for R13, and acquits all the same."""
    for given in (each for each in entity.supplied if not is_slip(each)):
        observed = observations_of(entity.figures, given.indicator, entity.figures, rules)[0]
        if observed and given.value >= SLIP * max(max(each.fwsi, Fraction(1)) / each.base for each in observed):
            text = msg(
                "The supplied NRV for indicator {indicator} is {times} times the rate of the worst year, or more: "
                "is its power of ten right?",
                indicator=given.indicator,
                times=SLIP,
            )
            yield Finding("high_nrv", entity.id, (given.applies_from,), (), text, given.indicator)


def contradictions(network: Network, used: set[int]) -> Iterator[Finding]:
    yield from _totals(network)
    for entity in network.entities.values():
        for check in (_dashes, _no_accidents, _zeros, _unattributed):
            yield from check(entity, used)
        yield from _high_nrvs(entity, network.rules)
        yield from entity.revisions
