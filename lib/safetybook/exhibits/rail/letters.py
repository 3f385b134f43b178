"""The authority's letters. One to an entity holds no other entity's figures."""

from collections import defaultdict
from collections.abc import Sequence

from ...language import t, translate
from ...message import span
from ...rail.assessment import Assessment
from ...rail.data import Entity, Network
from ...rail.firmness import consultations, needs_consulting
from ...rail.indicators import CATEGORIES, FIGURES
from ...rail.late import missing_years
from ...rail.moves import Move
from ...rail.succession import heir, unneeded
from ...rail.verdicts import EntityResult
from ...stationery import Stationery
from ..blocks import Bullets, Heading, Inline, Paragraph, Row, Table, note, some, strong, unlinked
from ..citing import cited
from ..exhibit import Exhibit
from ..letters import Letter, lines, reply_line
from . import terms
from .adoption import not_yet_adopted
from .chapter import duty_list, path_taken
from .moves import duty_change, move_line, move_table
from .pending import no_duty, pending
from .series import series_block
from .succession import taken_over
from .summary import caveats, duties, provisional, tally_line, verdict_grid
from .working import indicator_working, nrv_sentence

MOST_BULLETS, MOST_MOVES = 8, 3
"""More would push a letter past its page."""


def to_entity(
    kind: str,
    network: Network,
    name: str,
    stationery: Stationery,
    body: Exhibit,
    annex: Exhibit,
    draft: str | None = None,
) -> Letter:
    """A letter about an entity goes to its successor, if it has one (R15)."""
    entity = network.entities.get(name) or Entity(name, name, {})
    last = heir(network, name) if entity.successor else entity
    to = [strong(terms.entity_label(last)), *lines(stationery.addresses.get(last.id), t("address"))]
    if last is not entity:
        to.insert(1, t("as the successor of {entity}", entity=terms.entity_label(entity)))
    return Letter(to, stationery.references.get((kind, name)), body, Exhibit(map(unlinked, annex)), draft)


def to_ministry(kind: str, stationery: Stationery, body: Exhibit, annex: Exhibit) -> Letter:
    return Letter(lines(stationery.ministry, t("ministry")), stationery.references.get((kind, "")), body, annex)


def terms_used(result: EntityResult) -> str:
    return t(
        "OBS is a year's fatalities and weighted serious injuries (FWSI) per unit of traffic. The reference value "
        "(NRV) and the moving average (MWA) are both Σ Wᵢ·OBSᵢ ÷ Σ Wᵢ, where AV is the mean, ABSDIFFᵢ is |OBSᵢ − AV| "
        "but at least {floor} × AV, and Wᵢ = 1 ÷ ABSDIFFᵢ. CST is the common safety target.",
        floor=result.case.rules.absdiff_floor,
    )


def notice(network: Network, result: EntityResult, stationery: Stationery) -> Letter:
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
        taken_over(case),
        *(indicator_working(case, result.indicators[code], private=True) for code in owed),
        note(t("The annual report has the method and the readings in force, and bears the same fingerprint.")),
    )
    draft = (
        t("DRAFT: this notice rests on a provisional verdict.") if any(x.provisional for x in result.duties) else None
    )
    return to_entity("notice", network, case.entity.id, stationery, body, annex, draft)


def to_consult(result: EntityResult) -> list[str]:
    return [code for code, each in result.indicators.items() if needs_consulting(result.case, code, each.levels.nrv)]


def consultation(network: Network, result: EntityResult, stationery: Stationery) -> Letter:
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
    if case.entity.began > rules.reference_set(case.year).first_year:
        lead = t(
            "Under {law}, we set a national reference value (NRV) for each indicator from the figures of {years}. "
            "{entity} began in {began}, and so lacks those years. For these indicators the value is set after "
            "consulting you:",
            law=translate(rules.title),
            years=span(rules.reference_set(case.year).years),
            entity=terms.entity_label(case.entity),
            began=case.entity.began,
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
            Paragraph(one_death) if each.one_death else None,
        )
    return to_entity("consultation", network, case.entity.id, stationery, body, annex)


def reminder(network: Network, entity: Entity, stationery: Stationery) -> Letter:
    year = network.years[-1]
    years = missing_years(network, entity, year)
    lead = t(
        "We have not received the safety figures of {entity} for {years}. We need them for the assessment of {year}, "
        "under {law}.",
        entity=terms.entity_label(entity),
        years=span(years),
        year=year,
        law=translate(network.rules.title),
    )
    effect = t(
        "Our report to the ministry says that they are missing. When they arrive we will work out the assessment "
        "again, and notify you of any duty that follows from it."
    )
    ask = t("Please send us the figures in the annex for each such year, with the details of its worst accidents.")
    body = Exhibit(Paragraph(lead), Paragraph(effect), Paragraph(ask), reply_line(stationery))
    skipped = unneeded(entity)
    wanted = [x for x in FIGURES if x not in skipped and x.partition("_")[2] not in entity.not_applicable]
    rows: list[Row] = [[terms.figure_name(column), *[""] * len(years)] for column in wanted]
    annex = Exhibit(Table([t("Data year"), *map(str, years)], rows, "l" + "r" * len(years)))
    return to_entity("reminder", network, entity.id, stationery, body, annex)


def correction(network: Network, moves: Sequence[Move], stationery: Stationery) -> Letter:
    """`moves` are those of one entity, and at least one changes a duty."""
    name, changed = moves[0].entity, [each for each in moves if each.changes_duty]
    lead = t(
        "We have corrected the assessment of {year}, under {law}. This changes the duties of {entity} as follows.",
        year=moves[0].year,
        law=translate(network.rules.title),
        entity=terms.entity_label(network.entities[name]) if name in network.entities else name,
    )
    owes = any(each.actions[1] != "none" for each in changed)
    closing = t("The enclosed notice replaces any earlier one for that assessment, and has the working.")
    body = Exhibit(
        Paragraph(lead),
        Bullets(list(map(duty_change, changed))),
        Paragraph(closing if owes else t("Any other duty that we have notified stays as it is.")),
    )
    return to_entity("correction", network, name, stationery, body, move_table(moves, network))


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
    annex = Exhibit(Paragraph(rank), Table([t("Entity"), t("Indicator"), t("Data years")], rows, "lll"))
    return to_ministry("request", stationery, body, annex)


def covering(assessment: Assessment, stationery: Stationery, moves: Sequence[Move] | None = None) -> Letter:
    """`moves` is None unless the run is a correction."""
    rules, results = assessment.network.rules, assessment.latest
    lead = t(
        "We send you our report on the assessment of {year}, on data up to {latest}, under {law}.",
        year=assessment.year,
        latest=assessment.year - rules.data_lag,
        law=translate(rules.title),
    )
    categories = [each for result in results for each in result.categories.values()]
    owing = ", ".join(terms.debtor(assessment.network, x.case.entity.id) for x in results if x.duties)
    points: list[Inline] = [
        tally_line(results),
        t("A duty falls on: {entities}.", entities=owing) if owing else no_duty(assessment),
        *map(strong, pending(assessment)),
    ]
    if open_ := sum(each.provisional for each in categories):
        points.append(t("Provisional verdicts: {n}.", n=open_))
    points += [*caveats(assessment), *not_yet_adopted(assessment)]
    if moves is not None:
        moved = some([move_line(each, assessment.network) for each in moves], MOST_MOVES, "; ")
        points.insert(0, t("What moved: {moves}.", moves=moved) if moves else t("No verdict has moved."))
    closing = t(
        "The annex sums up the verdicts. The enclosed report has all the working, and bears the same fingerprint."
    )
    body = Exhibit(Paragraph((lead, cited(rules.points["report_due"]))), Bullets(points), Paragraph(closing))
    changes = None if moves is None else move_table(moves, assessment.network)
    summary = Exhibit(changes, verdict_grid(assessment), duties(assessment), provisional(assessment))
    return to_ministry("covering", stationery, body, Exhibit(map(unlinked, summary)))
