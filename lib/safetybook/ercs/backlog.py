"""The register as it stands on the day of the report, with what is left over from the years before the cycle."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from ..corrections import corrected
from .approval import as_of, is_approved, urgency
from .assessment import Backlog, Register
from .scoring import Scored, score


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
