"""The `[letters]` section of a cycle file."""

from collections.abc import Collection

from ...stationery import Stationery
from ..settings import Section

TO_MINISTRY, TO_ENTITIES = ("proposal", "request", "covering"), ("notice", "consultation", "reminder", "correction")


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
    return Stationery(
        top.text("authority"), address, signatory, ministry, section.date("reply_by"), references, addresses
    )
