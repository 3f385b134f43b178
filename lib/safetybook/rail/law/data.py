"""The checked facts that the formulas work on."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ...names import alphabetical
from ..notes import EarlierVerdicts, Finding, Place, Receipt
from .indicators import INDICATORS, PERSONS
from .rules import Rules

Figures = Mapping[str, Fraction]
"""One entity's figures for one year, by column. A blank is absent, never zero (R3)."""


def reported(figures: Figures, column: str) -> Fraction | None:
    """A figure as reported. A casualty total may come from all five categories instead (R2)."""
    if column in figures or column not in ("killed_total", "injured_total"):
        return figures.get(column)
    parts = [column.replace("total", who) for who in PERSONS]
    return sum((figures[part] for part in parts), Fraction()) if figures.keys() >= set(parts) else None


@dataclass(frozen=True)
class Accident:
    id: str
    date: datetime.date
    casualties: Figures

    def count(self, harm: str, persons: str) -> Fraction:
        """In the register, a category left out had no casualties."""
        column = f"{harm}_{persons}"
        if column in self.casualties or persons != "total":
            return self.casualties.get(column, Fraction())
        return sum((self.count(harm, who) for who in PERSONS), Fraction())

    def excess(self, harm: str, year: Figures) -> tuple[str, Fraction, Fraction] | None:
        """The first column in which it is larger than its whole year, with its own count and the year's."""
        for who in (*PERSONS, "total"):
            count, total = self.count(harm, who), reported(year, f"{harm}_{who}")
            if total is not None and count > total:
                return f"{harm}_{who}", count, total
        return None


@dataclass(frozen=True)
class Supplied:
    """A value that the authority has adopted or set."""

    kind: str
    indicator: str
    applies_from: int
    value: Fraction
    source: str
    issued: bool = False
    """It was computed for an earlier report and carried forward, but not adopted."""
    place: Place | None = field(default=None, compare=False)


def in_force(values: Iterable[Supplied], kind: str, indicator: str, year: int) -> Supplied | None:
    """A supplied value holds from its year until a later one replaces it."""
    values = (v for v in values if not v.issued)
    begun = [v for v in values if (v.kind, v.indicator) == (kind, indicator) and v.applies_from <= year]
    return max(begun, key=lambda value: value.applies_from, default=None)


@dataclass(frozen=True)
class Recorded:
    """An earlier assessment as it was issued: its step 2, and the values that it ran against."""

    passed: bool
    details_lacking: bool = False
    nrv: Fraction | None = None
    cst: Fraction | None = None
    action: str | None = None
    """The duty of its category, where known."""


@dataclass(frozen=True)
class Entity:
    id: str
    name: str
    figures: Mapping[int, Figures]
    accidents: tuple[Accident, ...] = ()
    supplied: tuple[Supplied, ...] = ()
    history: Mapping[tuple[int, str], Recorded] = field(default_factory=dict)

    # No formula reads these six.
    flags: Mapping[int, str] = field(default_factory=dict)
    """The source's own marks on a year's figures, such as `train_km:b`."""
    dashes: tuple[tuple[int, str], ...] = ()
    """The year and column of each count that was written as a dash, and so is unknown."""
    revisions: tuple[Finding, ...] = ()
    """Where its return differs from what was held before."""
    remarks: Mapping[int, str] = field(default_factory=dict)
    """The analyst's own words, by assessment year."""
    receipts: tuple[Receipt, ...] = ()
    places: Mapping[tuple[int, str], Place] = field(default_factory=dict, repr=False, compare=False)
    """By year and column."""

    began: int = 0
    not_applicable: tuple[str, ...] = ()
    """The year before which it has no figures, and the categories and indicators that it cannot have (R14)."""
    ended: int | None = None
    successor: str | None = None
    """Its last year with figures of its own, and who took it over (R15)."""
    parts: tuple["Entity", ...] = ()
    """Where its figures are sums: itself and its predecessors, as they reported."""
    merged_from: int = 0
    """The first assessment after its last merger."""

    def place(self, year: int, column: str) -> Place | None:
        """None for a figure that is not the one that was read, as in a what-if."""
        found = self.places.get((year, column))
        return found if found and found.value == self.figures.get(year, {}).get(column) else None

    def applies(self, indicator: str) -> bool:
        return not {indicator, INDICATORS[indicator].category} & set(self.not_applicable)

    def existed(self, year: int) -> bool:
        return self.began <= year and (self.ended is None or year <= self.ended)

    @property
    def lineage(self) -> tuple[str, ...]:
        """The entities whose figures it has."""
        return tuple(each.id for each in self.parts or (self,))


@dataclass(frozen=True)
class Network:
    """Every entity in scope, under one set of rules."""

    rules: Rules
    years: tuple[int, ...]
    entities: Mapping[str, Entity]
    supplied: tuple[Supplied, ...] = ()
    excluded: Mapping[str, str] = field(default_factory=dict)
    """Entities out of scope, with the reason. They are not in `entities`."""
    own_reference_sets: bool = False
    follows_up: bool = False
    """Whether the cycle has a table of what was received."""
    issued: tuple[int, ...] = ()
    """The assessments that the history shows to have been issued."""
    excluded_on_record: tuple[str, ...] = ()
    """Entities out of scope that have a history, and so were once in scope."""

    @property
    def by_name(self) -> list[Entity]:
        """The entities in the order that a reader sees. The results files keep that of `entities`."""
        return sorted(self.entities.values(), key=lambda entity: alphabetical(entity.name))


@dataclass(frozen=True)
class Baseline:
    """Accidents and train-km, summed over the baseline years of step 4."""

    accidents: int
    train_km: Fraction
    entities: int = 1


@dataclass(frozen=True)
class Case:
    """All that one entity's assessment for one year depends on, and nothing else."""

    entity: Entity
    year: int
    rules: Rules
    csts: Mapping[tuple[int, str], Fraction | None]
    """By assessment year and indicator: this year's, and those that step 3 may need."""
    pooled_baselines: Mapping[str, Baseline | None] = field(default_factory=dict)
    without_data: tuple[str, ...] = ()
    """Indicators for which no entity has data."""

    # No formula reads the rest.
    reported_on: bool = True
    """Whether this is the cycle's last year."""
    findings: tuple[Finding, ...] = ()
    """Given for the year reported on alone."""
    swayed: tuple[str, ...] = ()
    """The indicators whose verdict a doubt about another entity's figures would change."""
    earlier: tuple[EarlierVerdicts, ...] = ()
    """For its chapter, and so given for the year reported on alone."""
