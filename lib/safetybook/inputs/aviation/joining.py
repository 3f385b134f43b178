"""A register kept as several tables: occurrences, their aircraft and their categories."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...ercs.law.data import UNKNOWN_ENTITY, Aircraft, Occurrence
from ...message import msg
from ..reader import Schema, Table
from .words import HEADERS

MOST_ROWS = 20
_ALIASES = {
    **HEADERS,
    "id": (*HEADERS["id"], "occurrence", "file number", "eveniment"),
    "entity": (*HEADERS["entity"], "operator", "operator name"),
    "occurrence_category": (*HEADERS["occurrence_category"], "category", "categoria"),
}
AIRCRAFT = Schema(
    "aircraft",
    ("id",),
    ("entity", *Aircraft._fields[:-1]),
    ("passenger_capacity", "mass_kg"),
    _ALIASES,
    open_ended=True,
)
CATEGORIES = Schema("categories", ("id", "occurrence_category"), aliases=_ALIASES, open_ended=True)


def _with_aircraft(row: Occurrence, listed: Sequence[Occurrence]) -> Iterator[Occurrence]:
    """One row for each aircraft, as a single table would have them."""
    if any(each.passenger_capacity or each.mass_kg or each.mass_group for each in row.aircraft):
        yield row
    place = row.aircraft[0]
    for number, other in enumerate(listed):
        aircraft = tuple(
            each._replace(
                loss_of_life=each.loss_of_life or place.loss_of_life,
                high_risk_area=each.high_risk_area or place.high_risk_area,
                unread=each.unread + place.unread,
            )
            for each in other.aircraft
        )
        entity = row.entity if other.entity == UNKNOWN_ENTITY else other.entity
        faults = (() if number else row.faults) + other.faults
        yield row._replace(aircraft=aircraft, entity=entity, faults=faults)


def unmatched(table: Table, ids: set[str | None]) -> list[int]:
    return [index for index, name in enumerate(table.texts("id")) if name is None or name not in ids]


def join(rows: Sequence[Occurrence], others: Sequence[tuple[Table, Sequence[Occurrence]]]) -> list[Occurrence]:
    ids: set[str | None] = {row.id for row in rows}
    found: dict[tuple[str, str], list[Occurrence]] = defaultdict(list)
    for table, own in others:
        for each in (each for each in own if each.id):
            found[table.schema.name, each.id].append(each)
        if strays := unmatched(table, ids):
            shown = tuple(f"{table.layout.rows[index]} (“{own[index].id}”)" for index in strays[:MOST_ROWS])
            text = msg(
                "rows that match no occurrence, and count for nothing: {n}. The first: {rows}",
                n=len(strays),
                rows=shown,
            )
            table.layout.notes.append(text)
    for name, table in {table.schema.name: table for table, _ in others}.items():
        if bare := tuple(dict.fromkeys(row.id for row in rows if (name, row.id) not in found)):
            text = msg("occurrences with no row in it: {n}. The first: {ids}", n=len(bare), ids=bare[:MOST_ROWS])
            table.layout.notes.append(text)
    joined: list[Occurrence] = []
    for row in rows:
        for other in found.get((CATEGORIES.name, row.id), ()):
            row = row._replace(
                categories=tuple(dict.fromkeys(row.categories + other.categories)), faults=row.faults + other.faults
            )
        listed = found.get((AIRCRAFT.name, row.id))
        joined += _with_aircraft(row, listed) if listed else [row]
    return joined
