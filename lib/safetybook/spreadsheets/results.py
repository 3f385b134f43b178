"""Flat results as a workbook, for people: Excel garbles a CSV file that is double-clicked."""

import datetime
from collections.abc import Mapping, Sequence

from ..exhibits.records import Records, Value
from .book import DATE, Page, new_book
from .sheet import Column, plain_sheet

MOST_ROWS = 1_048_575
"""Below a sheet's header."""


def _column(title: str, values: Sequence[Value]) -> Column:
    widest = max((len(x) if isinstance(x, str) else 11 for x in values[:200] if x is not None), default=0)
    shown = DATE if datetime.date in map(type, values) else "General"
    return Column(title, title, max(len(title) + 5, min(widest + 2, 60)), shown)


def records_workbook(tables: Mapping[str, Records], date: datetime.date, about: Sequence[str] = ()) -> bytes:
    """A sheet for each table, and more for a longer one than a sheet holds. The lines `about` them come first."""
    with new_book(date) as book:
        if about:
            Page(book, "about", about[0], "", (60, 60)).paragraphs(about[1:])
        for name, records in tables.items():
            columns = [_column(x, [row[index] for row in records.rows]) for index, x in enumerate(records.columns)]
            for part, start in enumerate(range(0, len(records.rows) or 1, MOST_ROWS), 1):
                rows = records.rows[start : start + MOST_ROWS]
                sheet = plain_sheet(book, f"{name} {part}" if start else name, columns, rows, frozen=1)
                sheet.autofilter(0, 0, len(rows), len(columns) - 1)
    return book.content.getvalue()
