"""Tables of occurrences. A faulty cell makes its occurrence invalid, and stops nothing."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from ..ercs.data import Aircraft, MassGroup, Occurrence, Settings
from ..ercs.severity import largest
from ..ercs.tables import EQUIVALENT
from ..message import Message, msg
from ..names import fold
from . import ercs_words as words
from .reader import Schema, Table
from .reader.table import MISSING

REQUIRED = ("id", "date", "entity")
OCCURRENCES = Schema(
    "occurrences",
    REQUIRED,
    tuple(column for column in words.HEADERS if column not in REQUIRED),
    numbers=("passenger_capacity", "mass_kg", "arms_index"),
    aliases=words.HEADERS,
    open_ended=True,
)
BARRIERS = tuple(f"barrier_{number}" for number in range(1, 9))
_PLAIN_FIELDS = Occurrence._fields[Occurrence._fields.index("key_risk_area") : -1]
_CODE_LIST = re.compile(r"[A-Z-]+([ /]+[A-Z-]+)*")
_MASS_WORDS = {
    *[
        "kg",
        "to",
        "from",
        "de",
        "la",
        "intre",
        "si",
        "over",
        "above",
        "more",
        "than",
        "peste",
        "up",
        "under",
        "below",
        "pana",
        "sub",
    ]
}
_NA = frozenset(("n/a", "na"))


def category_codes(text: str) -> tuple[str, ...]:
    """`RE, LOC-G`, `[RAMP]` and ECCAIRS's `RE: Runway excursion` all give their codes."""
    codes: list[str] = []
    text = re.sub(r"\([^)]*\)", "", text).replace("–", "-").replace("‑", "-").replace("ATM/CNS", "ATM")
    for part in re.split(r"[,;|+\n]| / ", text):
        first, *labels = (piece.strip(" []'\"") for piece in re.split(r":| - ", part))
        codes += re.split(r"[ /]+", first.upper()) if _CODE_LIST.fullmatch(first) or " " not in first else [first]
        # What follows is a label, unless it is a code too or ends in the code of the next label.
        codes += [code for label in labels if _CODE_LIST.fullmatch(label) for code in re.split(r"[ /]+", label)]
        codes += [found[0] for label in labels[:-1] if (found := re.search(r"\b[A-Z][A-Z-]+$", label))]
    return tuple(dict.fromkeys(filter(None, codes)))


def _mass_group(text: str) -> MassGroup | Message | None:
    folded = fold(text)
    for loss, names in words.SIZE_WORDS.items():
        if folded in names:
            return MassGroup(text, loss=loss)
    if folded in ("unknown", "necunoscuta", "0"):
        return None
    bounds = [int(re.sub(r"\D", "", n)) for n in re.findall(r"\d{1,3}(?:[\s.,]\d{3})+(?!\d)|\d{1,7}", text)]
    in_kilograms = set(re.findall(r"[^\W\d]+", folded)) <= _MASS_WORDS and max(bounds, default=0) > 500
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


def _score(text: str) -> str | Message:
    score = re.sub(r"^A\d$", "A", text.upper().replace(" ", ""))
    return (
        score if score in EQUIVALENT else msg("'{cell}' is not an ERCS score. Write one such as M3, or A.", cell=text)
    )


def _rat(text: str) -> str | Message:
    if found := re.fullmatch(r"(AA|[ABCDEN])[1-5]?", text.upper()):  # The digit is RAT's repeatability.
        return found[1]
    return msg("'{cell}' is not a RAT severity. Write A, B, C, D or E.", cell=text)


def _barriers(table: Table) -> dict[str, list[Any]]:
    """`n/a` means not applicable, except in a row with no other state, where it means no assessment."""
    columns = {name: table.codes(name, words.STATE_WORDS) for name in BARRIERS}
    assessed = [any(states) for states in zip(*columns.values(), strict=True)]
    for name, states in columns.items():
        if table.has_any(name, _NA):
            literal = table.codes(name, words.STATE_WORDS, MISSING - _NA)
            columns[name] = [new if keep else old for old, new, keep in zip(states, literal, assessed, strict=True)]
    return columns


def _columns(table: Table) -> dict[str, list[Any]]:
    return {
        **{name: table.texts(name) for name in ("id", "entity")},
        **{name: table.read(name, str) for name in ("review_reason", "title")},
        "date": table.dates("date"),
        "key_risk_area": table.codes("key_risk_area", words.AREA_WORDS),
        "loss_of_life": table.codes("loss_of_life", words.LOSS_WORDS),
        **_barriers(table),
        "passenger_capacity": table.numbers("passenger_capacity", whole=True),
        **{name: table.numbers(name) for name in ("mass_kg", "arms_index")},
        "mass_group": table.read("mass_group", _mass_group),
        **{name: table.flags(name) for name in ("certified", "high_risk_area", "atm_specific")},
        "occurrence_category": table.read("occurrence_category", category_codes),
        **{name: table.read(name, _rat) for name in ("rat_overall", "rat_ground")},
        "arms_effectiveness": table.codes("arms_effectiveness", words.EFFECTIVENESS_WORDS),
        **{name: table.read(name, _score) for name in ("reported_score", "reviewed_score")},
    }


def _fault(table: Table, index: int, column: str | None, why: Message) -> Message:
    row, file = table.layout.rows[index], table.file.name
    if column is None:
        return msg("{file}, row {row}: {why}", file=file, row=row, why=why)
    return msg("{file}, row {row}, column {column}: {why}", file=file, row=row, column=table.header(column), why=why)


def _rows(table: Table) -> list[Occurrence]:
    """One occurrence for each row, before those that share an id are merged."""
    columns, faults = _columns(table), defaultdict(list)
    for index, why in table.layout.misshapen.items():
        faults[index].append(_fault(table, index, None, why))
        for name in columns.keys() - REQUIRED:
            columns[name][index] = None
    for name, cells in columns.items():
        kinds = set(map(type, cells))
        if Message in kinds or (name in REQUIRED and type(None) in kinds):
            for index, cell in enumerate(cells):
                if isinstance(cell, Message) or (cell is None and name in REQUIRED):
                    faults[index].append(_fault(table, index, name, cell or msg("This cell is blank. Fill it in.")))
                    cells[index] = None
    aircraft = ((Aircraft(*cells),) for cells in zip(*(columns[name] for name in Aircraft._fields), strict=True))
    fields = (
        (each or "" for each in columns["id"]),
        columns["date"],
        (each or "" for each in columns["entity"]),
        aircraft,
        zip(*(columns[name] for name in BARRIERS), strict=True),
        (codes or () for codes in columns["occurrence_category"]),
        *(columns[name] for name in _PLAIN_FIELDS),
        (tuple(faults.get(index, ())) for index in range(len(table))),
    )
    return list(map(Occurrence, *fields))


def _disagree(column: str) -> Message:
    return msg("The rows with this id disagree on {column}; correct one, or give each its own id.", column=column)


def _merged(rows: Sequence[Occurrence], settings: Settings) -> Occurrence:
    """Rows that share an id are the aircraft of one occurrence, which goes to the entity of the largest."""
    aircraft = tuple(row.aircraft[0] for row in rows)
    faults = [fault for row in rows for fault in row.faults]
    agreed: dict[str, Any] = {}
    for name in ("date", "barriers", *_PLAIN_FIELDS):
        values = (getattr(row, name) for row in rows)
        given = list(dict.fromkeys(value for value in values if value not in (None, (None,) * 8)))
        if given:
            agreed[name] = given[0]
        if len(given) > 1 and name not in ("title", "review_reason"):
            faults.append(_disagree(name))
    categories = tuple(dict.fromkeys(code for row in rows for code in row.categories))
    leading = rows[largest(aircraft, settings)]
    return leading._replace(aircraft=aircraft, categories=categories, faults=tuple(faults), **agreed)


def read_occurrences(tables: Iterable[Table], settings: Settings) -> list[Occurrence]:
    """Rows of different years are never merged, or one of them would vanish from its year."""
    occurrences: list[Occurrence] = []
    first: dict[tuple[str, int | None], int] = {}
    further: dict[int, list[Occurrence]] = defaultdict(list)
    for table in tables:
        for row in _rows(table):
            position = first.setdefault(row.key, len(occurrences)) if row.id else len(occurrences)
            (occurrences if position == len(occurrences) else further[position]).append(row)
    for position, rows in further.items():
        occurrences[position] = _merged([occurrences[position], *rows], settings)
    uses = Counter(name for name, _ in first)
    for (name, _), position in first.items():
        if uses[name] > 1:
            occurrences[position] = occurrences[position]._replace(
                faults=(*occurrences[position].faults, _disagree("date"))
            )
    return occurrences
