"""What travels with the figures for the report's sake. No formula of the law reads any of it."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from ..message import Message


class Place(NamedTuple):
    """Where a figure was read. The row is the number that a spreadsheet shows."""

    file: str
    sheet: str | None
    row: int
    value: Fraction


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
    swapped: tuple[Any, Any] = (None, None)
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
class EarlierVerdicts:
    year: int
    name: str
    """Of the entity, or of the predecessor that was assessed."""
    issued: bool
    by_category: Mapping[str, str]
