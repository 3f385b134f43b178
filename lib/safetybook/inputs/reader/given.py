"""A table that a program hands in, such as a DataFrame, to be read like a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..files import InputFile
from .form import Cell


@dataclass(frozen=True)
class GivenTable(InputFile):
    header: Sequence[str] = ()
    rows: Sequence[Sequence[Cell]] = field(default=(), repr=False)
    labels: Sequence[int] = field(default=(), repr=False)
    """The number by which a message calls each row."""
