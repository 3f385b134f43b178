"""An extract: some rows of a table, in the columns that were read, which gives the same results as the whole."""

import csv
import datetime
import io
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Context
from fractions import Fraction
from functools import cache
from typing import Any

from ..disk import digest
from ..message import Message
from .reader import Schema, Table, dates, numbers
from .reader.form import KEEP
from .reader.layout import LONG, SHORT, SheetRow
from .settings import Section

ROW, FAULT = "original_row", "row_fault"
_FAULTS = {"short": SHORT, "long": LONG}
_LINE_BREAKS = re.compile(r"\s*[\r\n]+\s*")


@dataclass(frozen=True)
class Extract:
    name: str
    """Of the file that it is from."""
    sha256: str
    content: bytes
    settings: Mapping[str, Any]
    """With which it must be read."""


def extract_schema(schema: Schema) -> Schema:
    return replace(schema, optional=(*schema.optional, ROW, FAULT))


def fault_of(table: Table, index: int) -> str:
    """Whether a row was too `short` or too `long`, which it no longer shows once it is in columns."""
    return next((word for word, fault in _FAULTS.items() if table.layout.misshapen.get(index) == fault), "")


def read_faults(table: Table) -> None:
    table.layout.misshapen |= {index: _FAULTS[x] for index, x in enumerate(table.texts(FAULT)) if x in _FAULTS}


def as_original(table: Table, original: Section) -> None:
    """Let messages name the file and the rows that an extract came from."""
    original.allow("name", "sha256", "settings", "unapproved")
    places = [re.fullmatch(r"(\d{1,9})(?: \(“(.*)”\))?", text or "") for text in table.texts(ROW)]
    read_faults(table)
    if all(places):  # Unless someone has added rows of their own.
        table.layout.rows = [SheetRow(int(x[1]), x[2]) if x[2] else int(x[1]) for x in places if x]
        table.shown_as = original.text("name")


def plain_column(table: Table, column: str, is_date: bool) -> list[str]:
    """Numbers and dates in one plain form. One that could not be read must stay so, whatever else is left out."""
    texts = [text or "" for text in table.texts(column)]
    if not (is_date or column in table.schema.numbers):
        return texts

    def written(text: str, value: Fraction | datetime.date | Message | None) -> str:
        if isinstance(value, Fraction):
            return f"{Context(prec=60).divide(value.numerator, value.denominator):f}"
        if isinstance(value, Message):
            readable = dates.readings(text, short_years=True) if is_date else numbers.readings(text)
            return f"{text} (?)" if readable and not text.startswith("-") else text
        return value.isoformat() if value else ""

    values = table.dates(column) if is_date else table.numbers(column)
    return list(map(cache(written), texts, values))


def extract(
    table: Table, entry: Section, rows: Mapping[int, Mapping[str, str] | None], kinds: Mapping[str, str]
) -> Extract:
    """`rows` has the index of each row to keep, with None to keep it whole, or else the few cells that stand for it.

    `kinds` says which columns are a `date`, and which are a `list` or `prose`, whose lines are joined.
    """
    layout = table.layout
    names = [column for column in layout.columns if column not in (ROW, FAULT)]
    cells = {column: plain_column(table, column, kinds.get(column) == "date") for column in names}
    for column in names:
        if joint := {"list": "; ", "prose": " "}.get(kinds.get(column, "")):
            cells[column] = [text if text.isprintable() else _LINE_BREAKS.sub(joint, text) for text in cells[column]]
    # A header may name a unit that the extract no longer has.
    headers = {
        column: table.header(column) for column in names if not layout.origins and column not in table.form.units
    }
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([ROW, *(_shielded(headers.get(column, column)) for column in names), FAULT])
    whole = list(zip(*(map(cache(_shielded), cells[column]) for column in names), strict=True))
    for index, few in rows.items():
        fault = layout.misshapen.get(index)
        if fault and few is None:  # Its cells may have slid in from any column.
            few = {column: cells[column][index] for column in ("id", "date", "entity") if column in cells}
        own = whole[index] if few is None else [_shielded(few.get(column, "")) for column in names]
        writer.writerow([layout.rows[index], *own, fault_of(table, index)])
    content = text.getvalue().encode("utf-8-sig")

    own_settings = {key: value for key, value in entry.values.items() if key not in ("file", "original")}
    original = {"name": table.file.name, "sha256": digest(table.file.content), "settings": own_settings}
    if content == table.file.content and "original" in entry.values:
        original = entry.values["original"]
    renamed = {column: header for column, header in headers.items() if header != column}
    settings = {
        "decimal": ".",
        "raised": KEEP if table.form.raised == KEEP else None,
        "columns": renamed,
        "original": {key: x for key, x in original.items() if x},
    }
    return Extract(
        str(original.get("name")), str(original.get("sha256")), content, {k: x for k, x in settings.items() if x}
    )


def _shielded(text: str) -> str:
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
