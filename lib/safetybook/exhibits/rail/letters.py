"""The authority's letters. One to an entity holds no other entity's figures."""

from collections import defaultdict

from ...language import t, translate
from ...message import span
from ...rail.assessment import Assessment
from ...rail.firmness import consultations
from ...rail.indicators import CATEGORIES
from ...rail.verdicts import EntityResult
from ...stationery import Stationery
from ..blocks import Bullets, Heading, Inline, Paragraph, Row, Table, note, strong, unlinked
from ..citing import cited
from ..exhibit import Exhibit
from ..letters import Letter, lines, reply_line
from . import terms
from .chapter import duty_list, path_taken
from .series import series_block
from .summary import caveats, duties, provisional, tally_line, verdict_grid
from .working import indicator_working, nrv_sentence

MOST_BULLETS = 8
"""More would push a letter past its page."""


def _to_entity(
    kind: str, result: EntityResult, stationery: Stationery, body: Exhibit, annex: Exhibit, draft: str | None = None
) -> Letter:
    entity = result.case.entity
    to = [strong(terms.entity_label(entity)), *lines(stationery.addresses.get(entity.id), t("address"))]
    return Letter(to, stationery.references.get((kind, entity.id)), body, Exhibit(map(unlinked, annex)), draft)


def to_ministry(kind: str, stationery: Stationery, body: Exhibit, annex: Exhibit) -> Letter:
    return Letter(lines(stationery.ministry, t("ministry")), stationery.references.get((kind, "")), body, annex)


def terms_used(result: EntityResult) -> str:
    return t(
        "OBS is a year's fatalities and weighted serious injuries (FWSI) per unit of traffic. The reference value "
        "(NRV) and the moving average (MWA) are both Σ Wᵢ·OBSᵢ ÷ Σ Wᵢ, where AV is the mean, ABSDIFFᵢ is |OBSᵢ − AV| "
        "but at least {floor} × AV, and Wᵢ = 1 ÷ ABSDIFFᵢ. CST is the common safety target.",
        floor=result.case.rules.absdiff_floor,
    )


def notice(result: EntityResult, stationery: Stationery) -> Letter:
    case = result.case
    lead = t(
        "In the assessment of {year}, on data up to {latest} and under {law}, the following verdicts put a duty "
        "on {entity}.",
        year=case.year,
        latest=case.rules.mwa_years(case.year)[-1],
        law=translate(case.rules.title),
        entity=terms.entity_label(case.entity),
    )
    owed = [code for duty in result.duties for code in CATEGORIES[duty.category] if code not in case.without_data]
    closing = t("The annex has the working of each verdict.")
    if any(terms.doubted(case, result.indicators[code]) for code in owed):
        closing += " " + t("A figure behind them is in doubt, and is marked ⚑ there.")
    body = Exhibit(Paragraph(lead), duty_list(result, in_full=True), reply_line(stationery), Paragraph(closing))
    annex = Exhibit(
        path_taken(result),
        note(terms_used(result)),
        *(indicator_working(case, result.indicators[code], private=True) for code in owed),
        note(t("The annual report has the method and the readings in force, and bears the same fingerprint.")),
    )
    draft = (
        t("DRAFT: this notice rests on a provisional verdict.") if any(x.provisional for x in result.duties) else None
    )
    return _to_entity("notice", result, stationery, body, annex, draft)


def to_consult(result: EntityResult) -> list[str]:
    return [code for code, each in result.indicators.items() if each.levels.nrv.basis == "needs_discretion"]


def consultation(result: EntityResult, stationery: Stationery) -> Letter:
    case, rules, codes = result.case, result.case.rules, to_consult(result)
    lead = t(
        "Under {law}, we set a national reference value (NRV) for each indicator from the figures of {years}. For "
        "these indicators, {entity} had no death or serious injury in more than {n} of those years. The value is "
        "then not computed, but set after consulting you:",
        law=translate(rules.title),
        years=span(rules.reference_set(case.year).years),
        entity=terms.entity_label(case.entity),
        n=rules.max_zero_years,
    )
    ask = t(
        "Please tell us which value you consider right for each, and why. It will be the highest level of risk that "
        "counts as acceptable. The annex has your figures. None of them is a proposal."
    )
    body = Exhibit(
        Paragraph((lead, cited(rules.points["discretionary_nrv"]))),
        Bullets([f"{terms.indicator_name(code)} ({terms.unit(code)})" for code in codes]),
        Paragraph(ask),
        reply_line(stationery),
    )
    annex = Exhibit(note(terms_used(result)))
    for each in consultations([result]):
        nrv = result.indicators[each.indicator].levels.nrv
        one_death = t(
            "A year with a single death, at the traffic of {year}, has an OBS of {rate}. Rates are in {unit}.",
            year=each.base_year,
            rate=terms.rate(each.one_death),
            unit=terms.unit(each.indicator),
        )
        annex.add(
            Heading(3, terms.indicator_name(each.indicator)),
            series_block(t("Reference years"), nrv_sentence(nrv, case), nrv.series, each.indicator),
            Paragraph(one_death),
        )
    return _to_entity("consultation", result, stationery, body, annex)


def details_wanted(assessment: Assessment) -> dict[str, dict[str, list[int]]]:
    """By entity and indicator, the years whose worst accident the register lacks."""
    wanted: dict[str, dict[str, list[int]]] = defaultdict(dict)
    for result in assessment.latest:
        for code, each in result.indicators.items():
            levels = [each.levels, *(year.levels for year in (each.step3.earlier if each.step3 else ()))]
            steps = [x.step2 for x in levels if x and x.step2]
            periods = [period for x in steps for period in (x.recent, x.in_reference) if period and period.lacking]
            if periods:
                wanted[result.case.entity.id][code] = sorted({year for period in periods for year in period.years})
    return wanted


def request(assessment: Assessment, stationery: Stationery) -> Letter:
    rules, entities, wanted = assessment.network.rules, assessment.network.entities, details_wanted(assessment)
    lead = t(
        "In the assessment of {year}, under {law}, the moving average of these entities exceeds the tolerance. To "
        "decide whether an exceptional accident is to be excluded, we ask for the details of their worst accidents "
        "in these years:",
        year=assessment.year,
        law=translate(rules.title),
    )
    named = [
        f"{terms.entity_label(entities[name])}: {span(sorted({y for years in own.values() for y in years}))}"
        for name, own in wanted.items()
    ]
    ask = t(
        "For each year and each category in the annex, please give the worst accident's reference and date, and the "
        "persons killed and seriously injured in each category."
    )
    rows: list[Row] = [
        [terms.entity_label(entities[name]), terms.indicator_name(code), span(years)]
        for name, own in wanted.items()
        for code, years in own.items()
    ]
    listed = Bullets(named) if len(named) <= MOST_BULLETS else Paragraph("; ".join(named))
    body = Exhibit(Paragraph((lead, cited(rules.points["step2"]))), listed, Paragraph(ask), reply_line(stationery))
    whom = t("the category assessed") if rules.readings.worst_accident_by == "category" else t("all persons")
    rank = t("The worst accident is that with the highest FWSI of {whom}.", whom=whom)
    rank += " " + t("FWSI = killed + {weight} × seriously injured.", weight=rules.injury_weight)
    annex = Exhibit(Paragraph(rank), Table([t("Entity"), t("Indicator"), t("Years")], rows, "lll"))
    return to_ministry("request", stationery, body, annex)


def covering(assessment: Assessment, stationery: Stationery) -> Letter:
    rules, results = assessment.network.rules, assessment.latest
    lead = t(
        "We send you our report on the assessment of {year}, on data up to {latest}, under {law}.",
        year=assessment.year,
        latest=assessment.year - rules.data_lag,
        law=translate(rules.title),
    )
    categories = [each for result in results for each in result.categories.values()]
    owing = ", ".join(result.case.entity.name for result in results if result.duties)
    points: list[Inline] = [
        tally_line(results),
        t("A duty falls on: {entities}.", entities=owing) if owing else t("No entity owes a report or a plan."),
    ]
    if open_ := sum(each.provisional for each in categories):
        points.append(t("Provisional verdicts: {n}.", n=open_))
    points += caveats(assessment)
    closing = t(
        "The annex sums up the verdicts. The enclosed report has all the working, and bears the same fingerprint."
    )
    body = Exhibit(Paragraph((lead, cited(rules.points["report_due"]))), Bullets(points), Paragraph(closing))
    summary = Exhibit(verdict_grid(assessment), duties(assessment), provisional(assessment))
    return to_ministry("covering", stationery, body, Exhibit(map(unlinked, summary)))
