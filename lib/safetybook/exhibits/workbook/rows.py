"""A worksheet that takes its rows as XML, several times faster than cell by cell and in less memory.

This is the one module that uses XlsxWriter's private names.
"""

import datetime
from collections import defaultdict
from functools import cache
from typing import Any
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from ..records import Value

LONGEST_TEXT = 32767
_DAY_ZERO = datetime.date(1899, 12, 30)
_letter = cache(xl_col_to_name)


def _number(value: Any) -> str:
    if isinstance(value, datetime.date):  # Excel takes 1900 for a leap year.
        return str((value - _DAY_ZERO).days - (value < datetime.date(1900, 3, 1)))
    return f"{float(value):.16G}"


def style_number(style: Any) -> int:
    return int(style._get_xf_index())


def formula_cell(style: int, formula: str, value: Value, attributes: str = "") -> str:
    """A cell's XML from its address on. `value` is what shows until the sheet is recalculated."""
    element = f"<f{attributes}>{escape(formula)}</f>" if formula else f"<f{attributes}/>"
    if value is None or value == "":
        return f'" s="{style}">{element}<v></v></c>'
    if isinstance(value, str):
        return f'" s="{style}" t="str">{element}<v>{escape(value)}</v></c>'
    return f'" s="{style}">{element}<v>{_number(value)}</v></c>'


class RowsWorksheet(Worksheet):
    """Its own rows are counted from 1, and must lie below any that are written in XlsxWriter's way."""

    def __init__(self) -> None:
        super().__init__()
        self.open_rows: dict[int, dict[int, str]] = defaultdict(dict)
        """By row and column, as `constant_cell` and `formula_cell` give them."""
        self._closed_rows: dict[int, str] = {}

    def constant_cell(self, style: int, value: Value) -> str:
        if value is None or value == "":
            return f'" s="{style}"/>'
        if isinstance(value, str):
            return f'" s="{style}" t="s"><v>{self.str_table._get_shared_string_index(value[:LONGEST_TEXT])}</v></c>'
        return f'" s="{style}"><v>{_number(value)}</v></c>'

    def close_row(self, number: int) -> None:
        cells = "".join([f'<c r="{_letter(x)}{number}{cell}' for x, cell in sorted(self.open_rows.pop(number).items())])
        self._closed_rows[number] = f'<row r="{number}">{cells}</row>'

    def _assemble_xml_file(self) -> None:
        for number in list(self.open_rows):
            self.close_row(number)
        if self._closed_rows and self._check_dimensions(max(self._closed_rows) - 1, 0):
            raise ValueError(f"The sheet {self.name} has more rows than a workbook can hold.")
        super()._assemble_xml_file()

    def _write_rows(self) -> None:
        super()._write_rows()
        self.fh.writelines(self._closed_rows.pop(number) for number in sorted(self._closed_rows))

    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        return formula  # No function here needs renaming, and looking for one is most of the writing time.
