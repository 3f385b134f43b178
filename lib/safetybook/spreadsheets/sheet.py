"""A worksheet as a table: of plain values, or of formulas."""

import datetime
import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from ..exhibits.records import Value
from ..language import t
from .book import RATE, WORDS, Book, new_sheet, write

FIRST_ROW = 4
"""Counted from 1: below a title, a note and the header."""
_DAY_ZERO = datetime.date(1899, 12, 30)
_PLACEHOLDER = re.compile(r"\[(\w+)\]")


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


@dataclass(frozen=True)
class Column:
    key: str
    title: str
    width: int = 12
    shown: str = "General"
    checked: bool = False
    """It is followed by the kit's own value and a match flag."""

    @property
    def format(self) -> str:
        """Wide columns hold words, which read best from the left."""
        return WORDS if self.shown == "General" and self.width >= 22 else self.shown


def plain_sheet(book: Book, name: str, columns: Sequence[Column], rows: Iterable[Sequence[Value]], frozen: int) -> Any:
    """A header in the first row and values beneath it, which a program can read back."""
    sheet, styles = book.xlsx.add_worksheet(name), [book.style("plain", column.shown) for column in columns]
    sheet.freeze_panes(1, frozen)
    for index, column in enumerate(columns):
        sheet.set_column(index, index, column.width, styles[index])
        write(sheet, 0, index, column.title, book.style("header", WORDS))
    for number, row in enumerate(rows, 1):
        for index, value in enumerate(row):
            if value is not None:
                write(sheet, number, index, value, styles[index])
    return sheet


class Sheet:
    """Under a title and a note. Its cells are addressed by key, so that formulas can be written by name."""

    def __init__(
        self,
        book: Book,
        title: str,
        note: str,
        columns: Sequence[Column],
        keys: Iterable[Hashable],
        frozen: int = 3,
    ) -> None:
        self.book, self.sheet = book, new_sheet(book, title, title, note)
        self.rows = {key: number for number, key in enumerate(keys, FIRST_ROW)}
        self.columns: dict[str, tuple[int, str, Column]] = {}
        self.mismatches = 0
        self.yes, self.no = t("yes"), t("NO")
        self.flags: dict[str, str] = {}
        """For each checked column, the formula that compares it with the kit's value."""
        for column in columns:
            self._add(column)
            if column.checked:
                self._add(Column(f"{column.key}_kit", t("Kit's value"), column.width, column.shown))
                self._add(Column(f"{column.key}_match", t("Match"), 10))
                own, other = f"[{column.key}]", f"[{column.key}_kit]"
                same = f'IF(COUNT({own},{other})=2,ABS({own}-{other})<=1E-9*ABS({other}),{own}&""={other}&"")'
                self.flags[column.key] = f"IF(IFERROR({same},FALSE),{quoted(self.yes)},{quoted(self.no)})"
        self.sheet.set_row(FIRST_ROW - 2, 48)
        self.sheet.freeze_panes(FIRST_ROW - 1, frozen)
        self.sheet.repeat_rows(FIRST_ROW - 2)
        for cells in self.match_ranges(own=True):
            alarm = {"type": "cell", "criteria": "==", "value": quoted(self.no), "format": book.style("alarm")}
            self.sheet.conditional_format(cells, alarm)

    def _add(self, column: Column) -> None:
        index = len(self.columns)
        self.columns[column.key] = index, xl_col_to_name(index), column
        self.sheet.set_column(index, index, max(column.width, 16 if column.shown == RATE else 0))
        self.sheet.write_string(FIRST_ROW - 2, index, column.title, self.book.style("header"))

    def cell(self, key: Hashable, column: str) -> str:
        return f"'{self.sheet.name}'!{self.columns[column][1]}{self.rows[key]}"

    def cells(self, first: Hashable, last: Hashable, column: str) -> str:
        letter = self.columns[column][1]
        return f"'{self.sheet.name}'!${letter}${self.rows[first]}:${letter}${self.rows[last]}"

    def across(self, key: Hashable, first: str, last: str) -> str:
        return f"{self.cell(key, first)}:{self.columns[last][1]}{self.rows[key]}"

    def match_ranges(self, own: bool = False) -> list[str]:
        prefix, last = "" if own else f"'{self.sheet.name}'!", FIRST_ROW + max(len(self.rows), 1) - 1
        letters = [letter for key, (_, letter, _) in self.columns.items() if key.endswith("_match")]
        return [f"{prefix}{letter}{FIRST_ROW}:{letter}{last}" for letter in letters]

    def __getitem__(self, key: Hashable) -> "Line":
        return Line(self, self.rows[key])


def _saved(value: Value) -> str | float:
    """What a formula's cell shows until the sheet is recalculated."""
    if isinstance(value, datetime.date):  # Excel takes 1900 for a leap year.
        return (value - _DAY_ZERO).days - (value < datetime.date(1900, 3, 1))
    if value is None or isinstance(value, str):
        return value or ""
    return int(value) if value == int(value) else float(value)


@dataclass(frozen=True)
class Line:
    """One row. In a formula, `[name]` stands for this row's cell in that column."""

    table: Sheet
    number: int

    def _put(self, column: str, value: Value, role: str) -> None:
        table = self.table
        index, _, own = table.columns[column]
        write(table.sheet, self.number - 1, index, value, table.book.style(role, own.format))

    def _put_formula(self, column: str, formula: str, value: Value, role: str) -> None:
        table = self.table
        index, _, own = table.columns[column]
        spelt = _PLACEHOLDER.sub(lambda name: f"{table.columns[name[1]][1]}{self.number}", formula)
        table.sheet.write_formula(self.number - 1, index, spelt, table.book.style(role, own.format), _saved(value))

    def labels(self, **values: Value) -> None:
        for column, value in values.items():
            self._put(column, value, "label")

    def inputs(self, **values: Value) -> None:
        for column, value in values.items():
            self._put(column, value, "input")

    def formula(self, column: str, formula: str, value: Value, reported: Value = None) -> None:
        """`reported` is the report's value, if an edited notebook made that differ from the method's."""
        table = self.table
        flag = table.flags.get(column)
        self._put_formula(column, formula, value, "result" if flag else "label")
        if flag:
            kit = value if reported is None else reported
            self._put(f"{column}_kit", kit, "kit")
            self._put_formula(f"{column}_match", flag, table.yes if kit == value else table.no, "label")
            table.mismatches += kit != value
