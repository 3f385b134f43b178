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
from .rows import LONGEST_TEXT, RowsWorksheet, formula_cell, style_number

FIRST_ROW = 4
"""Counted from 1: below a title, a note and the header."""
RATE, WHOLE, DATE, UNLESS_ZERO = "#,##0.000000", "#,##0", "yyyy-mm-dd", "General;General;"
WORDS = "General;General;General;@"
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
    sheet = styles.book.add_worksheet(name, worksheet_class=RowsWorksheet)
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
        """If its rows are `alike`, they must be filled in order, and name cells by `[name]` or with their sheet."""
        self.styles, self.sheet = styles, new_sheet(styles, title, note)
        self.rows = {key: number for number, key in enumerate(keys, FIRST_ROW)}
        self.columns: dict[str, tuple[int, str, Column]] = {}
        self.mismatches, self.alike = 0, alike
        self.shared: dict[str, str] = {}
        """By column, the formula of its first row, to which the other rows need only refer."""
        self.style = cache(self._style)
        self.constant = lru_cache(maxsize=4096)(self._constant) if alike else self._constant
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

    def _style(self, column: str, role: str) -> int:
        return style_number(self.styles.get(role, self.columns[column][2].format))

    def _constant(self, column: str, role: str, value: Value) -> tuple[int, str]:
        return self.columns[column][0], self.sheet.constant_cell(self.style(column, role), value)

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
        return Line(self, self.rows[key], self.sheet.open_rows[self.rows[key]])


@lru_cache(maxsize=4096)
def _sharing(style: int, index: int, value: Value) -> str:
    return formula_cell(style, "", value, f' t="shared" si="{index}"')


@dataclass(frozen=True)
class Line:
    """One row. In a formula, `[name]` stands for this row's cell in that column."""

    table: Sheet
    number: int
    cells: dict[int, str]

    def __enter__(self) -> "Line":
        """On a long sheet, use each row in a `with` block: a finished row takes less memory."""
        return self

    def __exit__(self, *_: object) -> None:
        self.table.sheet.close_row(self.number)

    def _put(self, column: str, value: Value, role: str) -> None:
        index, cell = self.table.constant(column, role, value)
        self.cells[index] = cell

    def _spelt(self, formula: str) -> str:
        parts = _PLACEHOLDER.split(formula)
        parts[1::2] = [f"{self.table.columns[name][1]}{self.number}" for name in parts[1::2]]
        return "".join(parts)

    def _put_formula(self, column: str, formula: str, value: Value, role: str) -> None:
        table = self.table
        (index, letter, _), style = table.columns[column], table.style(column, role)
        if table.shared.get(column) == formula:
            self.cells[index] = _sharing(style, index, value)
            return
        attributes = ""
        if table.alike and self.number == FIRST_ROW and len(table.rows) > 1 and "!" not in formula:
            table.shared[column] = formula
            attributes = f' t="shared" ref="{letter}{FIRST_ROW}:{letter}{FIRST_ROW + len(table.rows) - 1}" si="{index}"'
        self.cells[index] = formula_cell(style, self._spelt(formula), value, attributes)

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
