"""Aviation as 0.1.0 read and scored it.

Any fault made an occurrence invalid, and there were no findings. Seats came before mass, an unknown aircraft was
passed over, the area `none` always gave A, and no conversion table was checked.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..ercs import findings
from ..ercs.law import scoring
from ..ercs.law.data import Aircraft, Finding, Occurrence, Settings, Step
from ..ercs.law.doubts import BARRIER_COLUMNS
from ..ercs.law.probability import assess_barriers, mistyped, probability
from ..ercs.law.severity import severity
from ..ercs.law.tables import EQUIVALENT, LOSSES
from ..inputs.aviation import occurrences, remarks
from ..inputs.aviation.categories import split_codes
from ..inputs.aviation.merging import PLAIN_FIELDS
from ..inputs.aviation.words import AREA_WORDS
from ..inputs.reader import Schema, Table
from ..message import Message, msg
from ..superseding import StandIns

_UNWORDED = msg("")
_FAULTY = (Finding("", _UNWORDED),)


def _schema() -> Schema:
    today = occurrences.OCCURRENCES
    optional = tuple(name for name in today.optional if name not in ("cargo", *remarks.COLUMNS))
    aliases = {**today.aliases, **{name: today.aliases[name][:1] for name in BARRIER_COLUMNS}}
    return replace(today, optional=optional, aliases=aliases, incidental=())


def _read_score(text: str) -> str | Message:
    score = re.sub(r"^A\d$", "A", text.upper().replace(" ", ""))
    return score if score in EQUIVALENT else _UNWORDED


def _rows(table: Table, settings: Settings) -> Iterator[Occurrence]:
    columns = occurrences.read_cells(table, settings)
    areas = {code: [x for x in names if not x.startswith("runway")] for code, names in AREA_WORDS.items()}
    columns["key_risk_area"] = table.codes("key_risk_area", areas)
    columns["occurrence_category"] = table.read("occurrence_category", split_codes)
    columns |= {name: table.read(name, _read_score) for name in ("reported_score", "reviewed_score")}
    for index, cells in enumerate(zip(*columns.values(), strict=True)):
        misshapen = index in table.layout.misshapen
        row: dict[str, Any] = {
            name: None if isinstance(cell, Message) or (misshapen and name not in occurrences.REQUIRED) else cell
            for name, cell in zip(columns, cells, strict=True)
        }
        blank = any(row[name] is None for name in occurrences.REQUIRED)
        yield Occurrence(
            id=row["id"] or "",
            date=row["date"],
            entity=row["entity"] or "",
            aircraft=(Aircraft(**{name: row[name] for name in Aircraft._fields if name in row}),),
            barriers=tuple(row[name] for name in BARRIER_COLUMNS),
            categories=row["occurrence_category"] or (),
            faults=_FAULTY * (misshapen or blank or Message in map(type, cells)),
            **{name: row[name] for name in PLAIN_FIELDS},
        )


def _loss(aircraft: Aircraft, settings: Settings) -> str | None:
    def by_mass(mass: float) -> str:
        return LOSSES[2 + (mass > settings.small_aircraft_kg) + (mass > settings.medium_aircraft_kg)]

    if aircraft.loss_of_life or aircraft.high_risk_area or aircraft.certified is False:
        return aircraft.loss_of_life or ("over_100" if aircraft.high_risk_area else "1")
    if seats := aircraft.passenger_capacity:
        return LOSSES[2 + (seats > 19) + (seats > 100)]
    if aircraft.mass_kg:
        return by_mass(float(aircraft.mass_kg))
    if (group := aircraft.mass_group) is None:
        return None
    return group.loss or (by_mass(group.lowest) if by_mass(group.lowest) == by_mass(group.highest) else None)


def _merged(rows: Sequence[Occurrence], reused: bool, settings: Settings) -> Occurrence:
    faulty = reused or any(row.faults for row in rows)
    agreed: dict[str, Any] = {}
    for name in ("date", "barriers", *PLAIN_FIELDS):
        given = [value for row in rows if (value := getattr(row, name)) not in (None, (None,) * 8)]
        agreed |= {name: given[0]} if given else {}
        faulty |= len(set(given)) > 1 and name not in ("title", "review_reason")
    return max(rows, key=lambda row: (None, *LOSSES).index(_loss(row.aircraft[0], settings)))._replace(
        aircraft=tuple(row.aircraft[0] for row in rows),
        categories=tuple(dict.fromkeys(code for row in rows for code in row.categories)),
        faults=_FAULTY * faulty,
        **agreed,
    )


def _read_occurrences(tables: Iterable[Table], settings: Settings, year: int | None = None) -> list[Occurrence]:
    groups = defaultdict(list)
    for number, row in enumerate(row for table in tables for row in _rows(table, settings)):
        groups[row.key if row.id else ("", number)].append(row)
    uses = Counter(name for name, _ in groups)
    return [_merged(rows, uses[name] > 1, settings) for (name, _), rows in groups.items()]


def _score(occurrence: Occurrence, settings: Settings) -> scoring.Scored:
    areas = {settings.categories[code] for code in occurrence.categories if code in settings.categories}
    area = Step(occurrence.key_risk_area or (areas.pop() if len(areas) == 1 else None), _UNWORDED, "")
    losses = (_loss(each, settings) for each in occurrence.aircraft)
    loss = Step(max(losses, key=(None, *LOSSES).index, default=None), _UNWORDED, "")
    letter, states = severity(area, loss), occurrence.barriers
    chance = assess_barriers(states, area.value) if any(states) else probability(occurrence, area, settings)
    computed, route = scoring.combined(letter, chance)
    reviewed, reported = occurrence.reviewed_score, occurrence.reported_score
    score, invalid = None, bool(occurrence.faults)
    if not invalid and reviewed:
        invalid = computed not in (None, reviewed) and not occurrence.review_reason
        score, route = None if invalid else reviewed, "reviewed"
    elif not invalid:
        score, route = (reported, "reported") if reported and route is None else (computed, route)
        invalid = chance.invalid
    status = "scored" if score else "invalid" if invalid else "pending"
    return scoring.Scored(occurrence, area, loss, letter, chance, computed, computed or reported, status, score, route)


STAND_INS: StandIns = {
    occurrences.occurrence_schema: _schema,
    occurrences.read_occurrences: _read_occurrences,
    mistyped: lambda route, conversion: None,
    findings.score: _score,
}
