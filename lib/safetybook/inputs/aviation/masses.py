"""A cell with one mass group, or with one for each aircraft."""

import re

from ...ercs.law.data import Aircraft, MassGroup
from ...message import Message, msg
from ...names import fold
from . import words

_MASS_WORDS = re.compile(r"kg|to|from|de|la|intre|si|over|above|more|than|peste|up|under|below|pana|sub")
_BETWEEN = re.compile(r"\s*(?:[;|/\n]|,\s|,(?=\d{4}|[^\d])|(?<=\d{4}),|(?<=kg)\s*,?\s*(?=[\d<>≤≥]))\s*", re.IGNORECASE)


def mass_group(text: str) -> MassGroup | Message | None:
    folded = fold(text)
    for loss, names in words.SIZE_WORDS.items():
        if folded in names:
            return MassGroup(text, loss=loss)
    if folded in ("unknown", "necunoscuta", "0"):
        return None
    bounds = [int(re.sub(r"\D", "", n)) for n in re.findall(r"\d{1,3}(?:[\s.,]\d{3})+(?!\d)|\d{1,7}", text)]
    in_kilograms = all(map(_MASS_WORDS.fullmatch, re.findall(r"[^\W\d]+", folded))) and max(bounds, default=0) > 500
    if in_kilograms and len(bounds) == 2 and bounds[0] < bounds[1]:
        return MassGroup(text, bounds[0] + 1, bounds[1])  # 5700-27000 and 5701-27000 are the same group.
    if in_kilograms and len(bounds) == 1:
        if re.match(r">|≥|over|above|more than|peste", folded):
            return MassGroup(text, bounds[0] + 1)
        if re.match(r"<|≤|up to|under|below|pana la|sub", folded):
            return MassGroup(text, 0, bounds[0])
    return msg(
        "'{cell}' is not a mass group. Write a range such as 5701-27000 kg, or small, medium or large.", cell=text
    )


def several_groups(text: str) -> list[MassGroup | None]:
    """Empty unless the cell is a list in which every item can be read. None is an aircraft of unknown mass."""
    groups = [mass_group(part) for part in _BETWEEN.split(text) if part]
    readable = [each for each in groups if not isinstance(each, Message)]
    return readable if 1 < len(readable) == len(groups) else []


def fleet(row: Aircraft, groups: list[MassGroup | None]) -> tuple[Aircraft, ...]:
    """It is not known which of them the row's capacity or mass is of, so those count as well."""
    each = (Aircraft(row.loss_of_life, row.high_risk_area, mass_group=group, unread=row.unread) for group in groups)
    return (*each, row) if row.passenger_capacity or row.mass_kg else tuple(each)
