"""The words and symbols that all aviation exhibits share."""

from collections.abc import Iterable

from ...ercs.assessment import BANDS, Tally
from ...ercs.law.data import CLASSES, UNKNOWN_ENTITY, Settings
from ...ercs.law.scoring import Scored
from ...ercs.law.tables import COLOUR, COLOURS
from ...ercs.words import WORDS
from ...language import exact, say, shown, t
from ...message import msg
from ...names import slug
from ..blocks import Block, Inline, Span, joined, muted, note, some, strong, tallied

BAND_NAMES = {
    "red": msg("Red"),
    "yellow": msg("Yellow"),
    "green": msg("Green"),
    "A": msg("Severity A"),
    "pending": msg("Pending"),
    "invalid": msg("Invalid"),
}
_TALLIES = {
    "red": msg("{n} Red"),
    "yellow": msg("{n} Yellow"),
    "green": msg("{n} Green"),
    "A": msg("{n} Severity A"),
    "pending": msg("{n} Pending"),
    "invalid": msg("{n} Invalid"),
}
ROUTES = {
    "barriers": msg("barrier assessment"),
    "rat": msg("converted from RAT"),
    "arms": msg("converted from ARMS-ERC"),
    "reviewed": msg("the authority's review"),
    "reported": msg("as reported"),
    "no_accident": msg("no likelihood of an accident"),
}
CLASS_NAMES = {
    "accident": msg("accident"),
    "serious_incident": msg("serious incident"),
    "unknown": msg("unknown class"),
    "incident": msg("incident"),
    "other": msg("other class"),
}
MADE_UP = "†"
_MARKS = {"red": ("■", "bad"), "yellow": ("▲", "warn"), "green": ("✓", "good")}
EMPTY_CELLS = {"red": "□", "yellow": "△", "green": "·"}
MOST_IDS = 12
DOUBTED = "⚑\u00a0"


def area_name(area: str | None) -> str:
    return say(WORDS[area]) if area else t("No key risk area")


def entity_name(entity: str) -> str:
    return t("Unknown entity") if entity == UNKNOWN_ENTITY else entity


def occurrence_name(scored: Scored) -> str:
    """Flagged if it has a finding."""
    return DOUBTED * bool(scored.findings) + (scored.occurrence.id or "?")


def class_name(scored: Scored) -> str:
    kind = scored.occurrence.occurrence_class
    return say(CLASS_NAMES[kind]).capitalize() if kind else ""


def class_rank(scored: Scored) -> int:
    return (*CLASSES, None).index(scored.occurrence.occurrence_class)


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[:longest]}…"


def coloured(band: str | None, text: str) -> Span:
    if band not in _MARKS:
        return Span(text)
    symbol, style = _MARKS[band]
    return Span(f"{symbol}\u00a0{text}", style)


def band_badge(band: str) -> Span:
    return coloured(band, say(BAND_NAMES[band]))


def score_badge(score: str | None) -> Span:
    return coloured(COLOUR.get(score or ""), score or "–")


def final_badge(scored: Scored, settings: Settings) -> Span:
    return coloured(scored.colour, (scored.score or "–") + mark([scored], settings))


def badge_before_review(scored: Scored, settings: Settings) -> Inline:
    return score_badge(scored.before_review), mark([scored], settings)


def count(number: int) -> Inline:
    return exact(number) if number else muted(shown("·", 0))


def counted(year: int, tally: Tally) -> Inline:
    """With nothing scored no colour is named, as "0 red" would pass for good news."""
    shown = [band for band in BANDS if tally.bands[band] or (tally.scores and band in COLOURS)]
    counts = joined(tallied(exact(tally.bands[band]), band_badge(band), _TALLIES[band]) for band in shown)
    lead = strong(t("Occurrences in {year}: {n}.", year=year, n=exact(tally.count)))
    return (lead, " ", t("Of these:"), " ", counts, ".") if shown else lead


def summed(tally: Tally) -> str:
    """Never 0 for a group with nothing scored, which would pass for low risk, and a floor if some is unscored."""
    if not tally.scores:
        return "–"
    return "≥\u00a0" * (tally.scores.total() < tally.count) + exact(tally.equivalent)


def anchor(entity: str, occurrence: str | None = None) -> str:
    return f"aviation-{slug(entity)}" + (f"--{slug(occurrence)}" if occurrence else "")


def some_ids(scored: Iterable[Scored], most: int = MOST_IDS) -> str:
    return some(list(map(occurrence_name, scored)), most)


def made_up(scored: Iterable[Scored], settings: Settings) -> list[Scored]:
    return [each for each in scored if each.conversion] if settings.conversion.made_up else []


def mark(scored: Iterable[Scored], settings: Settings) -> str:
    """For a figure that counts these occurrences."""
    return MADE_UP * bool(made_up(scored, settings))


def made_up_note(scored: Iterable[Scored], settings: Settings) -> Block | None:
    """Says what the mark means, once a chapter. The PDF moves a note that starts with it to the foot of the page."""
    text = t("A figure with this mark rests on RAT or ARMS-ERC scores converted with made-up values, not the law's.")
    return note(f"{MADE_UP} {text}") if made_up(scored, settings) else None
