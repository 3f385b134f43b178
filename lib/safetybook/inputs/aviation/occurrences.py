"""Tables of occurrences. A faulty cell is noted on its occurrence, and stops nothing."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, partial
from itertools import repeat
from typing import Any

from ...ercs.law.data import UNKNOWN_ENTITY, WHOLE_ROW, Aircraft, Finding, Occurrence, Settings
from ...ercs.law.doubts import BARRIER_COLUMNS
from ...ercs.law.tables import AREAS, NO_ACCIDENT
from ...message import Message, msg
from ...superseding import corrected
from ..reader import Schema, Table
from ..reader.table import MISSING
from . import remarks, words
from .categories import category_codes
from .joining import join
from .masses import fleet, mass_group, several_groups
from .merging import PLAIN_FIELDS, merge

REQUIRED = ("id", "date", "entity")
OCCURRENCES = Schema(
    "occurrences",
    REQUIRED,
    tuple(column for column in words.HEADERS if column not in REQUIRED),
    numbers=("passenger_capacity", "mass_kg", "arms_index"),
    aliases=words.HEADERS,
    open_ended=True,
    incidental=remarks.COLUMNS,
    stand_ins=words.ECCAIRS,
    row_id="id",
)
_AIRCRAFT_COLUMNS = Aircraft._fields[:-1]
_BLANK = msg("This cell is blank. Fill it in.")
_OUTCOMES = {
    "id": ("no_id", msg("It counts as an occurrence of its own.")),
    "date": (
        "no_date",
        msg("It counts in the year that its cell or its other rows show, or else in the year reported on."),
    ),
    "entity": ("no_entity", msg("It is listed under an unknown entity, unless another of its rows names one.")),
    "reported_score": ("not_an_ercs_score", msg("It is taken to come from another method, and is passed over.")),
}
"""For a fault in these columns: the kind of finding, and what becomes of the occurrence."""
_NO_ENTITY = Finding("no_entity", msg("No table names its entity, so it is listed under an unknown one."), "entity")
_NA = frozenset(("n/a", "na"))


@corrected
def occurrence_schema() -> Schema:
    return OCCURRENCES


def _rat(text: str) -> str | Message:
    if found := re.fullmatch(r"(AA|[ABCDEN])[1-5]?", text.upper()):  # The digit is RAT's repeatability.
        return found[1]
    return msg("'{cell}' is not a RAT severity. Write A, B, C, D or E.", cell=text)


def _barriers(table: Table) -> dict[str, list[Any]]:
    """`n/a` means not applicable, except in a row with no other state, where it means no assessment."""
    columns = {name: table.codes(name, words.STATE_WORDS) for name in BARRIER_COLUMNS}
    assessed = [any(states) for states in zip(*columns.values(), strict=True)]
    for name, states in columns.items():
        if table.rows_with(name, _NA):
            literal = table.codes(name, words.STATE_WORDS, MISSING - _NA)
            columns[name] = [new if keep else old for old, new, keep in zip(states, literal, assessed, strict=True)]
    return columns


def read_cells(table: Table, settings: Settings) -> dict[str, list[Any]]:
    return {
        **{name: table.texts(name) for name in ("id", "entity")},
        **{name: table.read(name, str) for name in ("review_reason", "title")},
        "date": table.dates("date"),
        "key_risk_area": table.codes("key_risk_area", words.AREA_WORDS),
        "loss_of_life": table.codes("loss_of_life", words.LOSS_WORDS),
        **_barriers(table),
        "passenger_capacity": table.numbers("passenger_capacity", whole=True),
        **{name: table.numbers(name) for name in ("mass_kg", "arms_index")},
        "mass_group": table.read("mass_group", mass_group),
        **{name: table.flags(name) for name in ("cargo", "certified", "high_risk_area", "atm_specific")},
        "occurrence_category": table.read("occurrence_category", partial(category_codes, own=settings.categories)),
        **{name: table.read(name, _rat) for name in ("rat_overall", "rat_ground")},
        "arms_effectiveness": table.codes("arms_effectiveness", words.EFFECTIVENESS_WORDS),
        **{name: table.read(name, remarks.read_score) for name in ("reported_score", "reviewed_score")},
        **remarks.read_remarks(table),
    }


def _fault(table: Table, index: int, column: str, why: Message, kind: str = "unreadable") -> Finding:
    row, file = table.layout.rows[index], table.shown_as or table.file.name
    if column == WHOLE_ROW:
        return Finding(kind, msg("{file}, row {row}: {why}", file=file, row=row, why=why), column)
    if column == "occurrence_class":
        kind = "unknown_class"
    elif column in _OUTCOMES:
        kind, outcome = _OUTCOMES[column]
        why = msg("{text} {why}", text=why, why=outcome)
    text = msg("{file}, row {row}, column {column}: {why}", file=file, row=row, column=table.header(column), why=why)
    return Finding(kind, text, column)


def _strange_categories(columns: dict[str, list[Any]], settings: Settings) -> Iterator[tuple[int, Message]]:
    """A mistyped category could hide a graver area, unless one is stated."""
    known, cells = {*words.CATEGORY_WORDS, *AREAS, *settings.categories}, columns["occurrence_category"]
    strange = {codes: odd for codes in set(cells) if (odd := tuple(x for x in codes or () if x not in known))}
    for index, codes in enumerate(cells if strange else ()):
        if codes in strange and columns["key_risk_area"][index] in (None, NO_ACCIDENT):
            why = msg(
                "This is no ICAO category, and is passed over ({codes}). Correct it, or state the key risk area.",
                codes=strange[codes],
            )
            yield index, why


def _rows(table: Table, settings: Settings) -> list[Occurrence]:
    """One occurrence for each row, before those that share an id are merged."""
    columns, faults = read_cells(table, settings), defaultdict(list)
    fleets = {index: groups for index, groups in enumerate(table.read("mass_group", several_groups)) if groups}
    for index in fleets:
        columns["mass_group"][index] = None
    required = table.schema.required if table.schema.name == OCCURRENCES.name else ()
    for index, why in table.layout.misshapen.items():
        fleets.pop(index, None)
        faults[index].append(_fault(table, index, WHOLE_ROW, why))
        for name in columns.keys() - REQUIRED:
            columns[name][index] = None
    for name, cells in columns.items():
        kinds = set(map(type, cells))
        if Message in kinds or (name in required and type(None) in kinds):
            for index, cell in enumerate(cells):
                if isinstance(cell, Message) or (cell is None and name in required):
                    faults[index].append(_fault(table, index, name, cell or _BLANK))
                    cells[index] = "unknown" if name == "occurrence_class" else None
    for index, why in _strange_categories(columns, settings):
        faults[index].append(_fault(table, index, "occurrence_category", why, "unknown_category"))
    # Rows that are alike share these, which saves memory, and time whenever they are sent to a notebook.
    aircraft = map(cache(lambda *cells: (Aircraft(*cells),)), *(columns[name] for name in _AIRCRAFT_COLUMNS))
    barriers = map(cache(lambda *states: states), *(columns[name] for name in BARRIER_COLUMNS))
    fields = (
        (each or "" for each in columns["id"]),
        columns["date"],
        (each or UNKNOWN_ENTITY for each in columns["entity"]),
        aircraft,
        barriers,
        (codes or () for codes in columns["occurrence_category"]),
        *(columns[name] for name in PLAIN_FIELDS),
        repeat(()),
        repeat(None),
        *(columns[name] for name in remarks.COLUMNS),
    )
    rows, years = list(map(Occurrence, *fields)), table.years_shown("date")
    for index, found in faults.items():
        row, unread = rows[index], tuple(fault.column for fault in found if fault.column in _AIRCRAFT_COLUMNS)
        rows[index] = row._replace(
            aircraft=(row.aircraft[0]._replace(unread=unread),),
            faults=tuple(found),
            undated_year=None if row.date else years[index],
        )
    for index, groups in fleets.items():
        rows[index] = rows[index]._replace(aircraft=fleet(rows[index].aircraft[0], groups))
    return rows


@corrected
def read_occurrences(tables: Iterable[Table], settings: Settings, year: int | None = None) -> list[Occurrence]:
    """One whose year cannot be told counts in `year`, the year reported on."""
    read = [(table, _rows(table, settings)) for table in tables]
    rows = [row for table, own in read if table.schema.name == OCCURRENCES.name for row in own]
    if others := [pair for pair in read if pair[0].schema.name != OCCURRENCES.name]:
        rows = join(rows, others)
    merged = merge(rows, settings)
    if others:  # The entity may be in either table, so its absence shows only now.
        merged = [
            each._replace(faults=(*each.faults, _NO_ENTITY))
            if each.entity == UNKNOWN_ENTITY and "entity" not in {x.column for x in each.faults}
            else each
            for each in merged
        ]
    return [each if each.year else each._replace(undated_year=year) for each in merged]
