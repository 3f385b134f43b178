"""An assessment as flat records: the rows of the files in `results/`."""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from fractions import Fraction
from itertools import product

from ...message import span
from ...rail.assessment import Assessment
from ...rail.checks.quality import touches
from ...rail.firmness import READING_OF, Margins, margins
from ...rail.law.data import Recorded
from ...rail.law.indicators import FIGURES, INDICATORS
from ...rail.law.poisson import Step4
from ...rail.law.rules import NOT_ASSESSED
from ...rail.law.verdicts import IndicatorResult
from ...rail.splitting import years_used
from ...superseding import corrected
from ..records import Records, Value

INDICATOR_COLUMNS = (
    *("entity", "year", "indicator", "nrv", "cst", "reference", "obs", "mwa", "mwa_after_exclusion"),
    *("accidents", "expected", "poisson_bound", "step1", "step2", "step3", "step4", "verdict", "provisional"),
    *("reason", "nrv_basis", "indicative", "excluded_accident", "watch"),
)
CATEGORY_COLUMNS = ("entity", "year", "category", "verdict", "provisional", "action")
WEIGHT_COLUMNS = (
    *("entity", "year", "indicator", "average", "observed_year"),
    *("fwsi", "base", "obs", "av", "absdiff", "weight"),
)


def _indicator(result: IndicatorResult) -> dict[str, Value]:
    row: dict[str, Value] = {"verdict": result.verdict}
    reference, first, second = result.levels.reference, result.levels.step1, result.levels.step2
    if not (result.assessed and reference and first):
        return row | {"reason": str(result.reason)}
    row |= {"nrv": reference.nrv, "cst": reference.cst, "reference": reference.value}
    row |= {"obs": first.obs, "mwa": first.mwa, "provisional": result.provisional}
    row |= {"reason": "; ".join(map(str, result.doubts)) or None}
    row |= {"nrv_basis": result.levels.nrv.basis, "indicative": result.indicative, "watch": result.watch}
    if second and second.after_exclusion and second.worst_recent:
        row["mwa_after_exclusion"] = second.after_exclusion.value
        row["excluded_accident"] = second.worst_recent.accident.id
    if isinstance(step := result.poisson, Step4):
        row |= {"accidents": step.accidents, "expected": step.expected, "poisson_bound": step.bound}
    steps = enumerate(result.path, 1)
    return row | {f"step{n}": "passed" if passed else "failed" for n, passed in steps if passed is not None}


def _weights(result: IndicatorResult) -> Iterator[tuple[Value, ...]]:
    levels = result.levels
    after = levels.step2.after_exclusion if levels.step2 else None
    for name, series in (("nrv", levels.nrv.series), ("mwa", levels.mwa), ("mwa_after_exclusion", after)):
        if series and (average := series.average):
            weights: tuple[Fraction | None, ...] = average.weights or (None,) * len(series.years)
            for each, absdiff, weight in zip(series.observations, average.absdiffs, weights, strict=True):
                yield name, each.year, each.fwsi, each.base, each.obs, average.av, absdiff, weight


def indicator_records(assessment: Assessment) -> Records:
    rows = []
    for key, entity in assessment.results.items():
        for code, result in entity.indicators.items():
            rows.append((*key, code, *map(_indicator(result).get, INDICATOR_COLUMNS[3:])))
    return Records(INDICATOR_COLUMNS, rows)


def category_records(assessment: Assessment) -> Records:
    rows = [
        (*key, name, result.verdict, result.provisional if result.decided_by else None, result.action)
        for key, entity in assessment.results.items()
        for name, result in entity.categories.items()
    ]
    return Records(CATEGORY_COLUMNS, rows)


def weight_records(assessment: Assessment) -> Records:
    rows = [
        (*key, code, *row)
        for key, entity in assessment.results.items()
        for code, result in entity.indicators.items()
        for row in _weights(result)
    ]
    return Records(WEIGHT_COLUMNS, rows)


def finding_records(assessment: Assessment) -> Records:
    rows = []
    for each in assessment.findings:
        results = holder.indicators.values() if (holder := assessment.holders.get(each.entity)) else ()
        touched = " ".join(result.indicator for result in results if result.assessed and touches(each, result))
        rows.append((each.entity, span(each.years), each.kind, each.grave, str(each.text), touched))
    return Records(("entity", "years", "kind", "grave", "finding", "indicators"), rows)


HISTORY_COLUMNS = ("entity", "year", "indicator", "step2", "details_lacking", "nrv", "cst", "action")
History = dict[str, dict[tuple[int, str], Recorded]]


def history_of(assessment: Assessment) -> History:
    """By entity. What was recorded stands, except that this run issues its own last year."""
    history = {name: dict(entity.history) for name, entity in assessment.network.entities.items()}
    for (name, year), entity in assessment.results.items():
        for code, result in entity.indicators.items():
            levels, level = result.levels, result.levels.reference
            if levels.step1 and level and (year == assessment.year or (year, code) not in history[name]):
                action = entity.categories[INDICATORS[code].category].action if year == assessment.year else None
                history[name][year, code] = Recorded(
                    not levels.failed, levels.details_lacking, level.nrv, level.cst, action
                )
    return history


@corrected
def without_trace(history: History, issued: Iterable[int]) -> list[int]:
    """The issued assessments that reached no verdict at all."""
    return sorted({*issued} - {year for own in history.values() for (year, _), x in own.items() if x.action})


def history_records(history: History, issued: Iterable[int]) -> Records:
    """An assessment with no verdict gets rows too, or late figures could not be held against it (R16)."""
    rows: list[tuple[Value, ...]] = []
    empty = list(product(without_trace(history, issued), INDICATORS))
    for name, own in history.items():
        for key in sorted({*own, *empty}):
            if x := own.get(key):
                rows.append((name, *key, "passed" if x.passed else "failed", x.details_lacking, x.nrv, x.cst, x.action))
            else:
                rows.append((name, *key, NOT_ASSESSED, None, None, None, None))
    return Records(HISTORY_COLUMNS, rows)


def margin_records(assessment: Assessment) -> Records:
    rows: list[tuple[Value, ...]] = [
        (*key, code, *vars(room).values())
        for key, entity in assessment.results.items()
        for code, result in entity.indicators.items()
        if (room := margins(result))
    ]
    return Records(("entity", "year", "indicator", *(field.name for field in fields(Margins))), rows)


def reading_records(assessment: Assessment) -> Records:
    rows: list[tuple[Value, ...]] = [
        (
            *(READING_OF[each.setting], each.setting, each.value, change.entity, change.year, change.before.indicator),
            *(
                change.before.verdict,
                change.after.verdict,
                change.category_before.verdict,
                change.category_after.verdict,
            ),
        )
        for each in assessment.alternatives
        for change in each.changes
    ]
    columns = ("reading", "setting", "value", "entity", "year", "indicator", "verdict", "would_be")
    return Records((*columns, "category_verdict", "category_would_be"), rows)


def source_records(assessment: Assessment) -> Records:
    """Each figure of the years in use, as it was reported, with the row that it came from."""
    network = assessment.network
    used = years_used(network.rules, *network.years)
    rows: list[tuple[Value, ...]] = [
        (name, year, column, place.value, place.file, place.sheet, place.row)
        for name, entity in network.entities.items()
        for year, column in product(sorted(used), FIGURES)
        if (place := entity.place(year, column))
    ]
    return Records(("entity", "year", "column", "value", "file", "sheet", "row"), rows)


def rail_records(assessment: Assessment) -> dict[str, Records]:
    return {
        "rail_indicators": indicator_records(assessment),
        "rail_categories": category_records(assessment),
        "rail_weights": weight_records(assessment),
        "rail_findings": finding_records(assessment),
        "rail_history": history_records(history_of(assessment), (*assessment.network.issued, assessment.year)),
        "rail_margins": margin_records(assessment),
        "rail_readings": reading_records(assessment),
        "rail_sources": source_records(assessment),
    }
