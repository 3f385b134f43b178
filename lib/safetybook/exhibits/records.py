"""Flat results, and how they are written as CSV."""

import csv
import datetime
import io
from collections.abc import Mapping, Sequence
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


def to_csv(records: Records) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(records.columns)
    writer.writerows(map(cell, row) for row in records.rows)
    return text.getvalue()


def csv_files(tables: Mapping[str, Records]) -> dict[str, bytes]:
    return {f"{name}.csv": to_csv(records).encode() for name, records in tables.items()}
