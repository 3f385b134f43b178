"""The sheets of an xlsx, ods or xls file as grids.

A cell that holds an error, or a formula that was never calculated, must not pass for a blank.
"""

import datetime
import io
import re
import sys
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import Any

import xlrd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...errors import InputError, refuse
from ...language import t
from ...message import msg
from ...superseding import corrected
from .. import limits
from .form import Cell, Grid, Merge
from .layout import text_of
from .marks import Marked, SheetError
from .styling import styled_cells

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
NOT_CALCULATED, PLACEHOLDER = "#FORMULA-NOT-CALCULATED", "#FORMULA-NOT-CALCULATED-0"
_GLANCE = 60
_ERROR = "\ue000"
"""It carries an error past calamine, as text that no one types."""
_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[ />])([^>]*)")
_1904 = re.compile(rb"""date1904=["'](1|true)|<table:null-date [^>]*"1904-01-01""")
_FORMULA = rb"<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</(?:\w+:)?f>)\s*"
_SAVED_RESULT = re.compile(_FORMULA + rb"<(?:\w+:)?v>([^<]*)")
_PLACEHOLDER = re.compile(rb'<((?:\w+:)?)c [^>]*?(r="\w+")[^>]*>\s*' + _FORMULA + rb"<\1v>0(?:\.0)?</\1v>")

# calamine reads these cells as empty, so they are turned into text before it sees them.
_REVEALED = (
    (
        re.compile(rb'(<(?:\w+:)?c\b[^>]*\bt=")e("[^>]*>\s*(?:' + _FORMULA + rb")?<(?:\w+:)?v>)"),
        rb"\1str\2" + _ERROR.encode(),
    ),
    (re.compile(rb'(<(?:\w+:)?c\b[^>]*\bt=")e"'), rb'\1str"'),
    (
        re.compile(rb'<c (r="\w+")(?![^>]*t="str")[^>]*><f\b(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'),
        rb'<c \1 t="str"><v>#FORMULA-NOT-CALCULATED</v></c>',
    ),
)
_ODS_ERROR = re.compile(rb'<table:table-cell ([^>]*value-type="error"[^>]*?)(/?>)(?=(?:<text:p>([^<"]+))?)')


@corrected
def ods_errors_revealed(xml: bytes) -> bytes:
    def as_text(cell: re.Match[bytes]) -> bytes:
        kept = b" ".join(re.findall(rb'table:[\w-]+="[^"]*"', cell[1]))
        value = _ERROR.encode() + (cell[3] or b"#ERROR")
        return b'<table:table-cell %b office:value-type="string" office:string-value="%b"%b' % (kept, value, cell[2])

    return _ODS_ERROR.sub(as_text, xml) if b'"error"' in xml else xml


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    rows, letters = 0, b""
    for found in re.finditer(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)(\d+)"[^>]*(?<!/)>', xml):
        rows = max(rows, int(found[2]))
        if (len(found[1]), found[1]) > (len(letters), letters):
            letters = found[1]
    return rows, sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _ods_extent(xml: bytes) -> tuple[int, int]:
    rows = columns = row = column = 0
    for found in _ODS_TAG.finditer(xml):
        repeated = re.search(rb'-repeated="(\d{1,12})', found[2])
        step = int(repeated[1]) if repeated else 1
        if found[1] == b"table":
            row = 0
        elif found[1] == b"table-row":
            row, column = row + step, 0
        else:
            column += step
            if b"value-type" in found[2]:
                rows, columns = max(rows, row), max(columns, column)
    return rows, columns


@corrected
def counts_from_1904(declared: bool) -> bool:
    return declared


@corrected
def has_placeholders(workbook: bytes, sheets: Iterable[bytes]) -> bool:
    """A program that cannot calculate saves 0 for every formula, and asks for a calculation on opening.

    Excel and LibreOffice drop that request when they save, and a program that knows the results saves others than 0.
    """
    if not re.search(rb"""fullCalcOnLoad=["'](1|true)""", workbook):
        return False
    results = (found[1] for xml in sheets if b"f>" in xml for found in _SAVED_RESULT.finditer(xml))
    return {b"0"} == {result.removesuffix(b".0") for result in results if result}


def _checked_zip(path: Path, content: bytes) -> tuple[bytes, bool]:
    """The workbook with its faulty cells revealed, and whether its dates count from 1904."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    size = sum(member.file_size for member in archive.infolist())
    limits.require_within(path, msg("MB when unpacked"), size, limits.UNPACKED_BYTES, limits.MB)
    revealed, sheets = {}, {}
    workbook = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
    from_1904 = _1904.search(workbook) is not None
    for name in archive.namelist():
        original = archive.read(name)  # This also proves the size that the archive declares.
        if name == "content.xml" or _SHEET.fullmatch(name):
            rows, columns = (_ods_extent if name == "content.xml" else _xlsx_extent)(original)
            limits.require_within(path, msg("rows"), rows, limits.ROWS)
            limits.require_within(
                path, msg("cells, counted up to the last one that is filled"), rows * columns, limits.CELLS
            )
            xml = original
            if name == "content.xml":
                from_1904 = _1904.search(xml, 0, max(xml.find(b"<table:table "), 0)) is not None
                xml = ods_errors_revealed(xml)
            elif b't="e"' in xml or b"<f" in xml:
                for pattern, replacement in _REVEALED:
                    xml = pattern.sub(replacement, xml)
            if xml != original:
                revealed[name] = xml
            if b"f>" in xml:
                sheets[name] = xml
    if has_placeholders(workbook, sheets.values()):
        fault = rb'<\1c \2 t="str"><\1v>%b</\1v>' % PLACEHOLDER.encode()
        revealed |= {name: _PLACEHOLDER.sub(fault, xml) for name, xml in sheets.items()}
    if not revealed:
        return content, from_1904
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, revealed.get(name) or archive.read(name))
    return packed.getvalue(), from_1904


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.date):
        return value.date() if isinstance(value, datetime.datetime) else value
    text = str(value)
    return SheetError(text[1:]) if text.startswith(_ERROR) else sys.intern(text)


def _ods_merges(content: bytes, position: int) -> list[Merge]:
    merges, sheet, row, next_row, column = [], -1, 0, 0, 0
    for found in _ODS_TAG.finditer(zipfile.ZipFile(io.BytesIO(content)).read("content.xml")):
        counts = {name: int(n) for name, n in re.findall(rb'number-([a-z-]+)="(\d{1,12})"', found[2])}
        if found[1] == b"table":
            sheet, next_row = sheet + 1, 0
        elif found[1] == b"table-row":
            row, next_row, column = next_row, next_row + counts.get(b"rows-repeated", 1), 0
        else:
            down, across = counts.get(b"rows-spanned", 1), counts.get(b"columns-spanned", 1)
            if sheet == position and down * across > 1:
                merges.append((row, column, row + down - 1, column + across - 1))
            column += counts.get(b"columns-repeated", 1)
    return merges


def _zipped_sheets(path: Path, content: bytes, named: str | None) -> Iterator[Grid]:
    content, from_1904 = _checked_zip(path, content)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    is_ods = "content.xml" in zipfile.ZipFile(io.BytesIO(content)).namelist()

    def listed(ranges: Any) -> list[Merge]:
        return [(*first, *last) for first, last in ranges or ()]

    for position, sheet in enumerate(book.sheets_metadata):
        hidden = sheet.visible != SheetVisibleEnum.Visible and sheet.name != named
        if sheet.typ == SheetTypeEnum.WorkSheet:
            with suppress(*[Exception] * hidden):  # A hidden sheet is only glanced at.
                cells = book.get_sheet_by_name(sheet.name)
                rows = cells.to_python(skip_empty_area=False, nrows=_GLANCE if hidden else None)
                merges = (
                    partial(_ods_merges, content, position) if is_ods else partial(listed, cells.merged_cell_ranges)
                )
                grid = [list(map(_cell, row)) for row in rows]
                yield Grid(grid, sheet.name, None, cache(merges), counts_from_1904(from_1904), hidden)


def _xls_sheets(content: bytes, named: str | None) -> Iterator[Grid]:
    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO())

    def value(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return SheetError(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return _cell(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    @cache
    def merges() -> dict[str, list[Merge]]:
        with suppress(Exception):  # Damaged formatting leaves blanks, which are refused in their turn.
            styled = xlrd.open_workbook(
                file_contents=content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
            )
            return {x.name: [(a, c, b - 1, d - 1) for a, b, c, d in x.merged_cells] for x in styled.sheets()}
        return {}

    def merges_of(name: str) -> list[Merge]:
        return merges().get(name, [])

    for sheet in book.sheets():
        hidden = sheet.visibility != 0 and sheet.name != named
        with suppress(*[Exception] * hidden):
            rows = [list(map(value, row)) for row in islice(sheet.get_rows(), _GLANCE if hidden else None)]
            from_1904 = counts_from_1904(book.datemode == 1)
            yield Grid(rows, sheet.name, None, partial(merges_of, sheet.name), from_1904, hidden)


def _with_marks(grids: list[Grid], content: bytes) -> list[Grid]:
    sheets = {grid.sheet: grid.rows for grid in grids}
    for name, row, column, runs in styled_cells(content):
        rows = sheets.get(name, [])
        if row < len(rows) and column < len(rows[row]) and (text := text_of(held := rows[row][column])):
            runs = runs if len(runs) > 1 else [runs[0]._replace(text=text)]
            if any(run.is_marked for run in runs):
                rows[row][column] = Marked(held, runs)
    return grids


def read_sheets(path: Path, content: bytes, named: str | None) -> list[Grid]:
    try:
        grids = _zipped_sheets(path, content, named) if content.startswith(ZIP) else _xls_sheets(content, named)
        return _with_marks(list(grids), content)
    except InputError:
        raise
    except Exception as error:  # The parsers raise all sorts for a damaged file.
        text = t(
            "this spreadsheet cannot be read ({error}). If it has a password, remove that; otherwise open it "
            "and save it again as xlsx.",
            error=error,
        )
        raise refuse(path, text) from None
