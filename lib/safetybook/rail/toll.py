"""Deaths, serious injuries and accidents, summed over the entities. No verdict depends on these sums."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from .assessment import Assessment
from .law.data import Entity, reported
from .law.indicators import ACCIDENT_TYPES, PERSONS

TOTALS = ("killed_total", "injured_total", "accidents_total")


def parts_sum(entity: Entity, year: int, column: str) -> Fraction:
    """The sum of those parts of a total that are given."""
    figures, parts = entity.figures.get(year, {}), ACCIDENT_TYPES if column == "accidents_total" else PERSONS
    names = [column.replace("total", part) for part in parts] if column in TOTALS else []
    return sum((figures[name] for name in names if name in figures), Fraction())


def count(entity: Entity, year: int, column: str) -> Fraction | None:
    """None for a gap (R3). Before an entity began, and after it ended, there was nothing to count (R14, R15)."""
    return reported(entity.figures.get(year, {}), column) if entity.existed(year) else Fraction()


def known(entity: Entity, year: int, column: str) -> Fraction | None:
    """The count or, failing that, the least that its parts prove."""
    whole = count(entity, year, column)
    return (parts_sum(entity, year, column) or None) if whole is None else whole


@dataclass(frozen=True)
class Toll:
    """One column over some years."""

    column: str
    compared: tuple[Entity, ...]
    left_out: tuple[Entity, ...]
    """Those with a gap in any of the years."""
    by_year: Mapping[int, Fraction]
    """Like with like: the sums over `compared`. Empty if there is no such entity."""
    latest: Fraction | None
    """All that is known of the last year, from every entity. None if nothing is."""
    silent: tuple[Entity, ...]
    """Those with a gap in the last year, which make `latest` a lower bound."""
    excess: Fraction
    """By how much parts exceed their reported totals in the last year. The totals count (R2)."""

    @property
    def earlier_mean(self) -> Fraction | None:
        earlier = list(self.by_year.values())[:-1]
        return sum(earlier, Fraction()) / len(earlier) if earlier else None

    @property
    def change(self) -> Fraction | None:
        """The last year against the mean of the earlier ones, as a share of that mean."""
        mean = self.earlier_mean
        return self.by_year[max(self.by_year)] / mean - 1 if mean else None


def known_sum(entities: Iterable[Entity], year: int, column: str) -> Fraction | None:
    values = [value for each in entities if each.existed(year) and (value := known(each, year, column)) is not None]
    return sum(values, Fraction()) if values else None


def toll(entities: Sequence[Entity], years: Sequence[int], column: str) -> Toll:
    last = years[-1]
    entities = [each for each in entities if any(map(each.existed, years))]
    counts = {each.id: {year: count(each, year, column) for year in years} for each in entities}
    compared = tuple(each for each in entities if None not in counts[each.id].values())
    left_out = tuple(each for each in entities if None in counts[each.id].values())
    sums = {year: sum((counts[each.id][year] or Fraction() for each in compared), Fraction()) for year in years}
    silent = tuple(each for each in left_out if counts[each.id][last] is None)
    over = (parts_sum(each, last, column) - (known(each, last, column) or 0) for each in entities)
    excess = sum((each for each in over if each > 0), Fraction())
    return Toll(column, compared, left_out, sums if compared else {}, known_sum(entities, last, column), silent, excess)


@dataclass(frozen=True)
class Scope:
    """Whose figures are summed, over which years."""

    years: tuple[int, ...]
    entities: tuple[Entity, ...]
    suspected_totals: tuple[Entity, ...]
    """They look like the sum of the others, and would count each casualty twice."""

    def toll(self, column: str) -> Toll:
        return toll(self.entities, self.years, column)


def scope(assessment: Assessment) -> Scope:
    """The MWA years. A total that stands alone counts nothing twice, and so is summed."""
    every, years = assessment.network.by_name, tuple(assessment.network.rules.mwa_years(assessment.year))
    suspected = {each.entity for each in assessment.findings if each.kind == "total"}
    if others := tuple(each for each in every if each.id not in suspected):
        return Scope(years, others, tuple(each for each in every if each.id in suspected))
    return Scope(years, tuple(every), ())
