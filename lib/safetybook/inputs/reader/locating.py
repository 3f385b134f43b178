"""Find the table in a file. One that reads as a plain table is never read in another way."""

from collections.abc import Callable
from dataclasses import replace

from ...errors import InputError, Problem, refuse
from ...language import t
from ...message import Message, msg
from ...names import fold
from ..decoding import decode
from ..files import InputFile, unpacked
from ..settings import suggest
from .delimited import DELIMITERS, HEADER_SEARCH, possible_delimiters, read_delimited
from .form import Cell, GivenTable, Grid
from .headings import Headings, is_scaled
from .layout import Layout, Names, lay_out, text_of, with_sheet
from .marks import is_struck_out
from .shapes import header_of, reshape
from .spreadsheets import OLE, ZIP, read_sheets

Found = tuple[Grid, Layout]


def _choose_sheet(file: InputFile, sheets: list[Grid], names: Names, notes: list[Message]) -> Grid:
    titles, wanted = [sheet.sheet or "" for sheet in sheets], names.form.sheet
    if wanted is not None:
        for sheet in sorted(sheets, key=lambda sheet: sheet.sheet != wanted):
            if fold(sheet.sheet or "") == fold(wanted):
                return sheet
        raise refuse(file.path, t("there is no sheet '{wanted}'. {cure}", wanted=wanted, cure=suggest(wanted, titles)))
    fitting = [sheet for sheet in sheets if names.fits(sheet)]
    named = [sheet for sheet in sheets if fold(sheet.sheet or "") == fold(names.schema.name)]
    if len(fitting) > 1 and not named:
        both = ", ".join(f"'{sheet.sheet}'" for sheet in fitting)
        text = t('several sheets could hold this table: {both}. In the cycle file, set sheet = "…".', both=both)
        raise refuse(file.path, text)
    chosen = [*named, *fitting, *sheets, Grid([])][0]
    if others := tuple(sheet.sheet for sheet in fitting if sheet is not chosen):
        notes.append(
            msg(
                "only the sheet '{sheet}' was read, though others have its columns: {others}",
                sheet=chosen.sheet,
                others=others,
            )
        )
    return chosen


def _is_sound(layout: Layout, names: Names) -> bool:
    """Whether the plain reading has what every row needs. In an export, a faulty row does not stop the rest."""
    if names.schema.open_ended:
        return True
    years = set(layout.columns["year"]) if names.schema.yearly else ()
    blank = any("" in layout.columns[column] for column in names.schema.required)
    return not blank and all(text_of(year).isdigit() for year in years)


def _either(
    file: InputFile, names: Names, plain: Callable[[list[Message]], Grid], shaped: Callable[[], Found | None]
) -> Found:
    if names.form.shape and (found := shaped()):
        return found
    try:
        notes: list[Message] = []
        grid = plain(notes)
        layout = lay_out(with_sheet(str(file.path), grid.sheet), grid, names)
    except InputError:
        if found := shaped():
            return found
        raise
    if not _is_sound(layout, names) and (found := shaped()):
        return found
    layout.notes += notes
    for column in names.schema.numbers:
        if column not in names.form.units and is_scaled(header := layout.headers.get(column, "")):
            layout.notes.append(msg("the header “{text}” suggests a unit, but the cycle file sets none", text=header))
    keys = [layout.columns[column] for column in names.schema.required if grid.sheet]
    if any("" in cells for cells in keys) and any(top < bottom for top, _, bottom, _ in grid.merges()):
        layout.notes.append(msg('a merged cell counts in its first row only, unless you set shape = "blocks"'))
    return grid, layout


def _struck_headings(grids: list[Grid], layout: Layout, names: Names) -> list[Message]:
    """A struck-out header or label does not say that the figures under it are withdrawn, but it may mean that."""
    rows = (row for grid in grids for row in (grid.rows if layout.origins else grid.rows[:HEADER_SEARCH]))
    struck = [cell for row in rows for cell in row if is_struck_out(cell)]
    values = {id(cell) for cells in layout.columns.values() for cell in cells} if struck else set()
    headings = Headings(names.schema, names.form)
    read = {text: headings(text) for cell in struck if id(cell) not in values and (text := text_of(cell))}
    texts = tuple(text for text, heading in read.items() if heading.column or heading.year)
    note = msg(
        "these headings are struck out. To leave out their figures, list them under `ignore`: {names}", names=texts
    )
    return [note] if texts else []


def _in_workbook(file: InputFile, content: bytes, names: Names) -> Found:
    grids, wanted = read_sheets(file.path, content, names.form.sheet), names.form.sheet
    shown = [grid for grid in grids if not grid.hidden]

    def shaped() -> Found | None:
        own = [grid for grid in shown if fold(grid.sheet or "") == fold(names.schema.name)]
        chosen = [_choose_sheet(file, shown, names, [])] if wanted is not None or own else shown
        layout = reshape(file.path, chosen, Headings(names.schema, names.form))
        return (chosen[0], layout) if layout else None

    hidden = tuple(x.sheet for x in grids if x.hidden and header_of(x, Headings(names.schema, names.form)))
    note = msg("hidden sheets that could hold this table were not read: {names}", names=hidden)
    try:
        grid, layout = _either(file, names, lambda notes: _choose_sheet(file, shown, names, notes), shaped)
    except InputError as error:
        more = (
            [Problem(str(file.path), t("{note}. Unhide them, or name one under `sheet`.", note=note))] if hidden else []
        )
        raise InputError([*error.problems, *more]) from None
    layout.notes += [note] if hidden else []
    layout.notes += _struck_headings(shown if layout.origins else [grid], layout, names)
    if b"xl/workbook.bin" in content:
        layout.notes.append(msg("raised text, struck-out text and errors cannot be seen in xlsb: save it as xlsx"))
    return grid, layout


def _in_text(file: InputFile, content: bytes, names: Names) -> Found:
    text, code_page = decode(file.path, content, names.form.encoding)
    stated = tuple(names.form.separator or "")

    def shaped() -> Found | None:
        headings = Headings(names.schema, names.form)

        def fitness(row: list[Cell]) -> int:
            read = {headings(text_of(cell)) for cell in row[:200]}
            return sum(bool(x.column or x.year) for x in read) if len(row) > 1 else 0

        grid = read_delimited(
            file.path, text, fitness, stated or [x for x in possible_delimiters(text) if x not in " ()"]
        )
        unusual = not stated and grid.delimiter not in DELIMITERS
        layout = reshape(file.path, [grid], headings, [msg("the separator “{mark}”", mark=grid.delimiter)] * unusual)
        return (grid, layout) if layout else None

    def plain(notes: list[Message]) -> Grid:
        grid = read_delimited(file.path, text, names.fitness, stated or DELIMITERS)
        if not stated and not names.fits(grid):
            other = read_delimited(file.path, text, names.fitness, possible_delimiters(text))
            if names.fits(other):
                notes.append(msg("it was read with: {ways}", ways=msg("the separator “{mark}”", mark=other.delimiter)))
                return other
        return grid

    grid, layout = _either(file, names, plain, shaped)
    if code_page:
        layout.notes.append(msg("it is not Unicode, and was read as {code_page}", code_page=code_page))
    return grid, layout


def _in_given(file: GivenTable, names: Names) -> Found:
    """Its first row is its header, and every other is data."""
    grid = Grid([list(file.header), *map(list, file.rows)])
    try:
        layout = lay_out(file.name, grid, names, footnotes=False)
    except InputError as error:
        own = (replace(x, place=x.place.removeprefix(t("row {row}", row=1)).lstrip(", ")) for x in error.problems)
        cure = t("The cycle file's keys do not apply to a DataFrame: drop or rename the column.")
        raise InputError(replace(x, text=x.text + " " + cure) if x.place else x for x in own) from None
    layout.rows = [file.labels[row - 2] for row in layout.rows]
    return grid, layout


def find_table(file: InputFile, names: Names) -> Found:
    if isinstance(file, GivenTable):
        return _in_given(file, names)
    content = unpacked(file)
    return (_in_workbook if content.startswith((ZIP, OLE)) else _in_text)(file, content, names)
