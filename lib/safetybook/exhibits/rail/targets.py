"""NRVs and CSTs for the whole network, with the pooled working and the cost-benefit list."""

from collections.abc import Iterator, Mapping

from ...language import t
from ...message import span
from ...rail.assessment import Assessment
from ...rail.law.succession import behind_the_cst
from ...rail.law.targets import Nrv, Target, is_slip
from ..blocks import Block, Box, Bullets, Heading, Inline, Paragraph, Row, Span, Table, muted, note, strong
from ..citing import cited
from ..exhibit import Exhibit
from . import terms
from .series import average_sentence, series_block
from .sources import SUPPLIED, supplied_values
from .terms import rate

Targets = Mapping[str, Target]
POOLED, FORMER = "railways-pooled", "railways-former"


def _shown(assessment: Assessment, targets: Targets) -> list[Target]:
    return [targets[code] for code in terms.shown_indicators(assessment.latest[0].case)]


def _working_of(target: Target, entity: str) -> str:
    return terms.anchor(entity, target.indicator) if target.counted[entity] == target.nrvs.get(entity) else FORMER


def target_table(assessment: Assessment, targets: Targets) -> Exhibit:
    network = assessment.network
    rules, sources = network.rules, []
    rows: list[Row] = []
    for target in _shown(assessment, targets):
        highest = target.highest
        rows.append(
            [
                terms.indicator_name(target.indicator),
                terms.base_name(target.indicator),
                Span(rate(highest[1]), link=_working_of(target, highest[0])) if highest else "–",
                network.entities[highest[0]].name if highest else "",
                Span(rate(target.average) or "–", link=SUPPLIED if target.supplied_average else POOLED),
                rate(target.cap) or "–",
                (
                    Span(rate(target.value) or "–", "strong", SUPPLIED if target.supplied or target.carried else None),
                    muted("*" * bool(target.supplied)),
                ),
            ]
        )
        if is_slip(target.supplied) or is_slip(target.supplied_average):
            text = t("a supplied value lacks its × 10⁻⁹, and is not used.")
            sources.append(f"{terms.indicator_name(target.indicator)}: {text}")
        if given := target.supplied_average:
            text = t(
                "the average is supplied, from the assessment of {year}. Source: {source}.",
                year=given.applies_from,
                source=given.source,
            )
            sources.append(f"{terms.indicator_name(target.indicator)}: {text}")
        if given := target.supplied:
            text = t(
                "the CST is supplied, from the assessment of {year}; computed, it would be {value}. Source: {source}.",
                year=given.applies_from,
                value=rate(target.computed) or "–",
                source=given.source,
            )
            sources.append(f"{terms.indicator_name(target.indicator)}: {text}")
    if carried := tuple(x.indicator for x in _shown(assessment, targets) if x.carried):
        sources.append(t("The CSTs of these indicators are as issued, not yet adopted: {codes}.", codes=carried))
    lead = t(
        "Each entity has a national reference value (NRV) for each indicator, from the reference years {years}. "
        "The common safety target (CST) is the lower of the highest NRV and {multiple} times the average.",
        years=span(rules.reference_set(assessment.year).years),
        multiple=rules.cst_multiple,
    )
    header = [t("Indicator"), t("Base"), t("Highest NRV"), t("Held by"), t("Average")]
    header += [t("{multiple} × average", multiple=rules.cst_multiple), t("CST")]
    return Exhibit(
        Box("chapter", [Heading(2, t("Reference values and safety targets"), terms.TARGETS)]),
        Paragraph((lead, cited(rules.points["cst"]), " ", t("Rates are in 10⁻⁹ FWSI per unit of base."))),
        Table(header, rows, "llrlrrr"),
        note(t("* Supplied by the authority. A CST without this mark is computed, and not yet adopted.")),
        Bullets(sources) if sources else None,
    )


def _nrv_cell(entity: str, target: Target, nrv: Nrv) -> Inline:
    link = terms.anchor(entity, target.indicator)
    if nrv.value is None:
        return Span(terms.name(nrv.basis), "muted", link)
    marks = "*" * bool(nrv.supplied) + "°" * bool(nrv.carried) + terms.INDICATIVE * (entity in target.above)
    return Span(rate(nrv.value), link=link), muted(marks)


def _as_they_reported(assessment: Assessment, shown: list[Target]) -> Iterator[Block]:
    """No chapter has the NRV of an entity that has ended or merged, although it may set the CST."""
    counted = behind_the_cst(assessment.network, assessment.year)
    for target in shown:
        name = target.highest[0] if target.highest else None
        if name and (nrv := target.counted[name]) != target.nrvs.get(name):
            title = f"{terms.indicator_name(target.indicator)}: {assessment.network.entities[name].name}"
            source = nrv.supplied or nrv.carried
            value: Inline = (
                f"{t('NRV')} = {rate(nrv.value)} ({source.source})."
                if source
                else average_sentence(t("NRV"), nrv.series)
            )
            why = t("It is the highest NRV. The CST comes from the entities as they reported (reading R15).")
            yield series_block(title, (value, " ", muted(why)), nrv.series, target.indicator, counted[name])


def nrv_grid(assessment: Assessment, targets: Targets) -> Exhibit:
    shown = _shown(assessment, targets)
    rows: list[Row] = [
        [entity.name, *(_nrv_cell(entity.id, target, target.nrvs[entity.id]) for target in shown)]
        for entity in (result.case.entity for result in assessment.latest)
    ]
    header = [t("Entity"), *(terms.indicator_name(target.indicator) for target in shown)]
    legend = t(
        "In 10⁻⁹ FWSI per unit of base. * Supplied by the authority; the others are computed, and not yet adopted. "
        "‡ Above the CST."
    )
    if any(nrv.carried for target in shown for nrv in target.nrvs.values()):
        legend += " " + t("° As issued, not yet adopted.")
    earlier = list(_as_they_reported(assessment, shown))
    return Exhibit(
        Heading(3, t("National reference values")),
        Table(header, rows, "l" + "r" * len(shown)),
        note(legend),
        [Heading(3, t("NRVs from before a closure or a merger"), FORMER), *earlier] if earlier else None,
        supplied_values(assessment, shown),
    )


def cost_benefit_list(assessment: Assessment, targets: Targets) -> Exhibit:
    network = assessment.network
    rows: list[Row] = [
        [
            terms.entity_link(entity, target.indicator),
            terms.indicator_name(target.indicator),
            rate(target.nrvs[entity.id].value),
            rate(target.value),
            terms.unit(target.indicator),
        ]
        for entity in (result.case.entity for result in assessment.latest)
        for target in _shown(assessment, targets)
        if entity.id in target.above
    ]
    lead = t("The cost-benefit assessment is limited to entities whose NRV exceeds the CST.")
    where = cited(network.rules.points["cost_benefit"])
    return Exhibit(
        Heading(3, t("Cost-benefit list")),
        Paragraph((lead, where, "" if rows else " " + t("There is none."))),
        Table([t("Entity"), t("Indicator"), t("NRV"), t("CST"), t("Unit")], rows, "llrrl") if rows else None,
    )


def pooled_working(assessment: Assessment, targets: Targets) -> Exhibit:
    network = assessment.network
    lead = t("Each figure is summed over the entities that have complete data in all reference years (reading R6).")
    exhibit = Exhibit(Heading(3, t("The pooled averages"), POOLED), Box("lead", [Paragraph(lead)]))
    for target in _shown(assessment, targets):
        code, pooled = target.indicator, target.pooled
        if pooled is None:
            exhibit.add(Paragraph((strong(terms.indicator_name(code)), " ", t("No entity has complete data."))))
            continue
        text = t("Entities pooled: {n}. Rates are in {unit}.", n=len(target.pooled_entities), unit=terms.unit(code))
        counted = (each for each in network.by_name if each.id in target.counted)
        if left_out := [each.name for each in counted if each.id not in target.pooled_entities]:
            text += " " + t("Left out: {names}.", names=", ".join(left_out))
        if target.supplied_average:
            text += " " + t("The supplied average replaces it.")
        elif target.average is None:
            text += " " + t("FWSI is zero in {n} years, so this average is not used.", n=pooled.zero_years)
        sentence = average_sentence(t("average"), pooled), " ", muted(text)
        exhibit.add(series_block(terms.indicator_name(code), sentence, pooled, code))
    return exhibit
