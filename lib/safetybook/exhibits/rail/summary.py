"""The pages that a minister reads: verdicts, duties, doubts and what is still needed."""

from collections import Counter
from collections.abc import Iterable

from ...language import say, t, translate
from ...names import alphabetical
from ...rail.assessment import Assessment
from ...rail.law.indicators import CATEGORIES
from ...rail.law.rules import NOT_APPLICABLE, NOT_ASSESSED, VERDICTS
from ...rail.law.steps import assessable_from
from ...rail.law.verdicts import EntityResult
from ..blocks import Box, Bullets, Heading, Inline, Paragraph, Row, Span, Table, joined, note, strong
from ..citing import cited
from ..exhibit import Exhibit
from . import terms
from .follow_up import follow_up
from .needs import applies_to
from .pending import no_duty, pending
from .quality import doubted_verdicts
from .succession import endings
from .toll import toll_line, toll_table
from .watch import stalled, watch_list, watched

MOST_NAMED = 5


def tally(results: Iterable[EntityResult]) -> Counter[str]:
    return Counter(r.categories[name].verdict for r in results for name in CATEGORIES)


def tally_line(results: Iterable[EntityResult]) -> Inline:
    count = tally(results)
    shown = (*VERDICTS, NOT_ASSESSED, *[NOT_APPLICABLE] * bool(count[NOT_APPLICABLE]))
    return t("Verdicts:"), " ", joined(terms.counted(each, count[each]) for each in shown)


def caveats(assessment: Assessment) -> list[str]:
    """What the counts of the verdicts would hide."""
    found = []
    if tally(assessment.latest)[NOT_ASSESSED]:
        found.append(t("“Not assessed” does not mean acceptable, and may hide a duty."))
    if failed := stalled(assessment.latest):
        found.append(
            t("The number of indicators that failed step 2 and lack the figures for a verdict is {n}.", n=len(failed))
        )
    if on_watch := watched(assessment.latest):
        found.append(t("The number of acceptable indicators on the watch list is {n}.", n=len(on_watch)))
    if grave := sum(each.grave for each in assessment.findings):
        found.append(t("The number of grave findings about the data is {n}.", n=grave))
    return found


def headline(assessment: Assessment) -> Exhibit:
    results, rules = assessment.latest, assessment.network.rules
    owing, count = [result for result in results if result.duties], tally(results)
    scope = t(
        "This is the assessment of {year}, on data up to {latest}, under {law}.",
        year=assessment.year,
        latest=assessment.year - rules.data_lag,
        law=translate(rules.title),
    )
    judged = any(count[each] for each in VERDICTS)
    finding: Inline = strong(no_duty(assessment) if judged else t("No indicator could be assessed."))
    if owing:
        lead = t("A duty falls on {n} of {total} entities:", n=len(owing), total=len(results))
        entities = [result.case.entity for result in owing]
        links = joined(Span(x.name, link=terms.anchor(x.id)) for x in entities[:MOST_NAMED])
        more = t("{ids} and {n} more", ids="", n=len(owing) - MOST_NAMED) if owing[MOST_NAMED:] else ""
        finding = strong(lead), " ", links, more, "."
    lines = [
        toll_line(assessment),
        finding,
        *map(strong, pending(assessment)),
        tally_line(results),
        " ".join(caveats(assessment)),
    ]
    meaning = t(
        "Each entity's recent deaths and serious injuries, for the traffic it carries, are compared with its own "
        "reference level. A verdict therefore says whether safety has worsened, not which railway is safest."
    )
    return Exhibit(
        Box("chapter", [Heading(2, t("Railway safety: summary"), "railways-summary")]),
        Box("headline", [Paragraph(line) for line in lines if line]),
        Paragraph(f"{scope} {meaning}"),
        toll_table(assessment),
    )


def _grid_cell(result: EntityResult, category: str) -> Inline:
    verdict = result.categories[category]
    doubted = terms.category_doubted(result, verdict)
    watch = any(result.indicators[code].watch for code in CATEGORIES[category])
    return terms.category_badge(result.case, verdict, short=True), terms.WATCHED * watch + terms.DOUBTED * doubted


def verdict_grid(assessment: Assessment, linked: bool = True) -> Exhibit:
    results, network = assessment.latest, assessment.network
    rows: list[Row] = [
        [
            terms.entity_link(result.case.entity),
            *(_grid_cell(result, each) for each in CATEGORIES),
        ]
        for result in results
    ]
    legend = t(
        "▲ Possible deterioration. ■ Probable deterioration. † Provisional. ‡ Indicative: the entity's "
        "reference value exceeds the common safety target. ◆ On the watch list. "
        "“Not assessed” does not mean acceptable."
    )
    legend += f" {t('Each verdict links to its working.')}" * linked
    exhibit = Exhibit(
        Heading(3, t("Verdicts of the assessment of {year}", year=assessment.year)),
        Box("grid", [Table([t("Entity"), *map(terms.name, CATEGORIES)], rows, "l" * (len(CATEGORIES) + 1))]),
        note(legend),
        doubted_verdicts(assessment),
    )
    if without := [code for code in results[0].case.without_data if applies_to(network, code)]:
        names = "; ".join(f"{terms.indicator_name(code)}, {terms.base_name(code)}" for code in without)
        exhibit.add(
            Paragraph(
                t(
                    "No entity has data for these indicators, so they are not assessed and have no working: {names}.",
                    names=names,
                )
            )
        )
    exhibit.add(endings(assessment))
    for entity in (result.case.entity for result in results):
        if (first := assessable_from(entity, assessment.year, network.rules)) > assessment.year:
            text = t(
                "{entity} began in {began}, so its first assessment is that of {year}.",
                entity=entity.name,
                began=entity.began,
                year=first,
            )
            exhibit.add(Paragraph(text))
    if network.excluded:
        lead = t("Out of scope, and left out of every figure:"), cited(network.rules.points["scope"])
        outside = sorted(network.excluded, key=alphabetical)
        exhibit.add(Paragraph(lead), Bullets([(strong(f"{x}:"), f" {network.excluded[x]}") for x in outside]))
    return exhibit


def duties(assessment: Assessment) -> Exhibit:
    """With the watch list and the earlier duties after them."""
    rows: list[Row] = [
        [
            Span(terms.debtor(assessment.network, result.case.entity.id), link=terms.anchor(result.case.entity.id)),
            terms.name(duty.category),
            terms.category_badge(result.case, duty),
            terms.name(duty.action or "none"),
        ]
        for result in assessment.latest
        for duty in result.duties
    ]
    owed = t("What is owed"), cited(assessment.network.rules.points["actions"])
    table = Table([t("Entity"), t("Category"), t("Verdict"), owed], rows, "llll")
    nobody = t("No one, in the categories that could be assessed this year.")
    return Exhibit(
        Heading(3, t("Who owes a report or a plan")),
        table if rows else Paragraph(nobody),
        watch_list(assessment),
        follow_up(assessment),
    )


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


def earlier_assessments(assessment: Assessment) -> Exhibit:
    """The other years of the cycle in one table. Empty for a cycle of one year."""
    years, verdicts = assessment.network.years, (*VERDICTS, NOT_ASSESSED)
    if len(years) == 1:
        return Exhibit()
    rows = []
    for year in years:
        results = assessment.of_year(year)
        count, owing = (
            tally(results),
            ", ".join(result.case.entity.name for result in results if result.duties),
        )
        rows.append([str(year), *(str(count[each]) for each in verdicts), owing or "–"])
    header = [t("Assessment"), *map(terms.name, verdicts), t("Entities with a duty")]
    caveat = t("Category verdicts. Earlier years are recomputed from today's data, and may differ from those issued.")
    return Exhibit(Heading(3, t("Year by year")), Table(header, rows, "lrrrrl"), note(caveat))
