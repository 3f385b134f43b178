"""CSV and its relatives as a grid."""

import csv
import io
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import cast

from ...errors import refuse
from ...language import t
from ...message import msg
from .. import limits
from .dates import is_dated
from .form import Cell, Grid

DELIMITERS = (",", ";", "\t", "|")
HEADER_SEARCH = 50
"""The header must be within this many rows of the top."""

csv.field_size_limit(limits.MB)


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=delimiter != " ")


def _unclosed_quote(row: list[str], delimiter: str) -> bool:
    """A stray quotation mark swallows the rows after it into one cell, where they still look like rows."""
    lines = (line.split(delimiter) for cell in row for line in cell.splitlines()[1:])
    return any(len(cells) >= len(row) and any(is_dated(cell.strip(' "')) for cell in cells) for cells in lines)


def possible_delimiters(text: str) -> tuple[str, ...]:
    """The usual ones, and then the commonest other marks."""
    marks = Counter(mark for mark in text[:20_000] if not mark.isalnum() and mark not in '"\r\n\x00')
    return tuple(dict.fromkeys((*DELIMITERS, *(mark for mark, _ in marks.most_common(12)))))


def read_delimited(
    path: Path, text: str, fitness: Callable[[list[Cell]], int], delimiters: Sequence[str] = DELIMITERS
) -> Grid:
    """The delimiter is the one under which some row best fits as a header."""
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text[:200], re.IGNORECASE) or "\x00\x00" in text[:2000]:
        raise refuse(path, t("this is not a table that can be read. Open it and save it as xlsx or CSV."))
    limits.require_within(path, msg("rows"), max(text.count("\n"), text.count("\r")) - 1, limits.ROWS)

    def best_fit(delimiter: str) -> int:
        try:
            top = islice(_rows(text[: limits.MB], delimiter), HEADER_SEARCH)
            return max((fitness(list(row)) for row in top), default=0)
        except csv.Error:
            return 0

    stated = re.match(r'"?sep=(.)"?[,;\t]*(?=\r|\n)', text, re.IGNORECASE)
    delimiter = stated[1] if stated and stated[1] not in ' "' else max(delimiters, key=best_fit)
    text = text[stated.end() :] if stated else text
    limits.require_within(path, msg("cells"), text.count(delimiter), limits.CELLS)
    rows: list[list[str]] = []
    reader = _rows(text.rstrip("\x1a"), delimiter)
    lines = 0
    try:
        for row in reader:
            spans_lines = reader.line_num - lines > 1  # type: ignore[attr-defined]
            lines = reader.line_num  # type: ignore[attr-defined]
            if spans_lines and _unclosed_quote(row, delimiter):
                raise csv.Error(t("a quotation mark is not closed"))
            rows.append(list(map(sys.intern, row)))
    except csv.Error as error:
        why = t('{error}. Look for a stray " in this row.', error=error)
        raise refuse(path, why, t("row {row}", row=len(rows) + 1)) from None
    return Grid(cast(list[list[Cell]], rows), delimiter=delimiter)
