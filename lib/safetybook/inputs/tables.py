"""A user's table, with its columns identified and its cells read by type."""

import csv
import datetime
import io
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from ..errors import InputError, Problem, refuse
from ..message import Message, msg
from .files import InputFile
from .settings import YEARS, suggest

T = TypeVar("T")


@dataclass(frozen=True)
class Schema:
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()


@dataclass
class Table:
    """Readers give None for a blank cell and a Message for one that cannot be read."""

    file: InputFile
    rows: list[int]
    """The row numbers that a spreadsheet program shows."""
    columns: dict[str, list[str]]
    problems: list[Problem]

    def problem(self, index: int, column: str, text: str) -> None:
        self.problems.append(Problem(str(self.file.path), text, f"row {self.rows[index]}, column {column}"))

    def place(self, index: int) -> str:
        return f"{self.file.name}, row {self.rows[index]}"

    def texts(self, column: str) -> list[str | None]:
        return [cell or None for cell in self.columns.get(column, [""] * len(self.rows))]

    def numbers(self, column: str, whole: bool = False) -> list[Fraction | Message | None]:
        def read(cell: str) -> Fraction | Message:
            if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", cell):
                return msg("'{cell}' is not a number. Write a number, or leave it blank if unknown.", cell=cell)
            value = Fraction(cell)
            if value < 0:
                return msg("'{cell}' is negative. Write zero or more, or leave it blank if unknown.", cell=cell)
            if whole and value.denominator != 1:
                return msg("'{cell}' is not a whole number. Write the count itself.", cell=cell)
            return value

        return [read(cell) if cell else None for cell in self.texts(column)]

    def years(self, column: str) -> list[int | Message | None]:
        def read(cell: str) -> int | Message:
            if re.fullmatch(r"\d{4}", cell) and int(cell) in YEARS:
                return int(cell)
            return msg("'{cell}' is not a year. Write four digits, such as 2024.", cell=cell)

        return [read(cell) if cell else None for cell in self.texts(column)]

    def dates(self, column: str) -> list[datetime.date | Message | None]:
        def read(cell: str) -> datetime.date | Message:
            try:
                return datetime.date.fromisoformat(cell)
            except ValueError:
                return msg("'{cell}' is not a date. Write it as 2024-03-31.", cell=cell)

        return [read(cell) if cell else None for cell in self.texts(column)]

    def codes(self, column: str, options: Collection[str]) -> list[str | Message | None]:
        def read(cell: str) -> str | Message:
            if cell.lower() in options:
                return cell.lower()
            return msg("'{cell}' is not known. Use one of: {options}.", cell=cell, options=tuple(options))

        return [read(cell) if cell else None for cell in self.texts(column)]

    def checked(self, column: str, cells: Sequence[T | Message | None], required: bool = False) -> list[T | None]:
        """Note a problem for each cell that is unreadable, or blank and required."""
        values: list[T | None] = []
        for index, cell in enumerate(cells):
            if isinstance(cell, Message):
                self.problem(index, column, str(cell))
            elif cell is None and required:
                self.problem(index, column, "this cell is blank. Fill it in, or remove the row.")
            values.append(None if isinstance(cell, Message) else cell)
        return values


def read_table(file: InputFile, schema: Schema, problems: list[Problem]) -> Table:
    try:
        lines = list(enumerate(csv.reader(io.StringIO(file.content.decode("utf-8-sig"), newline="")), 1))
    except (UnicodeDecodeError, csv.Error) as error:
        raise refuse(file.path, f"this is not a UTF-8 CSV file ({error}). Save it as one.") from None
    header = [cell.strip() for cell in lines[0][1]] if lines else []
    body = [(number, row) for number, row in lines[1:] if any(row)]
    known, path = schema.required + schema.optional, str(file.path)
    faults = [
        Problem(path, f"unknown column. {suggest(c, known)}", f"row 1, column {c}") for c in header if c not in known
    ]
    faults += [
        Problem(path, "this column is missing. Add it.", f"row 1, column {c}")
        for c in schema.required
        if c not in header
    ]
    faults += [
        Problem(path, "this column appears twice. Keep one.", f"row 1, column {c}")
        for c in header
        if header.count(c) > 1
    ]
    faults += [
        Problem(path, "this row and the header differ in length. Make them agree.", f"row {n}")
        for n, row in body
        if len(row) != len(header)
    ]
    if faults:
        raise InputError(faults)
    columns = {name: [row[i].strip() for _, row in body] for i, name in enumerate(header)}
    return Table(file, [number for number, _ in body], columns, problems)
