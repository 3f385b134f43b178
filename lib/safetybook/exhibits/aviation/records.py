"""Scored occurrences as flat records: the rows of the files in `results/`."""

from collections.abc import Iterable
from functools import lru_cache

from ...ercs.assessment import Assessment, Backlog
from ...ercs.backlog import queue
from ...ercs.law.approval import awaited, is_approved
from ...ercs.law.data import Step
from ...ercs.law.scoring import Scored
from ...ercs.law.tables import EQUIVALENT
from ...ercs.rates import rates
from ...ercs.working import remarks, working
from ..records import Records, Value

OCCURRENCE_COLUMNS = (
    *("id", "date", "entity", "key_risk_area", "loss_of_life", "severity", "barrier_sum", "barrier_score"),
    *("score", "colour", "numerical_equivalent", "route", "status", "reason", "approved", "occurrence_class"),
)
QUEUE_COLUMNS = ("id", "year", "entity", "score", "severity", "status", "categories", "occurrence_class", "to_do")
RATE_COLUMNS = (
    *("year", "series", "occurrences", "traffic", "gap", "rate", "lower", "upper"),
    *("earlier_occurrences", "earlier_traffic", "p_value", "tests", "above", "unit"),
)
WORKING_COLUMNS = ("id", "score", *(f"barrier_{number}" for number in range(1, 9)), "working")

_EQUIVALENTS = {score: float(value) for score, value in EQUIVALENT.items()}


@lru_cache(maxsize=1 << 14)
def _cited(step: Step) -> str:
    return f"{step.why} [{step.point}]"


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
        *(scored.route, scored.status, " ".join(map(str, notes)) or None),
        *(is_approved(scored), occurrence.occurrence_class),
    )


def occurrence_records(scored: Iterable[Scored]) -> Records:
    return Records(OCCURRENCE_COLUMNS, list(map(_occurrence, scored)))


def working_records(scored: Iterable[Scored]) -> Records:
    rows = [
        (
            *(each.occurrence.id, each.score, *each.occurrence.barriers),
            " ".join(map(_cited, working(each))),
        )
        for each in scored
    ]
    return Records(WORKING_COLUMNS, rows)


def finding_records(scored: Iterable[Scored]) -> Records:
    rows = [(each.occurrence.id, found.kind, str(found.text)) for each in scored for found in each.findings]
    return Records(("id", "kind", "finding"), rows)


def queue_records(scored: Iterable[Scored]) -> Records:
    rows = [
        (
            *(x.occurrence.id, x.occurrence.year, x.occurrence.entity, x.score, x.letter, x.status),
            *(", ".join(sorted(x.occurrence.categories)), x.occurrence.occurrence_class, str(awaited(x))),
        )
        for x in queue(scored)
    ]
    return Records(QUEUE_COLUMNS, rows)


def rate_records(assessment: Assessment) -> Records:
    traffic = assessment.register.traffic
    return Records(RATE_COLUMNS, [(*each, traffic.unit) for each in rates(assessment)] if traffic else [])


def aviation_records(assessment: Assessment) -> dict[str, Records]:
    return {
        "ercs_occurrences": occurrence_records(assessment.scored),
        "ercs_working": working_records(assessment.scored),
        "ercs_findings": finding_records(assessment.scored),
        "ercs_queue": queue_records(assessment.scored),
        "ercs_backlog": Records(("year", *Backlog._fields), [(y, *x) for y, x in assessment.register.backlog.items()]),
        "ercs_rates": rate_records(assessment),
    }
