"""A workbook, its styles, and how a value, a paragraph or a rule for a cell is written in it."""

import datetime
import io
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import xlsxwriter

from ..exhibits.records import Value, cell
from ..language import t

RATE, WHOLE, DATE, UNLESS_ZERO = "#,##0.000000", "#,##0", "yyyy-mm-dd", "General;General;"
WORDS = "General;General;General;@"
LONGEST_TEXT = 32767
UNDATED = datetime.date(2026, 1, 1)
"""The date of a form, so that the same form is always the same file."""
_LOOKS: dict[str, Mapping[str, object]] = {
    "title": {"bold": True, "font_size": 15, "font_color": "#1f4e79"},
    "header": {"bold": True, "font_color": "white", "bg_color": "#1f4e79", "text_wrap": True, "valign": "vcenter"},
    "note": {"font_color": "#5b6673"},
    "wrapped": {"text_wrap": True, "valign": "top"},
    "plain": {},
    "label": {},
    "input": {"font_color": "#0b3fbf", "bg_color": "#fffbe6"},
    "result": {"bold": True},
    "kit": {"font_color": "#5b6673", "bg_color": "#f2f5f8"},
    "alarm": {"bold": True, "font_color": "white", "bg_color": "#b3261e"},
}


class Book:
    """An XlsxWriter workbook, with the kit's styles."""

    def __init__(self, folder: str) -> None:
        self.content = io.BytesIO()
        options = {"tmpdir": folder, "strings_to_formulas": False, "strings_to_urls": False}
        self.xlsx = xlsxwriter.Workbook(self.content, options)
        self._styles: dict[tuple[str, str], Any] = {}

    def style(self, role: str, shown: str = "General") -> Any:
        if (role, shown) not in self._styles:
            centred = shown == "General" and role not in ("title", "note", "wrapped", "plain")
            look = {**_LOOKS[role], **({"align": "center"} if centred else {}), "num_format": shown}
            self._styles[role, shown] = self.xlsx.add_format(look)
        return self._styles[role, shown]


@contextmanager
def new_book(date: datetime.date) -> Iterator[Book]:
    """A string is always text in it, and its bytes depend only on its content and date."""
    # The sheets are put together on disk, since a register's formulas are hundreds of megabytes until they are zipped.
    with tempfile.TemporaryDirectory(prefix="sb-", ignore_cleanup_errors=True) as folder:
        book = Book(folder)
        book.xlsx.set_properties({"created": datetime.datetime.combine(date, datetime.time())})
        yield book
        book.xlsx.close()


def new_sheet(book: Book, name: str, title: str, note: str) -> Any:
    name = re.sub(r"[\[\]:*?/\\']", " ", name)[:31].strip()
    if name.casefold() == "history" or book.xlsx.get_worksheet_by_name(name):  # Excel keeps this name for itself.
        name = f"{name[:28]} {len(book.xlsx.worksheets())}"
    sheet = book.xlsx.add_worksheet(name)
    sheet.write_string(0, 0, title, book.style("title"))
    sheet.write_string(1, 0, note, book.style("note"))
    sheet.set_landscape()
    sheet.set_paper(9)
    sheet.fit_to_pages(1, 0)
    return sheet


def write(sheet: Any, row: int, column: int, value: Value, style: Any) -> None:
    if value is None or value == "":
        sheet.write_blank(row, column, None, style)
    elif isinstance(value, str):
        sheet.write_string(row, column, value[:LONGEST_TEXT], style)
    elif isinstance(value, bool):
        sheet.write_string(row, column, cell(value), style)
    elif isinstance(value, datetime.date):
        sheet.write_datetime(row, column, value, style)
    else:
        sheet.write_number(row, column, float(value), style)


class Page:
    """A sheet to be read: paragraphs across its whole width, and small tables."""

    def __init__(self, book: Book, name: str, title: str, note: str, widths: tuple[int, ...]) -> None:
        self.book, self.widths, self.sheet = book, widths, new_sheet(book, name, title, note)
        self.row = 3 if note else 1
        """The next one to be written, counted from 0."""
        self.sheet.hide_gridlines(2)
        for index, width in enumerate(widths):
            self.sheet.set_column(index, index, width)

    def _make_room(self, cells: Iterable[tuple[Value, int]]) -> None:
        """Excel does not fit a row to merged cells."""
        lines = max(1 + len(str(value)) // (width - 2) for value, width in cells)
        self.sheet.set_row(self.row, 4 + 15 * lines)

    def paragraphs(self, texts: Iterable[str]) -> None:
        style = self.book.style("wrapped")
        for text in texts:
            self._make_room([(text, sum(self.widths))])
            self.sheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "", style)
            write(self.sheet, self.row, 0, text, style)
            self.row += 1

    def table(self, header: Iterable[str], rows: Iterable[Iterable[Value]]) -> None:
        ruled = self.book.xlsx.add_format({"text_wrap": True, "valign": "vcenter", "align": "left", "bottom": 4})
        for values, style in ((header, self.book.style("header", WORDS)), *((row, ruled) for row in rows)):
            cells = list(zip(values, self.widths, strict=True))
            self._make_room(cells)
            for index, (value, _) in enumerate(cells):
                write(self.sheet, self.row, index, value, style)
            self.row += 1


def at_least(kind: str, value: object, error: str) -> dict[str, Any]:
    """What a cell accepts, as `data_validation` takes it."""
    return {"validate": kind, "criteria": ">=", "value": value, "error_message": error}


def a_count() -> dict[str, Any]:
    return at_least("integer", 0, t("Write a whole number, zero or more."))


def a_date() -> dict[str, Any]:
    return at_least("date", datetime.date(1990, 1, 1), t("Write a date."))
