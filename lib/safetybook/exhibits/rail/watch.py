"""Verdicts that put no duty on anyone, and should worry a minister all the same."""

from collections.abc import Iterable

from ...language import exact, say, t
from ...message import msg, span
from ...rail.assessment import Assessment
from ...rail.law.verdicts import EntityResult, IndicatorResult
from ..blocks import Box, Heading, Inline, Paragraph, Row, Table, joined, note, strong
from ..exhibit import Exhibit
from . import terms

WHY = {
    "mwa_above_limit": msg("The MWA is above the limit; only the latest year met the reference"),
    "failed_step_2": msg("It failed step 2, and passed steps 3 and 4"),
    "passed_by_exclusion": msg("It passed only because an accident was excluded"),
}


def watched(results: Iterable[EntityResult]) -> list[tuple[EntityResult, IndicatorResult]]:
    return [(result, each) for result in results for each in result.indicators.values() if each.watch]


def toll_header(assessment: Assessment) -> list[str]:
    years = span(assessment.network.rules.mwa_years(assessment.year))
    return [t("Killed in data years {years}", years=years), t("Worst data year")]


def toll_behind(result: IndicatorResult) -> list[str]:
    """The deaths in the years that were averaged, and the year with the highest rate."""
    seen = result.levels.mwa.observations
    worst = max(reversed(seen), key=lambda each: each.obs)
    counts = {"year": worst.year, "killed": exact(worst.killed), "injured": exact(worst.injured)}
    harm = (
        t("{year}: {killed} killed, {injured} injured", **counts)
        if worst.injured
        else t("{year}: {killed} killed", **counts)
    )
    return [exact(sum(each.killed for each in seen)), harm]


def _row(result: EntityResult, each: IndicatorResult) -> Row:
    levels = each.levels
    return [
        (terms.entity_link(result.case.entity, each.indicator), f": {terms.indicator_name(each.indicator)}"),
        say(WHY[each.watch or ""]),
        terms.rate(levels.mwa.value),
        terms.rate(levels.reference.limit if levels.reference else None),
        *toll_behind(each),
    ]


def _earlier(assessment: Assessment, year: int) -> str:
    names = [
        f"{result.case.entity.name} ({', '.join(each.indicator for _, each in found)})"
        for result in assessment.of_year(year)
        if (found := watched([result]))
    ]
    return t("On the list in the assessment of {year}: {names}.", year=year, names=", ".join(names)) if names else ""


def stalled(results: Iterable[EntityResult]) -> list[tuple[EntityResult, str]]:
    """“Not assessed” would hide that these have failed already."""
    return [
        (x, code) for x in results for code, each in x.indicators.items() if each.levels.failed and not each.assessed
    ]


def _stalled(assessment: Assessment) -> Paragraph | None:
    links: list[Inline] = [
        (terms.entity_link(result.case.entity, code), f" ({terms.indicator_name(code)})")
        for result, code in stalled(assessment.latest)
    ]
    lead = strong(t("These failed step 2, and have no verdict only because the figures for step 4 are missing:"))
    return Paragraph((lead, " ", joined(links), ".")) if links else None


def watch_list(assessment: Assessment) -> Exhibit:
    rows = [_row(*pair) for pair in watched(assessment.latest)]
    every = sum(each.verdict == "acceptable" for result in assessment.latest for each in result.indicators.values())
    exhibit = Exhibit(Heading(3, t("Watch list")))
    if rows:
        lead = t(
            "Acceptable in law, but with an MWA above the limit: {n} of the {total} acceptable indicators. "
            "The list is safetybook's, and changes no verdict.",
            n=len(rows),
            total=every,
        )
        exhibit.add(
            Box("lead", [Paragraph(lead)]),
            Table([t("Indicator"), t("Why"), "MWA", t("Limit"), *toll_header(assessment)], rows, "llrrrr"),
            note(t("Rates are in 10⁻⁹ FWSI per unit of base.")),
        )
    else:
        exhibit.add(Paragraph(t("No acceptable indicator has an MWA above its limit.")))
    earlier = filter(None, (_earlier(assessment, year) for year in assessment.network.years[-2::-1]))
    exhibit.add(_stalled(assessment), map(note, earlier))
    return exhibit


def watch_lines(assessment: Assessment) -> list[str]:
    """For a terminal."""
    return [
        t(
            "Watch list: {entity}, indicator {code}: {why}.",
            entity=result.case.entity.name,
            code=each.indicator,
            why=WHY[each.watch or ""],
        )
        for result, each in watched(assessment.latest)
    ]
