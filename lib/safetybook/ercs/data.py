"""An occurrence as reported, and the settings under which it is scored.

These are named tuples, which are frozen too and far cheaper than dataclasses by the half million.
"""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from ..message import Message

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
    categories: Mapping[str, str] = field(default_factory=DEFAULT_CATEGORIES.copy)
    conversion: Conversion = Conversion()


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
    faults: tuple[Message, ...] = ()
    """Cells that could not be read. Any makes the occurrence invalid."""

    @property
    def key(self) -> tuple[str, int | None]:
        return self.id, self.date.year if self.date else None


class Step(NamedTuple):
    """One finding on the way to a score. Without a value, `why` says what is missing."""

    value: str | None
    why: Message
    point: str
