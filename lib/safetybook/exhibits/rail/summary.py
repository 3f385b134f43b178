"""The pages that a minister reads: verdicts, duties, doubts and what is still needed."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from ...language import say, t, translate
from ...message import span
from ...rail.assessment import Assessment
from ...rail.averages import describe_gaps
from ...rail.rules import NOT_ASSESSED, VERDICTS
from ...rail.verdicts import EntityResult
from ..citing import cited
from ..document import Box, Bullets, Exhibit, Heading, Inline, Paragraph, Row, Table, joined, note, strong
from . import terms
from .quality import grave_findings


def _tally(results: Iterable[EntityResult]) -> Counter[str]:
    return Counter(r.categories[name].verdict for r in results for name in terms.shown_categories(r.case))


def headline(assessment: Assessment) -> Exhibit:
    results, rules = assessment.latest, assessment.network.rules
    owing, tally = [result for result in results if result.duties], _tally(results)
    scope = t(
        "This is the assessment of {year}, on data up to {latest}, under {law}.",
        year=assessment.year,
        latest=assessment.year - rules.data_lag,
        law=translate(rules.title),
    )
    judged = any(tally[each] for each in VERDICTS)
    finding: Inline = strong(
        t("No entity owes a report or a plan.") if judged else t("No indicator could be assessed.")
    )
    if owing:
        lead = t("A duty falls on {n} of {total} entities:", n=len(owing), total=len(results))
        finding = strong(lead), " ", joined(terms.entity_link(result.case.entity) for result in owing), "."
    counts = joined((f"{tally[each]}\u00a0", terms.badge(each)) for each in (*VERDICTS, NOT_ASSESSED))
    meaning = t(
        "Each entity's recent deaths and serious injuries, for the traffic it carries, are compared with its own "
        "reference level. A verdict therefore says whether safety has worsened, not which railway is safest."
    )
    return Exhibit(
        Box("chapter", [Heading(2, t("Railway safety: summary"), "railways-summary")]),
        Box("headline", [Paragraph(finding), Paragraph((t("Verdicts:"), " ", counts))]),
        Paragraph(f"{scope} {meaning}"),
    )


def _grid_cell(result: EntityResult, category: str) -> Inline:
    verdict = result.categories[category]
    doubted = verdict.decided_by is not None and terms.doubted(result.case, result.indicators[verdict.decided_by])
    return terms.category_badge(result.case, verdict, short=True), terms.DOUBTED * doubted


def verdict_grid(assessment: Assessment) -> Exhibit:
    results, network = assessment.latest, assessment.network
    categories = terms.shown_categories(results[0].case)
    rows: list[Row] = [
        [
            terms.entity_link(result.case.entity),
            *(_grid_cell(result, each) for each in categories),
        ]
        for result in results
    ]
    legend = t(
        "▲ Possible deterioration. ■ Probable deterioration. † Provisional. ‡ Indicative: the entity's "
        "reference value exceeds the common safety target. "
        "“Not assessed” does not mean acceptable. Each verdict links to its working."
    )
    exhibit = Exhibit(
        Heading(3, t("Verdicts")),
        Box("grid", [Table([t("Entity"), *map(terms.name, categories)], rows, "l" * (len(categories) + 1))]),
        note(legend),
        grave_findings(assessment),
    )
    if without := results[0].case.without_data:
        names = "; ".join(f"{terms.indicator_name(code)}, {terms.base_name(code)}" for code in without)
        exhibit.add(
            Paragraph(t("No entity has data for these indicators, so they are left out: {names}.", names=names))
        )
    if network.excluded:
        lead = t("Out of scope, and left out of every figure:"), cited(network.rules.points["scope"])
        exhibit.add(Paragraph(lead), Bullets([(strong(f"{e}:"), f" {why}") for e, why in network.excluded.items()]))
    return exhibit


def duties(assessment: Assessment) -> Exhibit:
    rows: list[Row] = [
        [
            terms.entity_link(result.case.entity),
            terms.name(duty.category),
            terms.category_badge(result.case, duty),
            terms.name(duty.action or "none"),
        ]
        for result in assessment.latest
        for duty in result.duties
    ]
    owed = t("What is owed"), cited(assessment.network.rules.points["actions"])
    table = Table([t("Entity"), t("Category"), t("Verdict"), owed], rows, "llll")
    return Exhibit(Heading(3, t("Who owes a report or a plan")), table if rows else Paragraph(t("No one.")))


def provisional(assessment: Assessment) -> Exhibit:
    rows: list[Row] = [
        [
            terms.entity_link(result.case.entity),
            terms.name(each.category),
            terms.category_badge(result.case, each),
            "; ".join(map(say, each.doubts)),
        ]
        for result in assessment.latest
        for each in result.categories.values()
        if each.provisional
    ]
    heading = Heading(3, t("What is provisional"))
    if not rows:
        return Exhibit(heading, Paragraph(t("No category's verdict is provisional.")))
    lead = Paragraph(t("These verdicts could change once the missing information is supplied."))
    return Exhibit(
        heading,
        Box("lead", [lead]),
        Table([t("Entity"), t("Category"), t("Verdict"), t("Why")], rows, "llll"),
    )


def _needs(result: EntityResult) -> Iterator[tuple[int, str, str]]:
    """What an entity's assessment still needs: a rank for sorting, the need, and the indicator."""
    case = result.case
    for code in terms.shown_indicators(case):
        each = result.indicators[code]
        nrv, earlier = each.levels.nrv, each.step3.earlier if each.step3 else ()
        if nrv.basis == "needs_discretion":
            yield 0, t("A discretionary reference value (NRV), set in consultation with the entity"), code
        if each.levels.details_lacking or any(year.details_lacking for year in earlier):
            yield 1, t("Details of the worst accidents; each working names the years"), code
        if unknown := tuple(year.year for year in earlier if year.source == "unknown"):
            yield 2, t("The result of step 2 in {years}, for the history file", years=span(unknown)), code
        if nrv.supplied and nrv.supplied.applies_from < case.rules.reference_set(case.year).applies_from:
            yield 3, t("A review of a supplied NRV that is older than the present reference set"), code
        if gaps := (nrv.series.gaps if nrv.basis == "no_data" else ()) + each.levels.mwa.gaps:
            yield 4, t("Figures: {gaps}", gaps=describe_gaps(gaps)), code
        elif each.step3 and each.reason:
            yield 4, t("Figures: {gaps}", gaps=each.poisson), code


def still_to_supply(assessment: Assessment) -> Exhibit:
    needs: dict[tuple[int, str], dict[str, list[Inline]]] = defaultdict(lambda: defaultdict(list))
    for result in assessment.latest:
        for rank, need, code in _needs(result):
            needs[rank, need][code].append(terms.entity_link(result.case.entity, code))
    points = assessment.network.rules.points
    where = {0: cited(points["discretionary_nrv"]), 1: cited(points["step2"])}
    rows: list[Row] = [
        [(need, where.get(rank, "")) if index == 0 else "", terms.indicator_name(code), joined(entities)]
        for (rank, need), by_indicator in sorted(needs.items(), key=lambda item: item[0][0])
        for index, (code, entities) in enumerate(sorted(by_indicator.items()))
    ]
    heading = Heading(3, t("What the authority must still supply"))
    if not rows:
        return Exhibit(heading, Paragraph(t("Nothing, for the indicators that have data.")))
    return Exhibit(heading, Table([t("What is needed"), t("Indicator"), t("For")], rows, "lll"))


def earlier_assessments(assessment: Assessment) -> Exhibit:
    """The other years of the cycle in one table. Empty for a cycle of one year."""
    years, verdicts = assessment.network.years, (*VERDICTS, NOT_ASSESSED)
    if len(years) == 1:
        return Exhibit()
    rows = []
    for year in years:
        results = [result for key, result in assessment.results.items() if key[1] == year]
        tally, owing = (
            _tally(results),
            ", ".join(result.case.entity.name for result in results if result.duties),
        )
        rows.append([str(year), *(str(tally[each]) for each in verdicts), owing or "–"])
    header = [t("Assessment"), *map(terms.name, verdicts), t("Entities with a duty")]
    caveat = t("Category verdicts. Earlier years are recomputed from today's data, and may differ from those issued.")
    return Exhibit(Heading(3, t("Year by year")), Table(header, rows, "lrrrrl"), note(caveat))
