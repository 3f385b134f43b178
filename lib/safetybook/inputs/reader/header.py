"""Find a header that may take several rows, with merged cells or blanks in their place."""

import datetime
import re
from dataclasses import dataclass

from .delimited import HEADER_SEARCH
from .form import Cell, Grid
from .headings import Headings, year_of
from .layout import text_of

DEEPEST, WIDEST = 5, 2000


@dataclass(frozen=True)
class Header:
    top: int
    end: int
    """The index of the first row below it."""
    parts: list[tuple[str, ...]]
    """The texts over each column, from the top."""


def is_figure(cell: Cell) -> bool:
    return isinstance(cell, float) or re.fullmatch(r"[-+−]?[.,]?\d[\d\s.,'’eE+-]*\*?", text_of(cell)) is not None


def figures_in(row: list[Cell]) -> int:
    texts = [text_of(x) for x in row[:WIDEST] if isinstance(x, datetime.date) or is_figure(x)]
    return sum(year_of(text) is None for text in texts)


def _parts(rows: list[list[str]], headings: Headings, spread: bool) -> list[tuple[str, ...]]:
    """With `spread`, a blank stands for the heading to its left, if that has others below it."""
    found: list[tuple[str, ...]] = []
    left: tuple[str, ...] = ()
    for own in zip(*rows, strict=True):
        first = next((level for level, text in enumerate(own) if text), 0)
        above = left[:first] if spread and any(left[first:]) else ()
        above = () if headings.is_key(*above) else above
        left = (*above, *own[first:]) if above else own
        if above and (headings(*above).factor or 1) != 1 and not headings(*above).column:
            left = ("?", *left[1:]) if not headings(*own).factor else own  # The unit may or may not reach here.
        elif above and headings(*left).strange and all(map(headings.is_worded, above)):
            years = tuple(text if year_of(text) else "" for text in above)
            left = left if headings(*own).strange else (*years, *own[first:])
        found.append(tuple(dict.fromkeys(filter(None, left))))
    return found


def _is_data(above: list[list[str]], row: list[str], headings: Headings) -> bool:
    """Figures may look like years, but then they stand below years, or beside a name that is below its heading."""
    if not any(map(year_of, row)):
        return False
    columns = [(text, over) for text, *over in zip(row, *above, strict=True) if text]
    spans = all(year_of(text) is None or not headings(*over).column or headings.is_key(*over) for text, over in columns)
    return any(
        (year_of(text) and any(map(year_of, over)))
        or (headings.is_key(*over) and not headings.is_key(*over, text) and not (year_of(text) and spans))
        for text, over in columns
    )


def find_header(grid: Grid, headings: Headings) -> Header | None:
    """The rows that, read together, tell the most columns apart."""
    top_rows = grid.rows[: HEADER_SEARCH + DEEPEST]
    width = min(max(map(len, top_rows), default=0), WIDEST)
    texts = [[*map(text_of, row[:width]), *[""] * (width - len(row))] for row in top_rows]
    merged, joined = [list(row) for row in texts], set()
    for top, left, bottom, right in grid.merges():
        if top < len(texts) and left < width:
            for index in range(top, min(bottom + 1, len(texts))):
                merged[index][left : right + 1] = [texts[top][left]] * (min(right + 1, width) - left)
                joined |= {index} if right > left else set()
    best, most = None, (1, width * 9)
    for top, row in enumerate(top_rows[:HEADER_SEARCH]):
        if best and (figures_in(row) or (top >= best.end and any(map(year_of, texts[top])))):
            break
        if not any(texts[top][1:]) and not headings.is_key(*texts[top][:1]):
            continue  # A title.
        for end in range(top + 1, min(top + DEEPEST, len(texts)) + 1):
            if not any(texts[end - 1]) or figures_in(top_rows[end - 1]):
                break
            if _is_data(texts[top : end - 1], texts[end - 1], headings):
                break
            parts = _parts(merged[top:end], headings, spread=top not in joined)
            read = [headings(*each) for each in parts]
            known = {(x.column, x.year) for x in read if x.column or x.year}
            facets = sum(bool(x.column) + bool(x.year) + bool(x.factor) for x in read)
            if ("year", None) in known and any(x.year for x in read) and len(known) == 2:
                continue  # A line such as "Year: 2021".
            lone_year = len(known) == 1 and any(x.year for x in read) and not texts[top][0]
            if (score := (len(known) + lone_year, facets)) > most:
                best, most = Header(top, end, parts), score
    return best
