"""The words, symbols and scale that all railway exhibits share."""

from fractions import Fraction

from ...language import compared, figure, percent, say, t
from ...message import msg
from ...names import slug
from ...rail.checks.quality import touches
from ...rail.law.data import Case, Entity, Network
from ...rail.law.indicators import CATEGORIES, INDICATORS
from ...rail.law.succession import heir
from ...rail.law.verdicts import CategoryResult, EntityResult, IndicatorResult
from ...rail.words import CATEGORY_NAMES, FIGURE_NAMES, figure_words
from ..blocks import Inline, Span, muted, tallied

SCALE = 10**9
"""Rates are printed in units of 10⁻⁹, as the published reference values are."""
TARGETS = "railways-targets"
PROVISIONAL, INDICATIVE, DOUBTED, WATCHED = "†", "‡", "⚑", "◆"

NAMES = {
    **CATEGORY_NAMES,
    **FIGURE_NAMES,
    "acceptable": msg("Acceptable"),
    "possible_deterioration": msg("Possible deterioration"),
    "probable_deterioration": msg("Probable deterioration"),
    "not_assessed": msg("Not assessed"),
    "not_applicable": msg("Not applicable"),
    "none": msg("Nothing"),
    "report": msg("A report on the likely causes"),
    "report_and_plan": msg("A report on the likely causes and, where appropriate, a safety enhancement plan"),
    "computed": msg("computed, not yet adopted"),
    "issued": msg("as issued, not yet adopted"),
    "adopted": msg("adopted"),
    "discretionary": msg("discretionary"),
    "needs_discretion": msg("to be set"),
    "no_data": msg("data missing"),
    "too_new": msg("too new"),
    "slip": msg("wrong unit"),
}
_MARKS = {
    "acceptable": ("✓", "good"),
    "possible_deterioration": ("▲", "warn"),
    "probable_deterioration": ("■", "bad"),
    "not_assessed": ("○", "muted"),
    "not_applicable": ("–", "muted"),
}
_TALLIES = {
    "acceptable": msg("{n} Acceptable"),
    "possible_deterioration": msg("{n} Possible deterioration"),
    "probable_deterioration": msg("{n} Probable deterioration"),
    "not_assessed": msg("{n} Not assessed"),
    "not_applicable": msg("{n} Not applicable"),
}
_SHORT = {"possible_deterioration": msg("Possible"), "probable_deterioration": msg("Probable")}


def name(code: str) -> str:
    return say(NAMES[code])


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def figure_name(column: str) -> str:
    """A column of the observations, in a reader's words."""
    return capital(say(figure_words(column)))


def debtor(network: Network, entity: str) -> str:
    """Who answers for an entity's duties."""
    own, last = network.entities[entity], heir(network, entity)
    return own.name if last is own else t("{successor} (for {entity})", successor=last.name, entity=own.name)


def rate(value: Fraction | None) -> str:
    return "" if value is None else figure(value * SCALE)


def rates_compared(value: Fraction, limit: Fraction) -> str:
    return compared(value * SCALE, limit * SCALE)


def base_name(indicator: str) -> str:
    factors = [name(column) for column in INDICATORS[indicator].base]
    return factors[0] if len(factors) == 1 else "({} × {} ÷ {})".format(*factors)


def unit(indicator: str) -> str:
    return t("10⁻⁹ FWSI per {base}", base=base_name(indicator))


def indicator_name(indicator: str) -> str:
    return t("{category} (indicator {code})", category=name(INDICATORS[indicator].category), code=indicator)


def entity_label(entity: Entity) -> str:
    return entity.id if entity.name == entity.id else f"{entity.name} ({entity.id})"


def anchor(entity: str, indicator: str | None = None) -> str:
    return f"rail-{slug(entity)}" + (f"--{indicator.replace('.', '-')}" if indicator else "")


def entity_link(entity: Entity, indicator: str | None = None) -> Span:
    return Span(entity.name, link=anchor(entity.id, indicator))


def outcome(passed: bool | None) -> Inline:
    if passed is None:
        return muted("·")
    return t("passed") if passed else Span(t("failed"), "strong")


def badge(verdict: str, marks: str = "", link: str | None = None, short: bool = False) -> Span:
    symbol, style = _MARKS[verdict]
    words = say(_SHORT[verdict]) if short and verdict in _SHORT else name(verdict)
    return Span(f"{symbol}\u00a0{words}{marks}", style, link)


def counted(verdict: str, count: int) -> Inline:
    return tallied(str(count), badge(verdict), _TALLIES[verdict])


def verdict_badge(result: IndicatorResult | CategoryResult, link: str | None = None, short: bool = False) -> Span:
    return badge(result.verdict, PROVISIONAL * result.provisional + INDICATIVE * result.indicative, link, short)


def badge_for(result: IndicatorResult, link: str) -> Span:
    """An indicator's number, in the symbol and colour of its verdict."""
    symbol, style = _MARKS[result.verdict]
    return Span(f"{symbol}\u00a0{result.indicator}", style, link)


def doubted(case: Case, result: IndicatorResult) -> bool:
    own = any(each.grave and touches(each, result) for each in case.findings)
    return result.assessed and (own or result.indicator in case.swayed)


def shown_indicators(case: Case) -> list[str]:
    return [code for code in INDICATORS if code not in case.without_data]


def category_badge(case: Case, result: CategoryResult, short: bool = False) -> Span:
    """A category's verdict, linked to the working of the indicator behind it, if it has one."""
    code = result.decided_by or next((c for c in CATEGORIES[result.category] if c not in case.without_data), None)
    return verdict_badge(result, code and anchor(case.entity.id, code), short)


def signed(share: Fraction | None) -> str:
    """A change, or a distance from a limit. Everywhere in a report, + is above it and − below."""
    if share is None:
        return "–"
    places = 1
    while share and abs(share) * 10 ** (places + 2) < 1:  # A hair's breadth must not print as zero.
        places += 1
    return "+" * (share > 0) + percent(share, places)


def category_doubted(result: EntityResult, category: CategoryResult) -> bool:
    return category.decided_by is not None and doubted(result.case, result.indicators[category.decided_by])
