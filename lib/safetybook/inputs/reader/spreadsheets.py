"""The visible sheets of an xlsx, ods or xls file as grids.

A cell that holds an error, or a formula that was never calculated, must not pass for a blank.
"""

import datetime
import io
import re
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...errors import InputError, refuse
from .. import limits
from .form import Cell, Grid

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

# calamine reads these cells as empty, so they are turned into text before it sees them.
_REVEALED = (
    (re.compile(rb'(<(?:\w+:)?c\b[^>]*\bt=")e"'), rb'\1str"'),
    (
        re.compile(rb'<c (r="\w+")(?![^>]*t="str")[^>]*><f\b(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'),
        rb'<c \1 t="str"><v>#FORMULA-NOT-CALCULATED</v></c>',
    ),
    (
        re.compile(rb'office:string-value=""( calcext:value-type="error"><text:p>([^<"]*))'),
        rb'office:string-value="\2"\1',
    ),
)


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    rows, letters = 0, b""
    for found in re.finditer(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)(\d+)"[^>]*(?<!/)>', xml):
        rows = max(rows, int(found[2]))
        if (len(found[1]), found[1]) > (len(letters), letters):
            letters = found[1]
    return rows, sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _ods_extent(xml: bytes) -> tuple[int, int]:
    rows = columns = row = column = 0
    for found in re.finditer(rb"<table:(table|table-row|table-cell|covered-table-cell)([ />][^>]*)", xml):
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


def _checked_zip(path: Path, content: bytes) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(content))
    size = sum(member.file_size for member in archive.infolist())
    limits.require_within(path, "MB when unpacked", size, limits.UNPACKED_BYTES, limits.MB)
    revealed = {}
    for name in archive.namelist():
        original = archive.read(name)  # This also proves the size that the archive declares.
        if name == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            rows, columns = (_ods_extent if name == "content.xml" else _xlsx_extent)(original)
            limits.require_within(path, "rows", rows, limits.ROWS)
            limits.require_within(
                path, "cells, counted up to the last one that is filled", rows * columns, limits.CELLS
            )
            xml = original
            if any(sign in xml for sign in (b't="e"', b"<f", b'"error"')):
                for pattern, replacement in _REVEALED:
                    xml = pattern.sub(replacement, xml)
            if xml != original:
                revealed[name] = xml
    if not revealed:
        return content
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, revealed.get(name) or archive.read(name))
    return packed.getvalue()


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.date):
        return value.date() if isinstance(value, datetime.datetime) else value
    return sys.intern(str(value))


def _zipped_sheets(path: Path, content: bytes, named: str | None) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(_checked_zip(path, content)))
    for sheet in book.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet and (sheet.visible == SheetVisibleEnum.Visible or sheet.name == named):
            rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            yield Grid([list(map(_cell, row)) for row in rows], sheet.name)


def _xls_sheets(content: bytes, named: str | None) -> Iterator[Grid]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO())

    def value(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return _cell(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    for sheet in book.sheets():
        if sheet.visibility == 0 or sheet.name == named:
            yield Grid([list(map(value, row)) for row in sheet.get_rows()], sheet.name)


def read_sheets(path: Path, content: bytes, named: str | None) -> list[Grid]:
    try:
        return list(_zipped_sheets(path, content, named) if content.startswith(ZIP) else _xls_sheets(content, named))
    except InputError:
        raise
    except Exception as error:  # The parsers raise all sorts for a damaged file.
        cure = "If it has a password, remove that; otherwise open it and save it again as xlsx."
        raise refuse(path, f"this spreadsheet cannot be read ({error}). {cure}") from None
