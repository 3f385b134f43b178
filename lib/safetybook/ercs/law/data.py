"""An occurrence as reported, and the settings under which it is scored.

These are named tuples, which are frozen too and far cheaper than dataclasses by the half million.
"""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from ...message import Message, msg

UNKNOWN_ENTITY = msg("Unknown entity").template
WHOLE_ROW = "*"
CLASSES = ("accident", "serious_incident", "unknown", "incident", "other")
"""Occurrence classes, gravest first. An unknown one never counts as a lesser class (A8)."""
NOT_ACCIDENTS = ("serious_incident", "incident", "other")
CASUALTIES = ("deaths", "serious_injuries")
_UNASSESSED = frozenset((None, "not_applicable"))

DEFAULT_CATEGORIES = {
    "MAC": "airborne_collision",
    "LOC-I": "aircraft_upset",
    "RI": "collision_on_runway",
    "RE": "excursion",
    "F-NI": "fire_smoke_pressurisation",
    "GCOL": "ground_damage",
    "RAMP": "ground_damage",
    "CTOL": "obstacle_collision",
    "CFIT": "terrain_collision",
    "SEC": "security",
}


@dataclass(frozen=True)
class Conversion:
    """Figures 2 and 4 of the conversion procedure. They have no default (A6)."""

    source: str = ""
    rat: Mapping[str, int] = field(default_factory=dict)
    arms: Mapping[str, int] = field(default_factory=dict)
    made_up: bool = False


@dataclass(frozen=True)
class Settings:
    small_aircraft_kg: int = 5700
    medium_aircraft_kg: int = 27000
    freighter_kg_per_seat: int = 3000
    categories: Mapping[str, str] = field(default_factory=DEFAULT_CATEGORIES.copy, hash=False)
    conversion: Conversion = field(default=Conversion(), hash=False)


@dataclass(frozen=True)
class Traffic:
    unit: str
    """`flights` or `movements`."""
    by_year: Mapping[int, int]


class MassGroup(NamedTuple):
    """A range of kilograms, or one of the law's sizes given as its loss of life."""

    label: str
    lowest: int = 0
    highest: float = float("inf")
    loss: str | None = None


class Aircraft(NamedTuple):
    loss_of_life: str | None = None
    high_risk_area: bool | None = None
    certified: bool | None = None
    passenger_capacity: Fraction | None = None
    mass_kg: Fraction | None = None
    mass_group: MassGroup | None = None
    cargo: bool | None = None
    unread: tuple[str, ...] = ()
    """Those of the fields above whose cells could not be read."""


class Finding(NamedTuple):
    """A doubt about an occurrence that the reader must see."""

    kind: str
    text: Message
    column: str = ""
    """The cell that could not be read, or WHOLE_ROW."""


class Occurrence(NamedTuple):
    id: str
    date: datetime.date | None
    entity: str
    aircraft: tuple[Aircraft, ...] = ()
    barriers: tuple[str | None, ...] = (None,) * 8
    categories: tuple[str, ...] = ()
    key_risk_area: str | None = None
    rat_overall: str | None = None
    rat_ground: str | None = None
    atm_specific: bool | None = None
    arms_effectiveness: str | None = None
    arms_index: Fraction | None = None
    reported_score: str | None = None
    reviewed_score: str | None = None
    review_reason: str | None = None
    title: str | None = None
    faults: tuple[Finding, ...] = ()
    """What was wrong with its rows. A cell that could not be read is blank above."""
    undated_year: int | None = None
    """The year in which it counts if it has no usable date."""
    approved_by: str | None = None
    approved_on: datetime.date | None = None
    occurrence_class: str | None = None
    approved_score: str | None = None
    reviewed_from: str | None = None
    """The score that the reviewer saw."""
    deaths: int | None = None
    serious_injuries: int | None = None

    @property
    def year(self) -> int | None:
        return self.date.year if self.date else self.undated_year

    @property
    def key(self) -> tuple[str, int | None]:
        return self.id, self.year

    @property
    def has_assessment(self) -> bool:
        """Barriers that are all blank or not applicable are no assessment (A3)."""
        return not _UNASSESSED.issuperset(self.barriers)

    def is_unread(self, column: str) -> bool:
        return any(fault.column == column for fault in self.faults)


class Step(NamedTuple):
    """One step on the way to a score. Without a value, `why` says what is missing."""

    value: str | None
    why: Message
    point: str
    upto: str | None = None
    """If the value is only a floor: the gravest that it could be (A4)."""
    overruled: str | None = None
    """The milder value that was stated, or that follows from what was stated (A4)."""
