"""What the authority must still supply, or look at again."""

from collections import defaultdict
from collections.abc import Iterator

from ...language import t
from ...rail.assessment import Assessment
from ...rail.law.averages import describe_gaps
from ...rail.law.data import Network, Supplied, in_force, reported
from ...rail.law.indicators import INDICATORS
from ...rail.law.rules import NOT_APPLICABLE
from ...rail.law.steps import assessable_from
from ...rail.law.targets import is_slip
from ...rail.law.verdicts import EntityResult
from ...rail.words import assessments, named
from ..blocks import Heading, Inline, Paragraph, Row, Table, joined
from ..citing import cited
from ..exhibit import Exhibit
from . import terms
from .adoption import adoption

Need = tuple[int, str, str]
"""A rank for sorting, the need, and the indicator."""


def _of_supplied(given: Supplied | None, what: str, set_from: int) -> Iterator[Need]:
    if given and is_slip(given):
        yield -1, t("The supplied {what} again, with its × 10⁻⁹", what=what), given.indicator
    elif given and given.applies_from < set_from:
        yield (
            3,
            t("A review of a supplied {what} that is older than the present reference set", what=what),
            given.indicator,
        )


def applies_to(network: Network, indicator: str) -> bool:
    return any(entity.applies(indicator) for entity in network.entities.values())


def _shared_needs(network: Network, without_data: tuple[str, ...]) -> Iterator[Need]:
    year = network.years[-1]
    rows = [figures for entity in network.entities.values() for figures in entity.figures.values()]
    for code, spec in INDICATORS.items():
        for kind, what in (("cst", t("CST")), ("european_average", t("average"))):
            given = in_force(network.supplied, kind, code, year)
            yield from _of_supplied(given, what, network.rules.reference_set(year).applies_from)
        if code in without_data and applies_to(network, code):
            columns = (*spec.casualties, *spec.base)
            absent = tuple(column for column in columns if all(reported(row, column) is None for row in rows))
            yield 4, t("Figures: {gaps}", gaps=named(*absent or columns)), code


def _needs(result: EntityResult) -> Iterator[Need]:
    case = result.case
    too_young = assessable_from(case.entity, case.year, case.rules) > case.year
    for code, each in result.indicators.items():
        yield from _of_supplied(each.levels.nrv.supplied, t("NRV"), case.rules.reference_set(case.year).applies_from)
        if code in case.without_data or each.verdict == NOT_APPLICABLE or too_young:
            continue
        nrv, earlier = each.levels.nrv, each.step3.earlier if each.step3 else ()
        if nrv.basis == "needs_discretion":
            yield 0, t("A discretionary reference value (NRV), set in consultation with the entity"), code
        if nrv.basis == "too_new":
            yield 3, t("An NRV for an entity that began after the first reference year"), code
        if case.entity.merged_from and nrv.basis in ("computed", "issued"):
            first = max(case.entity.merged_from, case.rules.reference_set(case.year).applies_from)
            yield (
                3,
                t("The adoption of the NRV of a merged entity, to apply from the assessment of {year}", year=first),
                code,
            )
        if each.levels.details_lacking or any(year.details_lacking for year in earlier):
            yield 1, t("Details of the worst accidents; each working names the years"), code
        if unknown := tuple(year.year for year in earlier if year.source == "unknown"):
            yield 2, t("The result of step 2 in {years}", years=assessments(unknown)), code
        if gaps := (nrv.series.gaps if nrv.basis == "no_data" else ()) + each.levels.mwa.gaps:
            yield 4, t("Figures: {gaps}", gaps=describe_gaps(gaps)), code
        elif each.step3 and each.reason:
            yield 4, t("Figures: {gaps}", gaps=each.poisson), code


def still_to_supply(assessment: Assessment) -> Exhibit:
    needs: dict[tuple[int, str], dict[str, list[Inline]]] = defaultdict(lambda: defaultdict(list))
    for result in assessment.latest:
        for rank, need, code in _needs(result):
            working = None if code in result.case.without_data else code
            needs[rank, need][code].append(terms.entity_link(result.case.entity, working))
    for rank, need, code in _shared_needs(assessment.network, assessment.latest[0].case.without_data):
        needs[rank, need][code].append(t("Every entity"))
    points = assessment.network.rules.points
    where = {0: cited(points["discretionary_nrv"]), 1: cited(points["step2"])}
    rows: list[Row] = [
        [(need, where.get(rank, "")) if index == 0 else "", terms.indicator_name(code), joined(entities)]
        for (rank, need), by_indicator in sorted(needs.items(), key=lambda item: item[0][0])
        for index, (code, entities) in enumerate(sorted(by_indicator.items()))
    ]
    heading = Heading(3, t("What the authority must still supply"))
    if not rows:
        return Exhibit(heading, Paragraph(t("Nothing.")), adoption(assessment))
    return Exhibit(heading, Table([t("What is needed"), t("Indicator"), t("For")], rows, "lll"), adoption(assessment))
