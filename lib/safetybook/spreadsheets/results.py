"""Flat results as a workbook, for people: Excel garbles a CSV file that is double-clicked."""

import datetime
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ..exhibits.records import Records, cell
from .book import HEADER, TITLE, new_workbook

MOST_ROWS = 1_048_575
"""Below a sheet's header."""


def _records_sheet(book: Any, name: str, records: Records, styles: Mapping[str, Any]) -> None:
    sheet = book.add_worksheet(name)
    sheet.write_row(0, 0, records.columns, styles["header"])
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(records.rows), len(records.columns) - 1)
    for column, title in enumerate(records.columns):
        seen = (row[column] for row in records.rows[:200])
        widest = max((len(x) if isinstance(x, str) else 11 for x in seen if x is not None), default=0)
        sheet.set_column(column, column, max(len(title) + 5, min(widest + 2, 60)))
    for number, row in enumerate(records.rows, 1):
        for column, value in enumerate(row):
            if isinstance(value, str):
                sheet.write_string(number, column, value)
            elif isinstance(value, bool):
                sheet.write_string(number, column, cell(value))
            elif isinstance(value, datetime.date):
                sheet.write_datetime(number, column, value, styles["date"])
            elif value is not None:
                sheet.write(number, column, float(value) if isinstance(value, Fraction) else value)


def records_workbook(tables: Mapping[str, Records], date: datetime.date, about: Sequence[str] = ()) -> bytes:
    """A sheet for each table, and more for a longer one than a sheet holds. The lines `about` them come first."""
    with new_workbook(date) as (book, content):
        styles = {"header": book.add_format(HEADER), "date": book.add_format({"num_format": "yyyy-mm-dd"})}
        if about:
            opening = book.add_worksheet("about")
            opening.set_column(0, 0, 120, book.add_format({"text_wrap": True, "valign": "top"}))
            for row, line in enumerate(about):
                opening.write_string(row, 0, line, None if row else book.add_format(TITLE))
        for name, records in tables.items():
            for part, start in enumerate(range(0, len(records.rows) or 1, MOST_ROWS), 1):
                rows = Records(records.columns, records.rows[start : start + MOST_ROWS])
                _records_sheet(book, f"{name} {part}" if start else name, rows, styles)
    return content.getvalue()
