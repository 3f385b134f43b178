"""Scored occurrences as flat records: the rows of the files in `results/`."""

from collections.abc import Iterable
from functools import lru_cache

from ...ercs.assessment import Assessment
from ...ercs.scoring import Scored
from ...ercs.tables import EQUIVALENT
from ...ercs.working import remarks, working
from ..records import Records, Value

OCCURRENCE_COLUMNS = (
    *("id", "date", "entity", "key_risk_area", "loss_of_life", "severity", "barrier_sum", "barrier_score"),
    *("score", "colour", "numerical_equivalent", "route", "status", "reason"),
)
WORKING_COLUMNS = ("id", "score", *(f"barrier_{number}" for number in range(1, 9)), "working")

_worded = lru_cache(maxsize=1 << 14)(str)
_EQUIVALENTS = {score: float(value) for score, value in EQUIVALENT.items()}


def _occurrence(scored: Scored) -> tuple[Value, ...]:
    occurrence, chance, score = scored.occurrence, scored.probability, scored.score
    barrier_score = chance.barrier_score
    if score:
        barrier_score = int(score[1]) if score != "A" else None
    notes = [*scored.reasons, *(step.why for step in remarks(scored))]
    if score and scored.route in ("rat", "arms"):
        notes.append((chance.instead or chance).why)
    return (
        *(occurrence.id, occurrence.date, occurrence.entity, scored.area.value, scored.loss.value, scored.letter),
        chance.barrier_sum if chance.barrier_score == barrier_score else None,
        barrier_score,
        *(score, scored.colour, None if scored.status == "invalid" else _EQUIVALENTS.get(score or "", 0.0)),
        *(scored.route, scored.status, " ".join(map(_worded, notes)) or None),
    )


def occurrence_records(scored: Iterable[Scored]) -> Records:
    return Records(OCCURRENCE_COLUMNS, list(map(_occurrence, scored)))


def working_records(scored: Iterable[Scored]) -> Records:
    rows = [
        (
            *(each.occurrence.id, each.score, *each.occurrence.barriers),
            " ".join(f"{_worded(step.why)} [{step.point}]" for step in working(each)),
        )
        for each in scored
    ]
    return Records(WORKING_COLUMNS, rows)


def finding_records(scored: Iterable[Scored]) -> Records:
    rows = [(each.occurrence.id, found.kind, _worded(found.text)) for each in scored for found in each.findings]
    return Records(("id", "kind", "finding"), rows)


def aviation_records(assessment: Assessment) -> dict[str, Records]:
    return {
        "ercs_occurrences": occurrence_records(assessment.scored),
        "ercs_working": working_records(assessment.scored),
        "ercs_findings": finding_records(assessment.scored),
    }
