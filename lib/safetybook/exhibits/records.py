"""Flat results, and how they are written as CSV."""

import csv
import datetime
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

Value = str | int | bool | float | Fraction | datetime.date | None
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Records:
    columns: Sequence[str]
    rows: Sequence[Sequence[Value]]


def cell(value: Value) -> str:
    if isinstance(value, str):
        # A spreadsheet would run this as a formula. The apostrophe is its own mark for "this is text".
        return f"'{value}" if value.startswith(FORMULA_STARTS) else value
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    return f"{float(value):.15g}" if isinstance(value, Fraction | float) else str(value)


def _written(row: Iterable[str]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(row)
    return text.getvalue()[:-1]


def _field(value: Value) -> str:
    text = cell(value)
    if not text.isprintable():
        return _written([text])
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text


def _fields(column: Sequence[Value]) -> Iterable[str]:
    """Each distinct value is written once, unless equal ones could be written differently, as 1 and True are."""
    if len(kinds := set(map(type, column)) - {type(None), str}) > 1 or not kinds <= {int, bool, datetime.date}:
        return map(_field, column)
    return map({value: _field(value) for value in set(column)}.__getitem__, column)


def to_csv(records: Records) -> str:
    """As `csv.writer` would, which takes three times as long over a register's long and repeated texts."""
    lines = map(",".join, zip(*map(_fields, zip(*records.rows, strict=True)), strict=True))
    return "\n".join([_written(records.columns), *(line or '""' for line in lines), ""])
