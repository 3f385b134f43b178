"""What a table must hold, and what a cycle file can say about how it was saved."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

Cell = str | float | datetime.date
"""Text, or a spreadsheet's own number or date."""


@dataclass(frozen=True)
class Grid:
    rows: list[list[Cell]]
    """Row n of the file is at index n − 1."""
    sheet: str | None = None
    delimiter: str | None = None


@dataclass(frozen=True)
class Schema:
    name: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    numbers: tuple[str, ...] = ()
    aliases: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Other names for each column."""
    open_ended: bool = False
    """An export with any number of other columns, whose faulty rows do not stop the rest."""
    revisable: bool = False
    """One of its files may revise the others."""
    printed: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For a column, the names which say that it is in 10⁻⁹."""
    incidental: tuple[str, ...] = ()
    """Columns whose near misses are a file's own, and are passed over."""

    @property
    def columns(self) -> tuple[str, ...]:
        return self.required + self.optional


@dataclass(frozen=True)
class Form:
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    dates: str | None = None
    pad_rows: bool = False
    revises: bool = False
    missing: tuple[str, ...] = ()
    zero: tuple[str, ...] = ()
    """Texts that mean 0 in a column of numbers."""
    ignore: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    """The file's name for each of the kit's columns."""
    units: Mapping[str, Fraction] = field(default_factory=dict)
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """For a column, the kit's value for each of the file's."""
