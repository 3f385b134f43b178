"""The checked facts that the formulas work on."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from ..message import Message
from ..names import alphabetical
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


class Place(NamedTuple):
    """Where a figure was read. The row is the number that a spreadsheet shows."""

    file: str
    sheet: str | None
    row: int
    value: Fraction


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
class Receipt:
    """Something that the authority has received, or decided, about a duty of one assessment (Reg. 7, 8)."""

    year: int
    category: str | None
    """None stands for all that the entity owed in that year."""
    received: str
    """`report`, `plan`, `opinion`, or `no_plan` for the authority's view that a plan is not appropriate."""
    date: datetime.date
    reference: str | None = None


@dataclass(frozen=True)
class Entity:
    id: str
    name: str
    figures: Mapping[int, Figures]
    accidents: tuple[Accident, ...] = ()
    supplied: tuple[Supplied, ...] = ()
    history: Mapping[tuple[int, str], Recorded] = field(default_factory=dict)
    flags: Mapping[int, str] = field(default_factory=dict)
    """The source's own marks on a year's figures, such as `train_km:b`."""
    dashes: tuple[tuple[int, str], ...] = ()
    """The year and column of each count that was written as a dash, and so is unknown."""
    revisions: tuple["Finding", ...] = ()
    """Where its return differs from what was held before."""
    began: int = 0
    not_applicable: tuple[str, ...] = ()
    """The year before which it has no figures, and the categories and indicators that it cannot have (R14)."""
    remarks: Mapping[int, str] = field(default_factory=dict)
    """The analyst's own words, by assessment year."""
    receipts: tuple[Receipt, ...] = ()
    ended: int | None = None
    successor: str | None = None
    """Its last year with figures of its own, and who took it over (R15)."""
    parts: tuple["Entity", ...] = ()
    """Where its figures are sums: itself and its predecessors, as they reported."""
    merged_from: int = 0
    """The first assessment after its last merger."""
    places: Mapping[tuple[int, str], Place] = field(default_factory=dict, repr=False)
    """By year and column."""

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


ALWAYS_GRAVE = ("unit", "jump", "passenger_share", "name", "total", "high_nrv", "issued_nrv", "issued_cst", "owes_more")


@dataclass(frozen=True)
class Finding:
    """A doubt about some of an entity's figures."""

    kind: str
    entity: str
    years: tuple[int, ...]
    columns: tuple[str, ...]
    text: Message
    indicator: str | None = None
    """Set for a doubt about a supplied value, which has no column."""
    instead: tuple[tuple[int, str, Fraction | None], ...] = ()
    """The other reading of the figures: for a year and a column, its value, or None for unknown."""
    decisive: bool = False
    """The other reading would change a verdict."""
    names_others: bool = False
    """It tells of another entity, and so stays out of a notice."""
    swapped: tuple[Accident | None, Accident | None] = (None, None)
    """The other reading of the register: an accident to take out, and one to put in."""
    sways: tuple[tuple[str, str], ...] = ()
    """The other entities' verdicts of the year reported on that it would change, by entity and indicator."""

    @property
    def of_assessments(self) -> bool:
        """Whether its years are those of assessments, and not of the data."""
        return self.indicator is not None or self.kind in ("owes_more", "owes_less")

    @property
    def grave(self) -> bool:
        return self.decisive or self.kind in ALWAYS_GRAVE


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
class EarlierVerdicts:
    year: int
    name: str
    """Of the entity, or of the predecessor that was assessed."""
    issued: bool
    by_category: Mapping[str, str]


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
    reported_on: bool = True
    """Whether this is the cycle's last year."""
    findings: tuple[Finding, ...] = ()
    """Given for the year reported on alone."""
    swayed: tuple[str, ...] = ()
    """The indicators whose verdict a doubt about another entity's figures would change."""
    earlier: tuple[EarlierVerdicts, ...] = ()
    """For its chapter, and so given for the year reported on alone."""
