"""What a table must hold, and what a cycle file can say about how it was saved."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ..files import InputFile

Cell = str | float | datetime.date
"""Text, or a spreadsheet's own number or date."""
Merge = tuple[int, int, int, int]
"""The indices of the top row, left column, bottom row and right column."""
SHEET_PER_ENTITY = "sheet-per-entity"
SHAPES = ("blocks", "sheets", SHEET_PER_ENTITY)
FIRST, LAST = "first", "last"
DROP, KEEP = "drop", "keep"


@dataclass(frozen=True)
class Grid:
    rows: list[list[Cell]]
    """Row n of the file is at index n − 1."""
    sheet: str | None = None
    delimiter: str | None = None
    merges: Callable[[], Sequence[Merge]] = tuple
    """Found only when asked for, since that takes a second pass."""
    from_1904: bool = False
    hidden: bool = False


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
    phrases: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """More names, which count only in a file that cannot be read without them."""
    stand_ins: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For a required column that a file lacks, the columns that will do instead, the best first."""
    yearly: bool = False
    """It holds figures by entity and year, which may run in any direction."""
    foreign: tuple[str, ...] = ()
    """Headers which show that a sheet holds another table."""
    row_id: str | None = None
    """The required column that `number_rows` can supply."""

    @property
    def columns(self) -> tuple[str, ...]:
        return self.required + self.optional

    @property
    def row_names(self) -> tuple[str, ...]:
        """The columns that say what a row is about. To strike one of them out is to strike out the row."""
        return ("id",) if "id" in self.columns else tuple(x for x in ("entity", "year") if x in self.required)


@dataclass(frozen=True)
class Form:
    sheet: str | None = None
    shape: str | None = None
    separator: str | None = None
    entity: str | None = None
    year: int | None = None
    indicator: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    dates: str | None = None
    pad_rows: bool = False
    number_rows: bool = False
    """In a file with no ids, each row is a record of its own."""
    repeated: str | None = None
    """Which to read of several columns with one meaning."""
    struck: str | None = None
    raised: str | None = None
    """Whether to drop or keep text that is struck out, and text that is raised or lowered."""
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


@dataclass(frozen=True)
class GivenTable(InputFile):
    """A table that a program hands in, such as a DataFrame, to be read like a file."""

    header: Sequence[str] = ()
    rows: Sequence[Sequence[Cell]] = field(default=(), repr=False)
    labels: Sequence[int] = field(default=(), repr=False)
    """The number by which a message calls each row."""
