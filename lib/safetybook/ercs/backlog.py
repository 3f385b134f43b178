"""What awaits the officer on the day of the report: the queue, and what is left over from the years before it."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from ..superseding import corrected
from .assessment import Backlog, Register
from .findings import score
from .law.approval import as_of, awaited, is_approved
from .law.scoring import Scored
from .law.severity import is_accident
from .law.tables import GRAVITY, LETTERS


def backlog(scored: Iterable[Scored]) -> dict[int, Backlog]:
    """For each year that has an occurrence, even if all are approved."""
    ranks: dict[int, Counter[int]] = defaultdict(Counter)
    for each in scored:
        ranks[each.occurrence.year or 0][min(urgency(each)[0], 3)] += not is_approved(each)
    return {year: Backlog(*(counts[rank] for rank in range(4))) for year, counts in ranks.items()}


@corrected
def on_day(register: Register, day: datetime.date) -> Register:
    """Of earlier years only counts are kept. Those that the register already has come from an extract, and stand."""
    counted = backlog(score(each, register.settings) for each in as_of(register.earlier, day))
    every = dict(sorted({**counted, **register.backlog}.items()))
    return replace(register, occurrences=as_of(register.occurrences, day), earlier=(), backlog=every)


def names_no_score(scored: Scored) -> bool:
    """An approval that would outlast any change to its record."""
    occurrence = scored.occurrence
    named = occurrence.approved_score or (scored.route == "reviewed" and occurrence.reviewed_from)
    return not named and is_approved(scored)


def urgency(scored: Scored) -> tuple[int, int, int]:
    """Red; unscored that may be X or S; yellow; other unscored; green accidents; green and A; no severity yet."""
    if scored.score:
        low = 4 if is_accident(scored.occurrence) else 5
        return {"red": 0, "yellow": 2}.get(scored.band, low), -GRAVITY[scored.score], 0
    if not scored.letter:
        return 6, 0, 0
    gravest = scored.severity.upto or scored.letter
    return 1 if gravest in "XS" else 3, -LETTERS.index(scored.letter), -LETTERS.index(gravest)


def queue(scored: Iterable[Scored]) -> list[Scored]:
    """All that is not approved, gravest first."""
    return sorted(filter(awaited, scored), key=urgency)
