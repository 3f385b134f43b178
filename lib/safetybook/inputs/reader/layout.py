"""Find the table in a grid: its header, its columns, and its rows among titles and footnotes."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple, Self

from ...errors import InputError, Problem, refuse
from ...language import say, t
from ...message import Message, msg
from ...names import fold
from ..settings import closest
from .dates import is_dated
from .delimited import HEADER_SEARCH
from .form import LAST, Cell, Form, Grid, Schema
from .marks import RAISED, Marked

COMPUTED = "ƒ "
"""It begins the header of a register's own results, which are not input."""
_INVISIBLE = dict.fromkeys(map(ord, "\x00\u200b\ufeff\u00ad\u200e\u200f"))
_FOOTNOTE = re.compile(
    r"[*†‡¹²³`]|#(?!\d)|\(?[0-9a-z:]\)\s|(sources?|notes?|surs[aăe]|not[aăe]|n\.?b\.?|источник)\s*\d*:", re.I
)
_DOTTED_DATE = re.compile(r"\d\d?\.\d\d?\.\d{4}")
_SCALED = re.compile(r"\b(thousands?|millions?|billions?|mii|milioane|miliarde|mio|ths|тыс|млн)\b")
_NUMBER_ROWS = msg("If each row is one occurrence, give this table number_rows = true in the cycle file.")
SHORT = msg("The row is shorter than the header. Add the missing separators, or set pad_rows = true.")
LONG = msg("The row is longer than the header. Quote any text or number that holds the separator.")


def text_of(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}" if abs(cell) < 1e15 else f"{cell:.0f}"
    text = str(cell)
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text = text.strip()
    # The two ways in which text is shielded from a spreadsheet: '=text and ="007".
    if text.startswith(("'=", "'+", "'-", "'@")):
        return text[1:]
    return text[2:-1] if text.startswith('="') and text.endswith('"') and text.count('"') == 2 else text


def spellings(text: str) -> tuple[str, ...]:
    """Excel writes ? for ș and ț when it saves in the Romanian code page, which lacks them."""
    return text, text.replace("?", "t"), text.replace("?", "s")


def _key(name: str) -> str:
    return fold(name).replace(" ", "")


class Names:
    """Which of a schema's columns a header cell stands for."""

    def __init__(self, schema: Schema, form: Form, lenient: bool = False) -> None:
        self.schema, self.form, self.stand_ins = schema, form, schema.stand_ins if lenient else {}
        self.known = {
            _key(name): column
            for column in schema.columns
            if column not in form.columns
            for name in (column, *schema.aliases.get(column, ()), *schema.printed.get(column, ()))
        }
        self.known |= {_key(name): column for column, name in form.columns.items()}
        self.ignored = {_key(name) for name in form.ignore}

    def column(self, cell: Cell) -> str | None:
        readings = (cell, cell.held) if isinstance(cell, Marked) else (cell,)  # The 1 of "Barrier 1" may be raised.
        for key in (_key(text) for each in readings for text in spellings(text_of(each)[:200])):
            if key in self.known and key not in self.ignored:
                return self.known[key]
        return None

    def columns(self, row: Sequence[Cell]) -> list[str | None]:
        found = list(map(self.column, row))
        keys = [_key(text_of(cell)[:200]) for cell in row] if self.stand_ins else []
        for column, names in self.stand_ins.items():
            if column not in (*found, *self.form.columns):
                places = [keys.index(key) for key in map(_key, names) if key in keys and key not in self.ignored]
                for place in [each for each in places if not found[each]][:1]:
                    found[place] = column
        return found

    def repeats(self, found: Sequence[str | None]) -> set[int]:
        """The positions that `repeated` passes over."""
        places = [(column, place) for place, column in enumerate(found) if column and self.form.repeated]
        kept = dict(places if self.form.repeated == LAST else reversed(places))
        return {place for column, place in places if kept[column] != place}

    def twice(self, column: str, first: str, second: str) -> str:
        if not self.schema.open_ended:
            return t("this and '{first}' are both {column}. Keep one.", first=first, column=column)
        if column in self.schema.required and _key(first) == _key(second):
            return t(
                "this and '{first}' are both {column}. Keep one, or in the cycle file give this table repeated "
                '= "first" or repeated = "last" to read that one.',
                first=first,
                column=column,
            )
        return t(
            "this and '{first}' are both {column}. Keep one, or in the cycle file give this table repeated = "
            '"first" or repeated = "last" to read that one, or ignore = ["{second}"] to read none of that name.',
            first=first,
            column=column,
            second=second,
        )

    def fitness(self, row: Sequence[Cell]) -> int:
        found = set(self.columns(row[:1000])) - {None}
        return len(found) + 1000 * found.issuperset(self.schema.required)

    def header_index(self, grid: Grid) -> int | None:
        fits = [self.fitness(row) for row in grid.rows[:HEADER_SEARCH]]
        complete = [index for index, fit in enumerate(fits) if fit >= 1000]
        return complete[0] if complete else fits.index(max(fits)) if any(fits) else None

    def fits(self, grid: Grid) -> bool:
        return any(self.fitness(row) >= 1000 for row in grid.rows[:HEADER_SEARCH])


def with_sheet(file: str, sheet: str | None) -> str:
    return t("{file}, sheet '{sheet}'", file=file, sheet=sheet) if sheet else file


class Origin(NamedTuple):
    """Where something stands in the user's file."""

    sheet: str | None
    row: int
    column: str | None

    @property
    def cell(self) -> Message:
        if self.column:
            return msg("row {row}, column {column}", row=self.row, column=self.column)
        return msg("row {row}", row=self.row)

    def problem(self, file: object, text: str) -> Problem:
        return Problem(with_sheet(str(file), self.sheet), text, say(self.cell))


class SheetRow(int):
    """A row's number in a table of several sheets, which is printed with its sheet."""

    sheet: str | None

    def __new__(cls, number: int, sheet: str | None = None) -> Self:
        row = super().__new__(cls, number)
        row.sheet = sheet
        return row

    def __str__(self) -> str:
        return f"{int(self)} (“{self.sheet}”)"


@dataclass
class Layout:
    rows: list[int] = field(default_factory=list)
    columns: dict[str, Sequence[Cell]] = field(default_factory=dict)
    headers: dict[str, str] = field(default_factory=dict)
    """Each column's name as the file has it."""
    misshapen: dict[int, Message] = field(default_factory=dict)
    """By index into `rows`."""
    notes: list[Message] = field(default_factory=list)
    origins: Sequence[Origin] = ()
    """Of each row, if the table was reshaped. Then `places` and `factors` have each cell's origin and unit."""
    places: dict[str, Sequence[Origin]] = field(default_factory=dict)
    factors: dict[str, Sequence[Fraction | None]] = field(default_factory=dict)

    def leave_out(self, indices: Collection[int]) -> None:
        kept = [index for index in range(len(self.rows)) if index not in indices]
        self.notes.append(
            msg("struck-out rows were left out ({rows})", rows=tuple(self.rows[n] for n in sorted(indices)))
        )
        self.misshapen = {new: self.misshapen[old] for new, old in enumerate(kept) if old in self.misshapen}
        self.rows, self.origins = [self.rows[n] for n in kept], self.origins and [self.origins[n] for n in kept]
        self.columns = {column: [cells[n] for n in kept] for column, cells in self.columns.items()}
        self.places = {column: [cells[n] for n in kept] for column, cells in self.places.items()}
        self.factors = {column: [cells[n] for n in kept] for column, cells in self.factors.items()}


def _filled(row: Sequence[Cell]) -> list[str]:
    return [text for cell in row if (text := text_of(cell))]


def is_footnote(row: Sequence[Cell], width: int, open_ended: bool) -> bool:
    """A row with a figure in it, or with a date among three cells or more, is never one."""
    first, *rest = texts = _filled(row)
    if any(re.fullmatch(r"[\d.,]{1,3}|[\d., ]{5,}", text) and not _DOTTED_DATE.fullmatch(text) for text in rest):
        return False
    dated = any(map(is_dated, texts))
    opening = next(cell for cell in row if text_of(cell))
    marked = isinstance(opening, Marked) and opening.runs[0].shift == RAISED and not dated
    if (marked or _FOOTNOTE.match(first)) and (len(texts) < width or (width == 2 and ": " in first)):
        return not dated or len(texts) < 3 or ":" in first
    if open_ended:  # A lone word may be an occurrence's id, which must keep its row.
        return not rest and " " in first and re.search(r"[^\W\d]", first) is not None
    return len(texts) < 3 and not any(re.fullmatch(r"\d{4,}", text) for text in texts)


def _body(
    grid: Grid, start: int, layout: Layout, schema: Schema, may_have_footnotes: bool
) -> list[tuple[int, list[Cell]]]:
    header = grid.rows[start]
    body = [
        (number, row)
        for number, row in enumerate(grid.rows[start + 1 :], start + 2)
        if row and (text_of(row[0]) or _filled(row)) and row != header
    ]
    footnotes = []
    while may_have_footnotes and body and is_footnote(body[-1][1], len(_filled(header)), schema.open_ended):
        footnotes.append(body.pop())
    if footnotes:
        rows = tuple(sorted(number for number, _ in footnotes))
        layout.notes.append(msg("rows below the table were taken for footnotes ({rows})", rows=rows))
    return body


def _scale_note(grid: Grid, start: int, end: int) -> Message | None:
    for row in (*grid.rows[:start], *grid.rows[end : end + HEADER_SEARCH]):
        if _SCALED.search(fold(text := " ".join(_filled(row)))):
            return msg("a title or footnote suggests a unit (“{text}”), but the cycle file sets none", text=text[:80])
    return None


def naming_cure(name: str) -> str:
    return t('Rename it, map it under `columns`, or list it in the cycle file: ignore = ["{name}"].', name=name)


def unknown_column(name: str, cells: Sequence[Cell], names: Names, taken: set[str]) -> str | None:
    """Why a column that the schema lacks cannot just be passed over."""
    cure = naming_cure(name)
    absent = {key: x for key, x in names.known.items() if x not in taken and x not in names.schema.incidental}
    if close := closest(_key(name), absent, likeness=0.85):
        return t("unknown column. Did you mean '{close}'? {cure}", close=absent[close], cure=cure)
    texts = _filled(cells)
    numeric = sum(bool(re.fullmatch(r"[\d\s.,+eE-]*\d", text)) for text in texts)
    if not names.schema.open_ended and numeric > len(texts) / 2:
        return t("unknown column, and it holds figures. {cure} If it names a unit, set `units` too.", cure=cure)
    return None


def _without_results(grid: Grid, start: int, names: Names) -> Grid:
    """With those columns blank, a row that has nothing but its formulas is empty, calculated or not."""
    header = grid.rows[start]
    own = {n for n, cell in enumerate(header) if text_of(cell).startswith(COMPUTED) and not names.column(cell)}
    if not (own and names.schema.open_ended):
        return grid
    rows = [["" if n in own else cell for n, cell in enumerate(row)] for row in grid.rows[start:]]
    return replace(grid, rows=grid.rows[:start] + rows)


def lay_out(place: str, grid: Grid, names: Names, footnotes: bool = True) -> Layout:
    schema, form, start = names.schema, names.form, names.header_index(grid)
    if start is None:
        wanted = ", ".join(form.columns.get(column, column) for column in schema.required)
        cure = t("Give it a row with the columns {wanted}, or map the file's own names under `columns`.", wanted=wanted)
        if any(map(_filled, grid.rows[:HEADER_SEARCH])):
            raise refuse(place, t("no header was found. {cure}", cure=cure))
        raise refuse(place, t("this is empty. {cure}", cure=cure))
    grid = _without_results(grid, start, names)
    layout, header = Layout(), [text_of(cell) for cell in grid.rows[start]]
    body = _body(grid, start, layout, schema, footnotes)
    width = max(index for index, name in enumerate(header) if name) + 1
    for index, (_, row) in enumerate(body):
        if len(row) < width and not form.pad_rows:
            layout.misshapen[index] = SHORT
        elif len(row) > width and _filled(row[width:]):
            layout.misshapen[index] = LONG
        row += [""] * (width - len(row))
    layout.rows = [number for number, _ in body]
    cells = list(zip(*(row for _, row in body), strict=False)) or [()] * width

    problems, ignored = [], []
    found = names.columns(grid.rows[start][:width])
    taken, repeats = {column for column in found if column}, names.repeats(found)
    for position, (name, column) in enumerate(zip(header, found, strict=False)):
        where = t("row {row}, column {column}", row=start + 1, column=name or position + 1)
        if position in repeats:
            ignored.append(f"{name} ({position + 1})")
        elif column in layout.columns:
            problems.append(Problem(place, names.twice(column, layout.headers[column], name), where))
        elif column:
            layout.columns[column], layout.headers[column] = cells[position], name
        elif name and _key(name) in names.ignored:
            continue
        elif not name and position and not schema.open_ended and _filled(cells[position]):
            problems.append(Problem(place, t("this column has values but no name. Name it, or remove it."), where))
        elif name and (fault := unknown_column(name, list(set(cells[position])), names, taken)):
            problems.append(Problem(place, fault, where))
        elif name:
            ignored.append(name)
    for column in dict.fromkeys((*schema.required, *form.columns, *form.units)):
        if column not in taken:
            text = t(
                "the column '{column}' is missing. Add it, or map the file's own name under `columns`.",
                column=form.columns.get(column, column),
            )
            text += " " + say(_NUMBER_ROWS) if column == schema.row_id else ""
            problems.append(Problem(place, text, t("row {row}", row=start + 1)))
    if problems:
        raise InputError(problems)
    if not body and not form.revises:
        layout.notes.append(msg("the table of {name} has no rows", name=schema.name))
    if ignored:
        layout.notes.append(msg("columns not used: {names}", names=tuple(ignored)))
    if not form.units and (note := _scale_note(grid, start, layout.rows[-1] if body else start + 1)):
        layout.notes.append(note)
    return layout
