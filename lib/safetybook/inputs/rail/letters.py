"""The `[letters]` section of a cycle file."""

import datetime
from collections.abc import Collection

from ...stationery import Stationery
from ..settings import Section

TO_MINISTRY, TO_ENTITIES = ("proposal", "request", "covering"), ("notice", "consultation", "reminder", "correction")
ASK_FOR_A_REPLY = ("notice", "consultation", "reminder", "request")


def _reply_dates(
    section: Section, key: str, entities: Collection[str] | None, place: tuple[str, ...] = ()
) -> dict[tuple[str, ...], datetime.date]:
    """A date, or a table by kind of letter, in which a kind may be a table by entity. Each may have a default."""
    by_entity = len(place) == 1 and place[0] in TO_ENTITIES
    if not (isinstance(section.values.get(key), dict) and (by_entity or not place)):
        return {place: day} if (day := section.date(key)) else {}
    table = section.section(key)
    names = (table.values if entities is None else entities) if by_entity else ASK_FOR_A_REPLY
    table.allow("default", *names)
    found = {place: day} if (day := table.date("default")) else {}
    for name in (name for name in names if name in table.values):
        found |= _reply_dates(table, name, entities, (*place, name))
    return found


def read_stationery(top: Section, entities: Collection[str] | None) -> Stationery:
    """`entities` is None if they could not be read."""
    section = top.section("letters")
    section.allow("address", "signatory", "ministry", "reply_by", "references")
    numbers = section.section("references")
    numbers.allow(*TO_MINISTRY, *TO_ENTITIES)
    references = {(kind, ""): text for kind in TO_MINISTRY if (text := numbers.text(kind))}
    for kind in TO_ENTITIES:
        own = numbers.section(kind)
        own.allow(*(own.values if entities is None else entities))
        references |= {(kind, name): text for name in own.values if (text := own.text(name))}
    addresses = {
        name.strip(): where
        for entry in top.section("rail").sections("entities")
        if (name := entry.text("entity")) and (where := entry.text("address"))
    }
    address, signatory, ministry = map(section.text, ("address", "signatory", "ministry"))
    dates = _reply_dates(section, "reply_by", entities)
    return Stationery(top.text("authority"), address, signatory, ministry, dates, references, addresses)
