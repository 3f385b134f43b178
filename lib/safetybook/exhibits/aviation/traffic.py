"""Rates against traffic. These hold only aggregates: no entity, id, date or text of the user's."""

from collections.abc import Sequence

from ...ercs import rates as analysis
from ...ercs.assessment import Assessment
from ...ercs.rates import ALL, ELEVATED, LEVEL, NO_AREA, PER, Rate
from ...language import exact, figure, fixed, percent, say, t
from ...message import msg
from ..blocks import Box, Heading, Inline, Paragraph, Row, Table, muted, note, strong
from ..exhibit import Exhibit
from . import terms

_UNITS = {"flights": msg("Flights"), "movements": msg("Movements")}
_GAPS = {
    "no_traffic_figure": msg("no traffic figure"),
    "zero_traffic": msg("zero traffic"),
    "no_occurrences": msg("none on record"),
    "nothing_scored": msg("nothing scored"),
}
_LEAST_P = 0.0001


def _name(series: str) -> str:
    names = {ALL: t("All occurrences"), ELEVATED: t("Red or yellow"), NO_AREA: terms.area_name(None)}
    return names.get(series) or terms.area_name(series)


def _rate(rate: Rate, floor: bool = False) -> Inline:
    if rate.rate is None:
        return muted(say(_GAPS[rate.gap or ""]))
    value = "≥\u00a0" * floor + figure(rate.rate, 3)
    bounds = muted(f"({figure(rate.lower or 0, 3)}–{figure(rate.upper or 0, 3)})")
    return strong(f"↑\u00a0{value}") if rate.above else value, " ", bounds


def _against_earlier(rate: Rate) -> Row:
    if rate.p_value is None or not rate.earlier_traffic:
        return ["–", "–"]
    chance = fixed(rate.p_value, 4) if rate.p_value >= _LEAST_P else f"<\u00a0{fixed(_LEAST_P, 4)}"
    return [figure((rate.earlier_number or 0) * PER / rate.earlier_traffic, 3), chance]


def _verdict(found: Sequence[Rate]) -> str:
    if above := [f"{_name(each.series)}, {each.year}" for each in reversed(found) if each.above]:
        return t("↑ Significantly above the earlier years: {names}.", names="; ".join(above))
    if any(each.tests for each in found):
        return t(
            "No rate that could be tested is significantly above the earlier years. That does not rule out a rise."
        )
    return t("No year could be tested, as that takes two years with a rate.")


def rates(assessment: Assessment) -> Exhibit:
    if not (traffic := assessment.register.traffic):
        return Exhibit()
    found, last, settings = analysis.rates(assessment), assessment.year, assessment.register.settings
    floors = {each.occurrence.year for each in assessment.scored if not each.score}
    marked = {each.occurrence.year for each in terms.made_up(assessment.scored, settings)}

    def cells(rate: Rate) -> Row:
        if rate.series != ELEVATED:
            return [exact(rate.number), _rate(rate)]
        number = "–" if rate.year in floors and not rate.number and rate.gap else exact(rate.number)
        return [number + terms.MADE_UP * (rate.year in marked), _rate(rate, rate.year in floors)]

    every, elevated = ([each for each in found if each.series == series] for series in (ALL, ELEVATED))
    years: list[Row] = [
        [str(x.year), "–" if x.traffic is None else exact(x.traffic), *cells(x), *cells(y)]
        for x, y in zip(every, elevated, strict=True)
    ]
    latest: list[Row] = [[_name(x.series), *cells(x), *_against_earlier(x)] for x in found if x.year == last]
    lead = t("Rates are per {n} flights.", n=exact(PER))
    if traffic.unit == "movements":
        lead = t("Rates are per {n} aircraft movements.", n=exact(PER))
    lead += " " + t("This is safetybook's analysis, not the law's.")
    method = t(
        "In brackets is the exact Poisson (Garwood) {confidence} interval. Each year is tested against the earlier "
        "years that have a rate, pooled, by the one-sided exact conditional test. The level is {level} a year, divided "
        "equally among that year's tests (Bonferroni), with no allowance for the number of years. ≥ marks a year with "
        "unscored occurrences. More reporting, or more scoring, raises a rate too.",
        confidence=percent(1 - LEVEL, 0),
        level=percent(LEVEL, 0),
    )
    if tests := max(each.tests or 0 for each in found if each.year == last):
        method += " " + t("In {year}, ↑ needs p ≤ {level} ÷ {n}.", year=last, level=exact(LEVEL), n=tests)
    rate = t("Rate (interval)")
    header = [t("Year"), say(_UNITS[traffic.unit]), t("Occurrences"), rate, _name(ELEVATED), rate]
    return Exhibit(
        Heading(3, t("Rates against traffic")),
        Box("lead", [Paragraph(f"{lead} {_verdict(found)}")]),
        Table(header, years, "lrrrrr"),
        Table([str(last), t("Number"), rate, t("Rate in the earlier years"), "p"], latest, "lrrrr"),
        note(method),
    )
