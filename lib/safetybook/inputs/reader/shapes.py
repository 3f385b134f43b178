"""A table in any shape, on any number of sheets, as the columns of a plain one."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...errors import InputError, Problem, refuse
from ...language import say, t
from ...message import Message, msg
from ...names import fold
from .. import limits
from .form import SHEET_PER_ENTITY, Grid
from .header import Header, figures_in, find_header
from .headings import Headings, is_scaled, year_of, years_in
from .layout import Layout, SheetRow, text_of, with_sheet
from .marks import Marked
from .sheet import Record, Sheet

_NO_ENTITY = re.compile(
    r"(sheet|foaie|foaia|лист|table|tabel|tabelul|page|data|date|report|raport)? ?\d*|observations|date anuale"
    r"|.*\b(draft|final|old|new|copy|copie|vechi|nou|revised|revizuit|summary|sumar|centralizator|v\d+)\b.*"
)


def header_of(grid: Grid, headings: Headings) -> Header | None:
    """The sheet's header, if it can be that of this table."""
    if header := find_header(grid, headings):
        read = [headings(*parts) for parts in header.parts]
        wanted = set(headings.schema.required) - {"entity", "year"}
        if wanted <= {each.column for each in read}:
            return header
    return None


def _is_foreign(grid: Grid, headings: Headings) -> bool:
    marks = set(map(fold, headings.schema.foreign))
    rows = (row for row in grid.rows[:50] if sum(map(bool, row)) > 2)
    return any(fold(text_of(cell)) in marks for row in rows for cell in row[:100])


def _is_entity(sheet: Sheet, sheets: Sequence[Sheet]) -> bool:
    name, headings = sheet.grid.sheet or "", sheet.headings
    if headings.form.shape == SHEET_PER_ENTITY:
        return bool(name)
    worded = headings.is_worded(name) and len(name) > 2 and fold(name) != "total"
    odd = _NO_ENTITY.fullmatch(fold(name)) or years_in(name) or is_scaled(name) or re.search(r"\(\d\)$", name)
    return len(sheets) > 1 and not (worded or odd or sheet.may_name_entities)


def _belong_together(sheets: Sequence[Sheet]) -> bool:
    """Sheets that are whole tables could be versions of each other, unless their names tell them apart."""

    def is_part(sheet: Sheet) -> bool:
        name = sheet.grid.sheet or ""
        if sheet.unnamed or year_of(name) or "entity" not in sheet.keys:
            return True
        return {fold(text_of(row[sheet.keys["entity"]])) for row in sheet.body.values()} <= {fold(name)}

    return all(map(is_part, sheets))


def _records(sheet: Sheet, sheets: Sequence[Sheet]) -> Iterator[Record]:
    """With what the cells leave unsaid taken from the settings or the sheet's name."""
    name, form, required = sheet.grid.sheet or "", sheet.form, sheet.schema.required
    given, named, top = {}, "", sheet.header.end
    if sheet.unnamed:
        titled = [
            x for x in (name, *sheet.asides[: sheet.header.top]) if sheet.headings(x).column in sheet.schema.numbers
        ]
        if not form.indicator and len({sheet.headings(x).column for x in titled}) != 1:
            why = t(
                'it is not clear which indicator these figures are. Add a column "indicator", name the sheet '
                'after it, or set indicator = "…" in the cycle file.'
            )
            return sheet.refuse(top, None, why)
        named = form.indicator or max(titled, key=is_scaled)
        sheet.ways.append(msg("“{header}” as {column}", header=named, column=sheet.headings(named).column))
    if "year" in required and "year" not in sheet.keys and not sheet.across:
        if not (year := year_of(name) or form.year):
            why = t(
                "the column 'year' is missing. Add it, name the sheet by its year, or set `year` in the cycle file."
            )
            return sheet.refuse(top, None, why)
        if form.year not in (None, year) or any(year_of(x) not in (None, year) for x in sheet.asides if x):
            return sheet.refuse(
                top, None, t("the title, the sheet's name and `year` do not all say {year}. Correct one.", year=year)
            )
        given["year"] = str(year)
        sheet.ways.append(msg("the year from the sheet's name") if year_of(name) else msg("the year from the settings"))
    if "entity" in required and "entity" not in sheet.keys:
        if not (entity := form.entity or (name.strip() if _is_entity(sheet, sheets) else None)):
            why = t(
                "the column 'entity' is missing. Add it, map it under `columns`, or set entity = \"…\" or "
                'shape = "sheet-per-entity".',
            )
            return sheet.refuse(top, None, why)
        given["entity"] = entity
        way = msg("the entity from the settings") if form.entity else msg("the entity from the sheet's name")
        sheet.ways.append(way)
    if sheet.across:
        sheet.ways.append(msg("years across the columns"))
    if sheet.labels:
        sheet.ways.append(msg("indicators down the rows"))
    scaled = bool(form.units)
    for record in sheet.records(named):
        record.cells |= {key: (text, record.origin, None) for key, text in given.items()}
        scaled = scaled or any((factor or 1) != 1 for *_, factor in record.cells.values())
        yield record
    for text in (x for x in (name, *sheet.asides) if x != named and is_scaled(x)):
        if scaled:
            sheet.notes.append(
                msg("the unit in “{text}” was not applied: only headers and `units` count", text=text[:80])
            )
        else:
            why = t(
                "'{text}' suggests a unit, but not of which figures. Put it in the headers, or set `units`, "
                'such as units = {{ train_km = "thousands" }}.',
                text=text[:80],
            )
            sheet.refuse(top, None, why)


def _gathered(path: Path, sheets: Sequence[Sheet]) -> list[Record]:
    """The figures of one entity and year come together from wherever they stand."""
    records: dict[object, Record] = {}
    columns: set[str] = set()
    for sheet in sheets:
        for new in _records(sheet, sheets):
            key = tuple(text_of(new.cells[x][0]) if x in new.cells else "" for x in ("entity", "year"))
            old = records.setdefault(key if sheet.pivoted and all(key) else len(records), new)
            for column, entry in new.cells.items() if old is not new else ():
                if column in old.cells and column in sheet.schema.numbers:
                    first = old.cells[column][1]
                    where = f"{with_sheet(path.name, first.sheet)}, {say(first.cell)}"
                    text = t(
                        "duplicate: {column} of '{entity}' in {year} is also in {where}. Keep one.",
                        column=column,
                        entity=key[0],
                        year=key[1],
                        where=where,
                    )
                    sheet.problems.append(entry[1].problem(path, text))
                elif column not in old.cells or not text_of(old.cells[column][0]) or isinstance(entry[0], Marked):
                    old.cells[column] = entry
            columns.update(new.cells)
            limits.require_within(path, msg("rows"), len(records), limits.ROWS)
            limits.require_within(path, msg("cells"), len(records) * len(columns), limits.CELLS)
    return list(records.values())


def _layout(records: Sequence[Record], several: bool) -> Layout:
    layout = Layout(origins=[record.origin for record in records])
    layout.rows = [SheetRow(x.row, x.sheet) if several else x.row for x in layout.origins]
    for column in dict.fromkeys(column for record in records for column in record.cells):
        entries = [record.cells.get(column) or ("", record.origin, None) for record in records]
        layout.columns[column], layout.places[column], layout.factors[column] = zip(*entries, strict=True)
        titles = {place.column for place in layout.places[column]}
        layout.headers[column] = (titles.pop() if len(titles) == 1 else None) or column
    return layout


def reshape(path: Path, grids: Sequence[Grid], headings: Headings, ways: Sequence[Message] = ()) -> Layout | None:
    """None if there is nothing to reshape, so that what is wrong with the file as a plain table stands."""
    schema, form = headings.schema, headings.form
    sheets, passed, problems = [], [], []
    for grid in grids:
        place, name = with_sheet(str(path), grid.sheet), grid.sheet or ""
        area = sum(
            max(min(bottom + 1, len(grid.rows)) - top, 0) * max(min(right + 1, len(grid.rows[0])) - left, 0)
            for top, left, bottom, right in (grid.merges() if grid.rows else ())
        )
        limits.require_within(path, msg("merged cells"), area, limits.CELLS)
        if len(grids) > 1 and (headings.is_ignored(name) or _is_foreign(grid, headings)):
            passed.append(name)
        elif header := header_of(grid, headings):
            sheet = Sheet(path, grid, header, headings)
            if len(grids) == 1 or sheet.figures or not schema.yearly or sum(map(figures_in, grid.rows[:100])) > 2:
                sheets.append(sheet)
            else:
                passed.append(name)
        elif sum(map(figures_in, grid.rows[:100])) > (0 if year_of(name) else 2) and (schema.yearly or year_of(name)):
            why = t(
                "this sheet holds figures, but no header was found. Give it a header like the others, or list "
                'it in the cycle file: ignore = ["{name}"].',
                name=name,
            )
            problems.append(Problem(place, why))
        elif any(map(any, grid.rows)):
            passed.append(name)
    if not sheets:
        return None
    if len(sheets) > 1 and not form.shape and not _belong_together(sheets):
        both = ", ".join(f"'{sheet.grid.sheet}'" for sheet in sheets)
        why = t(
            'several sheets could hold this table: {both}. In the cycle file, set sheet = "…", or shape = '
            '"sheets" to read them all.',
            both=both,
        )
        raise refuse(path, why)
    records = _gathered(path, sheets)
    ways = [*ways, *(way for sheet in sheets for way in sheet.ways)]
    if len(sheets) > 1:
        ways.insert(0, msg("the sheets {names}", names=tuple(sheet.grid.sheet for sheet in sheets)))
    if not (ways or form.shape or (any(x.pivoted for x in sheets))):
        return None
    layout = _layout(records, several=len(sheets) > 1)
    problems += [problem for sheet in sheets for problem in sheet.problems]
    for column in dict.fromkeys((*form.columns, *form.units)) if records and not problems else ():
        if column not in layout.columns:
            text = t(
                "'{column}' is missing. Add it, or map the file's own name under `columns`.",
                column=form.columns.get(column, column),
            )
            problems.append(Problem(str(path), text))
    if problems:
        raise InputError(problems)
    if ways:
        layout.notes.append(msg("it was read with: {ways}", ways=tuple(dict.fromkeys(ways))))
    if passed:
        layout.notes.append(msg("sheets not used: {names}", names=tuple(passed)))
    if not records and not form.revises:
        layout.notes.append(msg("the table of {name} has no rows", name=schema.name))
    layout.notes += dict.fromkeys(note for sheet in sheets for note in sheet.notes)
    return layout
