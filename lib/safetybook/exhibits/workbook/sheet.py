"""A worksheet as a table whose cells are addressed by key, so that formulas can be written by name."""

import datetime
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from ...language import t
from ..records import Value
from ..spreadsheet import HEADER, TITLE

FIRST_ROW = 4
"""Counted from 1: below a title, a note and the header."""
RATE, WHOLE, DATE, UNLESS_ZERO = "#,##0.000000", "#,##0", "yyyy-mm-dd", "General;General;"
WORDS = "General;General;General;@"
LONGEST_TEXT = 32767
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


class Styles:
    def __init__(self, book: Any) -> None:
        self.book = book
        self._made: dict[tuple[str, str], Any] = {}

    def get(self, role: str, shown: str = "General") -> Any:
        if (role, shown) not in self._made:
            looks: dict[str, Mapping[str, object]] = {
                "title": TITLE,
                "header": HEADER,
                "note": {"font_color": "#5b6673"},
                "wrapped": {"text_wrap": True, "valign": "top"},
                "input": {"font_color": "#0b3fbf", "bg_color": "#fffbe6"},
                "result": {"bold": True},
                "kit": {"font_color": "#5b6673", "bg_color": "#f2f5f8"},
                "alarm": {"bold": True, "font_color": "white", "bg_color": "#b3261e"},
            }
            centred = {"align": "center"} if shown == "General" and role not in ("title", "note", "wrapped") else {}
            self._made[role, shown] = self.book.add_format({**looks.get(role, {}), **centred, "num_format": shown})
        return self._made[role, shown]


def new_sheet(styles: Styles, title: str, note: str) -> Any:
    name = re.sub(r"[\[\]:*?/\\']", " ", title)[:31].strip()
    if name.casefold() == "history" or styles.book.get_worksheet_by_name(name):  # Excel keeps this name for itself.
        name = f"{name[:28]} {len(styles.book.worksheets())}"
    sheet = styles.book.add_worksheet(name)
    sheet.write_string(0, 0, title, styles.get("title"))
    sheet.write_string(1, 0, note, styles.get("note"))
    sheet.set_landscape()
    sheet.set_paper(9)
    sheet.fit_to_pages(1, 0)
    return sheet


def write(sheet: Any, row: int, column: int, value: Value, style: Any) -> None:
    if isinstance(value, str) and value:
        sheet.write_string(row, column, value[:LONGEST_TEXT], style)
    elif isinstance(value, datetime.date):
        sheet.write_datetime(row, column, value, style)
    elif value is None or isinstance(value, str):
        sheet.write_blank(row, column, None, style)
    else:
        sheet.write_number(row, column, float(value), style)


class Sheet:
    def __init__(
        self,
        styles: Styles,
        title: str,
        note: str,
        columns: Sequence[Column],
        keys: Iterable[Hashable],
        frozen: int = 3,
        alike: bool = False,
    ) -> None:
        """If its rows are `alike`, they share their formulas, each of which is then taken apart only once."""
        self.styles, self.sheet = styles, new_sheet(styles, title, note)
        self.rows = {key: number for number, key in enumerate(keys, FIRST_ROW)}
        self.columns: dict[str, tuple[int, str, Column]] = {}
        self.mismatches = 0
        self.style = cache(self._style)
        self.parts = lru_cache(maxsize=256)(self._parts) if alike else self._parts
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
            alarm = {"type": "cell", "criteria": "==", "value": quoted(self.no), "format": styles.get("alarm")}
            self.sheet.conditional_format(cells, alarm)

    def _add(self, column: Column) -> None:
        index = len(self.columns)
        self.columns[column.key] = index, xl_col_to_name(index), column
        self.sheet.set_column(index, index, max(column.width, 16 if column.shown == RATE else 0))
        self.sheet.write_string(FIRST_ROW - 2, index, column.title, self.styles.get("header"))

    def _style(self, column: str, role: str) -> Any:
        return self.styles.get(role, self.columns[column][2].format)

    def _parts(self, formula: str) -> list[str]:
        """The formula, cut wherever a row's number belongs."""
        return _PLACEHOLDER.sub(lambda name: f"{self.columns[name[1]][1]}\0", formula).split("\0")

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

    def __enter__(self) -> "Line":
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def _put(self, column: str, value: Value, role: str) -> None:
        table = self.table
        write(table.sheet, self.number - 1, table.columns[column][0], value, table.style(column, role))

    def _put_formula(self, column: str, formula: str, value: Value, role: str) -> None:
        table = self.table
        spelt, style = str(self.number).join(table.parts(formula)), table.style(column, role)
        table.sheet.write_formula(self.number - 1, table.columns[column][0], spelt, style, _saved(value))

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
