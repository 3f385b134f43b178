"""A sheet of thousands of rows. XlsxWriter would keep each cell, and spell out each formula anew in every row."""

import datetime
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from xml.sax.saxutils import escape

from ..records import Value
from .sheet import FIRST_ROW, LONGEST_TEXT, Column, Line, Sheet, Styles

_DAY_ZERO = datetime.date(1899, 12, 30)


def _number(value: Any) -> str:
    if isinstance(value, datetime.date):  # Excel takes 1900 for a leap year.
        return str((value - _DAY_ZERO).days - (value < datetime.date(1900, 3, 1)))
    return f"{float(value):.16G}"


class LongSheet(Sheet):
    """Its rows are filled in order, each in a `with` block. A formula names cells by `[name]` or with their sheet."""

    def __init__(
        self,
        styles: Styles,
        title: str,
        note: str,
        columns: Sequence[Column],
        keys: Iterable[Hashable],
        frozen: int = 3,
    ) -> None:
        super().__init__(styles, title, note, columns, keys, frozen)
        self.last = FIRST_ROW + len(self.rows) - 1
        self.letters = [letter for _, letter, _ in self.columns.values()]
        self.shared: dict[str, str] = {}
        """By column, the formula of its first row, to which the other rows need only refer."""
        self.style = cache(self._style)
        self.constant = cache(self._constant)
        self.result = cache(self._result)
        self.sheet.extend_to(self.last - 1)

    def _style(self, column: str, role: str) -> int:
        return int(self.styles.get(role, self.columns[column][2].format)._get_xf_index())

    def _constant(self, column: str, role: str, value: Value) -> str:
        """Here and below, a cell's XML from its address on."""
        style = f'" s="{self.style(column, role)}"'
        if value is None or value == "":
            return f"{style}/>"
        if isinstance(value, str):
            return f'{style} t="s"><v>{self.sheet.str_table._get_shared_string_index(value[:LONGEST_TEXT])}</v></c>'
        return f"{style}><v>{_number(value)}</v></c>"

    def _result(self, column: str, role: str, value: Value) -> tuple[str, str]:
        """What stands before its formula, and what after."""
        style = f'" s="{self.style(column, role)}"'
        if value is None or value == "":
            return f"{style}>", "<v></v></c>"
        if isinstance(value, str):
            return f'{style} t="str">', f"<v>{escape(value)}</v></c>"
        return f"{style}>", f"<v>{_number(value)}</v></c>"

    def __getitem__(self, key: Hashable) -> "LongLine":
        return LongLine(self, self.rows[key], [""] * len(self.letters))


@dataclass(frozen=True)
class LongLine(Line):
    table: LongSheet
    cells: list[str] = field(default_factory=list)

    def _put(self, column: str, value: Value, role: str) -> None:
        self.cells[self.table.columns[column][0]] = self.table.constant(column, role, value)

    def _put_formula(self, column: str, formula: str, value: Value, role: str) -> None:
        table = self.table
        index, letter, _ = table.columns[column]
        if table.shared.get(column) == formula:
            element = f'<f t="shared" si="{index}"/>'
        elif self.number == FIRST_ROW < table.last and "!" not in formula:
            table.shared[column], cells = formula, f"{letter}{FIRST_ROW}:{letter}{table.last}"
            element = f'<f t="shared" ref="{cells}" si="{index}">{escape(self._spelt(formula))}</f>'
        else:
            element = f"<f>{escape(self._spelt(formula))}</f>"
        self.cells[index] = element.join(table.result(column, role, value))

    def __enter__(self) -> "LongLine":
        return self

    def __exit__(self, *_: object) -> None:
        number = str(self.number)
        cells = [f'<c r="{x}{number}{cell}' for x, cell in zip(self.table.letters, self.cells, strict=True) if cell]
        self.table.sheet.ready_rows.append(f'<row r="{number}">{"".join(cells)}</row>')
