"""How firm the verdicts are."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from ...language import exact, percent, say, t
from ...message import msg
from ...names import alphabetical
from ...rail.assessment import Assessment
from ...rail.firmness import READING_OF, Alternative, consultations, margins
from ...rail.law.targets import Target
from ...rail.law.verdicts import EntityResult
from ..blocks import Box, Heading, Paragraph, Row, Table, muted, note, strong, together
from ..citing import cited
from ..exhibit import Exhibit
from . import terms
from .terms import rate, signed

_SETTINGS = {
    "category": msg("The worst accident is judged within the category"),
    "all_persons": msg("The worst accident is judged by all persons"),
    "window": msg("The Poisson baseline is the earlier MWA years"),
    "reference": msg("The Poisson baseline is the reference years"),
    "entity": msg("The accident rate is the entity's own"),
    "pooled": msg("The accident rate is pooled over all entities"),
}


def _described(alternative: Alternative) -> str:
    value = alternative.value
    if isinstance(value, Fraction):
        return t("The Poisson bound is at {confidence} confidence", confidence=percent(value))
    if isinstance(value, str):
        return say(_SETTINGS[value])
    if alternative.setting == "second_set_from":
        return t("The second reference set applies from the assessment of {year}", year=value)
    return t("The five-year MWA applies from the assessment of {year}", year=value)


def other_readings(assessment: Assessment, alternatives: Sequence[Alternative]) -> Exhibit:
    entities = assessment.network.entities
    overview: list[Row] = []
    rows: list[Row] = []
    for each in alternatives:
        now = sum(change.year == assessment.year for change in each.changes)
        overview.append([strong(READING_OF[each.setting]), _described(each), str(now), str(len(each.changes) - now)])
        changes = sorted(each.changes, key=lambda change: (-change.year, alphabetical(entities[change.entity].name)))
        for index, change in enumerate(changes):
            entity, code = entities[change.entity], change.before.indicator
            holds = change.category_before.verdict == change.category_after.verdict
            rows.append(
                [
                    "" if index else _described(each),
                    terms.entity_link(entity, code) if change.year == assessment.year else entity.name,
                    str(change.year),
                    (terms.indicator_name(code), muted("*" * holds)),
                    *(terms.badge(result.verdict, short=True) for result in (change.before, change.after)),
                ]
            )
    lead = t(
        "Every verdict was worked out again with one reading changed at a time. These are the indicators' verdicts "
        "that would change."
    )
    if all(READING_OF[each.setting] != "R5" for each in alternatives):
        lead += " " + t("These rules leave reading R5 no alternative.")
    counts = [
        t("Reading"),
        t("If instead"),
        t("Changes in the assessment of {year}", year=assessment.year),
        t("In earlier ones"),
    ]
    header = [t("If instead"), t("Entity"), t("Assessment"), t("Indicator"), t("Is"), t("Would be")]
    starred = any(c.category_before.verdict == c.category_after.verdict for each in alternatives for c in each.changes)
    return Exhibit(
        Box("chapter", [Heading(2, t("How firm the verdicts are"), "railways-firmness")]),
        Paragraph(lead),
        Table(counts, overview, "llrr"),
        Table(header, rows, "llllll") if rows else None,
        note(t("* The category's verdict, and so the duty, would stay as it is.")) if starred else None,
    )


def figures_to_consult_on(assessment: Assessment, targets: Mapping[str, Target]) -> Exhibit:
    rows: list[Row] = [
        [
            terms.entity_link(assessment.network.entities[each.entity], each.indicator),
            terms.indicator_name(each.indicator),
            *(rate(value) or "–" for value in (each.own_mean, each.own_weighted, each.pooled)),
            (rate(each.one_death), " ", muted(f"({each.base_year})")) if each.one_death else "–",
        ]
        for each in consultations(assessment.latest, targets)
    ]
    if not rows:
        return Exhibit()
    lead = t(
        "The authority must set these NRVs with the entity. The figures inform that talk, and none is a proposal. "
        "The last is the OBS of a year with a single death, at the latest traffic: under any lower NRV, "
        "one death exceeds the reference."
    )
    header = [
        t("Entity"),
        t("Indicator"),
        t("Own mean (AV)"),
        t("Own weighted average"),
        t("Pooled average"),
        t("One death"),
    ]
    return Exhibit(
        Heading(3, t("Figures to consult on")),
        Box("lead", [Paragraph((lead, cited(assessment.network.rules.points["discretionary_nrv"])))]),
        Table(header, rows, "llrrrr"),
        note(t("Rates are in 10⁻⁹ FWSI per unit of base.")),
    )


def margin_table(result: EntityResult) -> Exhibit:
    rows = []
    for code, each in result.indicators.items():
        if room := margins(each):
            count = room.accidents_to_bound and -room.accidents_to_bound
            shares = (signed(x and -x) for x in (room.obs_to_reference, room.mwa_to_reference, room.mwa_to_limit))
            rows.append(
                [terms.indicator_name(code), *shares, "–" if count is None else "+" * (count > 0) + exact(count)]
            )
    if not rows:
        return Exhibit()
    header = [
        t("Distance"),
        t("OBS from reference"),
        t("MWA from reference"),
        t("MWA from limit"),
        t("Accidents from bound"),
    ]
    legend = t(
        "A + is above the reference, limit or bound, and a − is below it. The distance from the limit is after any "
        "exclusion."
    )
    return Exhibit(together(Table(header, rows, "lrrrr"), note(legend)))
