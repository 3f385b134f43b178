"""Rows that share an id, as one occurrence with several aircraft (readings A4 and A8)."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from ...ercs.findings import conclude
from ...ercs.law.data import UNKNOWN_ENTITY, WHOLE_ROW, Finding, Occurrence, Settings
from ...ercs.law.probability import probability
from ...ercs.law.scoring import Scored
from ...ercs.law.severity import areas_of, key_risk_area, severity
from ...ercs.law.size import largest, loss_of_life, stands_alone
from ...ercs.law.tables import GRAVITY, LETTERS
from ...message import msg
from .remarks import disputed_remarks, merged_remarks

PLAIN_FIELDS = Occurrence._fields[Occurrence._fields.index("key_risk_area") : Occurrence._fields.index("faults")]
_SCORED_FIELDS = ("barriers", *(name for name in PLAIN_FIELDS if name != "title"))


def _claims(rows: Sequence[Occurrence], settings: Settings) -> list[dict[str, Any]]:
    """What each row says. Beside a row that states the area, another row's own category says one too."""
    stating = [row for row in rows if row.key_risk_area]
    overruled = {code for row in stating for code in row.categories}
    claims = []
    for row in rows:
        claim = {name: value for name in _SCORED_FIELDS if (value := getattr(row, name)) is not None}
        if not row.has_assessment:
            del claim["barriers"]
        if stating and len(areas := areas_of(set(row.categories) - overruled, settings)) == 1:
            claim.setdefault("key_risk_area", areas.pop())
        claims.append(claim)
    return claims


def _gravity(scored: Scored) -> tuple[int, int]:
    return GRAVITY.get(scored.score or "", -1), LETTERS.find(scored.letter or "?")


def _gravest(versions: Sequence[Occurrence], settings: Settings) -> tuple[Occurrence, bool]:
    """And whether the choice matters."""
    scored = []
    for each in versions:
        area, loss = key_risk_area(each, settings), loss_of_life(each, settings)
        scored.append(conclude(each, area, loss, severity(area, loss), probability(each, area, settings)))
    return max(scored, key=_gravity).occurrence, len(set(map(_gravity, scored))) > 1


def _disagreement(name: str, column: str = "") -> Finding:
    text = msg("The rows with this id disagree on {column}; correct one, or give each its own id.", column=name)
    return Finding("rows_disagree", text, column)


def _merged(rows: Sequence[Occurrence], settings: Settings) -> Occurrence:
    """It goes to the entity of the largest aircraft. Where the rows disagree, the gravest version is taken."""
    named = [row for row in rows if row.entity != UNKNOWN_ENTITY] or rows
    claims, dates = _claims(rows, settings), list(dict.fromkeys(row.date for row in rows if row.date))
    first = {name: value for claim in reversed(claims) for name, value in claim.items()}
    fleet = tuple(each for row in rows for each in row.aircraft)
    categories = tuple(dict.fromkeys(code for row in rows for code in row.categories))
    alone = stands_alone(rows[0]._replace(aircraft=fleet, categories=categories, **first), settings)
    own = [row.aircraft[largest(row.aircraft, settings, alone)] for row in named]
    merged = named[largest(own, settings, alone)]._replace(
        date=dates[0] if dates else None,
        undated_year=max((row.year for row in rows if row.year and not dates), default=None),
        aircraft=fleet,
        categories=categories,
        title=next((row.title for row in rows if row.title), None),
        faults=(),
        **merged_remarks(rows),
        **first,
    )
    faults = list(dict.fromkeys(fault for row in rows for fault in row.faults))
    faults += [_disagreement("date")] * (len(dates) > 1) + [_disagreement(x, x) for x in disputed_remarks(rows)]
    disputed = [name for name, value in first.items() if any(claim.get(name, value) != value for claim in claims)]
    if disputed := [name for name in disputed if name != "review_reason"]:
        versions = {tuple(claim.items()): merged._replace(**claim) for claim in claims}
        merged, decisive = _gravest(list(versions.values()), settings)
        faults += [_disagreement(name, WHOLE_ROW * decisive) for name in disputed]
    return merged._replace(faults=tuple(faults))


def merge(rows: Sequence[Occurrence], settings: Settings) -> list[Occurrence]:
    """Rows of different years stay apart, or one would vanish from its year. One with no year joins the latest."""
    shared = {name for name, count in Counter(row.id for row in rows).items() if name and count > 1}
    years: dict[str, set[int]] = {name: set() for name in shared}
    for row in rows:
        if row.id in shared and row.year:
            years[row.id].add(row.year)
    occurrences: list[Occurrence] = []
    places: dict[tuple[str, int | None], int] = {}
    further: dict[int, list[Occurrence]] = defaultdict(list)
    for row in rows:
        place = len(occurrences)
        if row.id in shared:
            place = places.setdefault((row.id, row.year or max(years[row.id], default=None)), place)
        (occurrences if place == len(occurrences) else further[place]).append(row)
    for (name, _), place in places.items():
        found = _merged([occurrences[place], *further[place]], settings) if place in further else occurrences[place]
        if len(years[name]) > 1:
            text = msg(
                "This id is used in several years ({years}), and counts in each. Give each occurrence its own id.",
                years=tuple(sorted(years[name])),
            )
            found = found._replace(faults=(*found.faults, Finding("reused_id", text)))
        occurrences[place] = found
    return occurrences
