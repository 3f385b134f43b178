"""The authority's letters. One to an entity holds no other entity's figures."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...language import t, translate
from ...message import msg, span
from ...rail import follow_up
from ...rail.assessment import Assessment
from ...rail.checks.late import missing_years
from ...rail.firmness import consultations, needs_consulting
from ...rail.law.data import Entity, Network
from ...rail.law.indicators import CATEGORIES, FIGURES
from ...rail.law.rules import NOT_ASSESSED, VERDICTS
from ...rail.law.succession import heir, unneeded
from ...rail.law.verdicts import EntityResult
from ...rail.moves import Move
from ...stationery import Stationery
from ..blocks import Bullets, Heading, Paragraph, Row, Table, joined, note, some, strong, unlinked
from ..exhibit import Exhibit
from ..letters import Letter, lines, reply_line
from . import terms
from .adoption import not_yet_adopted
from .chapter import path_taken
from .moves import duty_change, move_sentence, move_table
from .pending import no_duty, pending
from .phrases import categories, law, listed, provision
from .quality import own_findings
from .series import series_block
from .succession import taken_over
from .summary import caveats, duties, provisional, tally, verdict_grid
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


_FOUND = {
    "acceptable": msg("The assessment shows acceptable safety performance in {categories}."),
    "possible_deterioration": msg(
        "The assessment shows a possible deterioration of safety performance in {categories}."
    ),
    "probable_deterioration": msg(
        "The assessment shows a probable deterioration of safety performance in {categories}."
    ),
}
_ASKED = {
    "report": msg("Under {point}, you are to send us a report that explains the likely causes of this result."),
    "report_and_plan": msg(
        "Under {point}, you are to send us a report that explains the likely causes of this result and, where "
        "appropriate, a safety enhancement plan."
    ),
}
_AWAITED = {
    ("report",): msg("the report due under the assessment of {year} for {categories}"),
    ("plan",): msg(
        "the safety enhancement plan, or word that none is needed, for {categories} in the assessment of {year}"
    ),
    ("report", "plan"): msg(
        "the report and any safety enhancement plan due under the assessment of {year} for {categories}"
    ),
}


def _demands(result: EntityResult) -> Iterator[Paragraph]:
    """A paragraph for each verdict, the gravest first."""
    for verdict in reversed(VERDICTS):
        if own := [each for each in result.duties if each.verdict == verdict]:
            action = own[0].action or ""
            found = t(_FOUND[verdict], categories=categories(each.category for each in own))
            asked = t(_ASKED[action], point=provision(result.case.rules, action))
            doubts = (
                t(
                    "The result for {category} is provisional, because {why}.",
                    category=categories([x.category]),
                    why=x.doubts,
                )
                for x in own
                if x.doubts
            )
            yield Paragraph(joined([strong(found), asked, *doubts], " "))


def _recalled(assessment: Assessment, entity: str) -> Paragraph | None:
    """What the addressee has still to send for earlier years, also as a successor."""
    network, last = assessment.network, heir(assessment.network, entity)
    awaited: dict[tuple[int, str, tuple[str, ...]], list[str]] = defaultdict(list)
    for duty in follow_up.duties(assessment):
        if duty.year < assessment.year and duty.notified and duty.outstanding and heir(network, duty.entity.id) is last:
            awaited[duty.year, duty.entity.id, duty.outstanding].append(duty.category)
    items = [
        t(_AWAITED[what], year=year, categories=categories(names))
        + f" ({network.entities[debtor].name})" * (debtor != last.id)
        for (year, debtor, what), names in sorted(awaited.items())
    ]
    text = t(
        "We also remind you of what is still outstanding. We have no record of receiving {items}. Please send it with "
        "your reply.",
        items="; ".join(items),
    )
    return Paragraph(text) if items else None


def notice(assessment: Assessment, result: EntityResult, stationery: Stationery) -> Letter:
    case, network = result.case, assessment.network
    lead = t(
        "In accordance with {law}, we have assessed the safety performance of {entity}. This is the assessment of "
        "{year}, which rests on the figures up to {latest}.",
        year=case.year,
        latest=case.rules.mwa_years(case.year)[-1],
        law=law(case.rules),
        entity=case.entity.name,
    )
    owed = [code for duty in result.duties for code in CATEGORIES[duty.category] if code not in case.without_data]
    closing = t("The annex sets out how each result was worked out.")
    if any(terms.doubted(case, result.indicators[code]) for code in owed):
        closing += " " + t("A figure behind them is in doubt, and is marked ⚑ there.")
    body = Exhibit(
        Paragraph(lead),
        _demands(result),
        _recalled(assessment, case.entity.id),
        reply_line(stationery, "notice", case.entity.id),
        Paragraph(closing),
    )
    annex = Exhibit(
        path_taken(result),
        note(terms_used(result)),
        own_findings(case, private=True),
        taken_over(case),
        *(indicator_working(case, result.indicators[code], private=True, alone=False) for code in owed),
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
    chosen = rules.reference_set(case.year)
    lead = t(
        "In accordance with {law}, we determine a national reference value (NRV) for each safety indicator from the "
        "figures of {years}.",
        law=law(rules),
        years=span(chosen.years),
    )
    why = t(
        "For the indicators below, {entity} had no death or serious injury in more than {n} of those years.",
        entity=case.entity.name,
        n=rules.max_zero_years,
    )
    if case.entity.began > chosen.first_year:
        why = t(
            "{entity} began in {began}, and so lacks those years.", entity=case.entity.name, began=case.entity.began
        )
    so = t(
        "Under {point}, we are therefore to set the following values after consulting you:",
        point=provision(rules, "discretionary_nrv"),
    )
    ask = t(
        "Please tell us which value you consider right for each, and why. It will be the highest level of risk that "
        "counts as acceptable. The annex has your figures. None of them is a proposal."
    )
    body = Exhibit(
        Paragraph(f"{lead} {why} {so}"),
        Bullets([t("{indicator}, in {unit}", indicator=terms.indicator_name(x), unit=terms.unit(x)) for x in codes]),
        Paragraph(ask),
        reply_line(stationery, "consultation", case.entity.id),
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
        "which we make in accordance with {law}.",
        entity=entity.name,
        years=span(years),
        year=year,
        law=translate(network.rules.title),
    )
    effect = t(
        "Our report to the ministry says that they are missing. When they arrive we will work out the assessment "
        "again, and notify you of any duty that follows from it."
    )
    ask = t("Please send us the figures in the annex for each such year, with the details of its worst accidents.")
    body = Exhibit(Paragraph(lead), Paragraph(effect), Paragraph(ask), reply_line(stationery, "reminder", entity.id))
    skipped = unneeded(entity)
    wanted = [x for x in FIGURES if x not in skipped and x.partition("_")[2] not in entity.not_applicable]
    rows: list[Row] = [[terms.figure_name(column), *[""] * len(years)] for column in wanted]
    annex = Exhibit(Table([t("Data year"), *map(str, years)], rows, "l" + "r" * len(years)))
    return to_entity("reminder", network, entity.id, stationery, body, annex)


def correction(network: Network, moves: Sequence[Move], stationery: Stationery) -> Letter:
    """`moves` are those of one entity, and at least one changes a duty."""
    name, changed = moves[0].entity, [each for each in moves if each.changes_duty]
    lead = t(
        "We have corrected the assessment of {year}, which we made in accordance with {law}. The correction changes "
        "the duties of {entity}.",
        year=moves[0].year,
        law=translate(network.rules.title),
        entity=network.entities[name].name if name in network.entities else name,
    )
    owes = any(each.actions[1] != "none" for each in changed)
    closing = t("The enclosed notice replaces any earlier one for that assessment, and has the working.")
    body = Exhibit(
        Paragraph(lead),
        Paragraph(" ".join(map(duty_change, changed))),
        Paragraph(closing if owes else t("Any other duty that we have notified stays as it is.")),
    )
    return to_entity("correction", network, name, stationery, body, move_table(moves, network))


def details_wanted(assessment: Assessment) -> dict[str, dict[str, list[int]]]:
    """By entity and indicator, the years whose worst accident the register lacks."""
    wanted: dict[str, dict[str, list[int]]] = defaultdict(dict)
    for result in assessment.latest:
        for code, each in result.indicators.items():
            steps = [x.step2 for x in each.all_levels if x.step2]
            periods = [period for x in steps for period in (x.recent, x.in_reference) if period and period.lacking]
            if periods:
                wanted[result.case.entity.id][code] = sorted({year for period in periods for year in period.years})
    return wanted


def request(assessment: Assessment, stationery: Stationery) -> Letter:
    rules, entities, wanted = assessment.network.rules, assessment.network.entities, details_wanted(assessment)
    lead = t(
        "We have made the assessment of {year} in accordance with {law}. For the entities below, the moving average "
        "exceeds the reference value by more than the tolerance, so we must decide whether an exceptional accident is "
        "to be excluded. Under {point}, we ask you for the details of their worst accidents in the data years shown:",
        year=assessment.year,
        law=law(rules),
        point=provision(rules, "step2"),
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
    who = Bullets(named) if len(named) <= MOST_BULLETS else Paragraph("; ".join(named))
    body = Exhibit(Paragraph(lead), who, Paragraph(ask), reply_line(stationery, "request"))
    whom = t("the category assessed") if rules.readings.worst_accident_by == "category" else t("all persons")
    rank = t("The worst accident is that with the highest FWSI of {whom}.", whom=whom)
    rank += " " + t("FWSI = killed + {weight} × seriously injured.", weight=rules.injury_weight)
    annex = Exhibit(Paragraph(rank), Table([t("Entity"), t("Indicator"), t("Data years")], rows, "lll"))
    return to_ministry("request", stationery, body, annex)


def _outcome(assessment: Assessment) -> str:
    count, results = tally(assessment.latest), assessment.latest
    sentences = [
        t(
            "There is one result for each entity and risk category. Safety performance is acceptable in {acceptable} "
            "of them, there is a possible deterioration in {possible}, and a probable deterioration in {probable}.",
            acceptable=count["acceptable"],
            possible=count["possible_deterioration"],
            probable=count["probable_deterioration"],
        )
    ]
    if count[NOT_ASSESSED]:
        sentences.append(t("A further {n} could not be assessed.", n=count[NOT_ASSESSED]))
    sentences += caveats(assessment)
    if open_ := sum(each.provisional for result in results for each in result.categories.values()):
        sentences.append(t("The number of results that are provisional is {n}.", n=open_))
    return " ".join([*sentences, *not_yet_adopted(assessment)])


def covering(assessment: Assessment, stationery: Stationery, moves: Sequence[Move] | None = None) -> Letter:
    """`moves` is None unless the run is a correction."""
    network, rules = assessment.network, assessment.network.rules
    lead = t(
        "In accordance with {law}, we have made the assessment of {year}, which rests on the figures up to {latest}. "
        "We enclose our report on its results, as {point} requires.",
        year=assessment.year,
        latest=assessment.year - rules.data_lag,
        law=law(rules),
        point=provision(rules, "report_due"),
    )
    if moves is not None:
        moved = some([move_sentence(each, network) for each in moves], MOST_MOVES, "; ")
        lead += " " + (t("In this correction, {moves}.", moves=moved) if moves else t("No verdict has moved."))
    owed = no_duty(assessment)
    if owing := [terms.debtor(network, each.case.entity.id) for each in assessment.latest if each.duties]:
        owed = t(
            "Under {point}, the results put on {entities} the duty to explain their likely causes.",
            point=provision(rules, "actions"),
            entities=listed(owing),
        )
    closing = t(
        "The annex sums up the verdicts. The enclosed report has all the working, and bears the same fingerprint."
    )
    body = Exhibit(
        Paragraph(lead),
        Paragraph(joined([owed, *map(strong, pending(assessment))], " ")),
        Paragraph(_outcome(assessment)),
        Paragraph(closing),
    )
    changes = None if moves is None else move_table(moves, network)
    summary = Exhibit(changes, verdict_grid(assessment, linked=False), duties(assessment), provisional(assessment))
    return to_ministry("covering", stationery, body, Exhibit(map(unlinked, summary)))
