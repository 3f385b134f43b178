"""What goes into each step of a score, occurrence by occurrence, for someone who reads an entity's notebook."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from ...ercs.law.data import Aircraft, MassGroup, Occurrence, Step
from ...ercs.law.probability import Probability
from ...ercs.law.tables import BARRIER_WEIGHTS, HELD
from ...ercs.words import WORDS
from ...language import exact, say, t
from ..blocks import Inline, Paragraph, Row, Table, joined, some, strong
from ..exhibit import Exhibit

MOST_ROWS = 30


def _table(occurrences: Sequence[Occurrence], header: Row, row: Callable[[int], Row]) -> Exhibit:
    rows = [[each.id, *row(number)] for number, each in enumerate(occurrences[:MOST_ROWS])]
    rest = [each.id for each in occurrences[MOST_ROWS:]]
    return Exhibit(
        Table([t("Occurrence"), *header], rows, "l" * (len(header) + 1)),
        Paragraph(t("Not shown: {what}", what=some(rest, 3))) if rest else None,
    )


def _word(key: str | None) -> str:
    return say(WORDS[key]) if key in WORDS else key or "–"


def _aircraft(aircraft: Aircraft) -> str:
    """As the register's columns have it."""

    def shown(value: object) -> str:
        if isinstance(value, MassGroup):
            return value.label
        return exact(value) if isinstance(value, Fraction) else str(value).lower()

    given = ((name, value) for name, value in aircraft._asdict().items() if value is not None and name != "unread")
    return ", ".join(f"{name} = {shown(value)}" for name, value in given)


def areas(occurrences: Sequence[Occurrence], found: Sequence[Step]) -> Exhibit:
    def row(n: int) -> Row:
        each = occurrences[n]
        return [each.key_risk_area or "–", ", ".join(each.categories) or "–", say(found[n].why)]

    return _table(occurrences, ["key_risk_area", "occurrence_category", t("Working")], row)


def losses(occurrences: Sequence[Occurrence], found: Sequence[Step]) -> Exhibit:
    def row(n: int) -> Row:
        return ["; ".join(filter(None, map(_aircraft, occurrences[n].aircraft))) or "–", say(found[n].why)]

    return _table(occurrences, [t("Aircraft"), t("Working")], row)


def severities(
    occurrences: Sequence[Occurrence], areas: Sequence[Step], losses: Sequence[Step], found: Sequence[Step]
) -> Exhibit:
    def row(n: int) -> Row:
        return [_word(areas[n].value), _word(losses[n].value), strong(found[n].value or "–"), say(found[n].why)]

    return _table(occurrences, [t("Key risk area"), t("Loss of life"), t("Severity"), t("Working")], row)


def probabilities(occurrences: Sequence[Occurrence], found: Sequence[Probability]) -> Exhibit:
    def barrier(number: int, state: str | None) -> Inline:
        text = f"B{number}\u00a0{_word(state).lower()}"
        return strong(f"{text}\u00a0({BARRIER_WEIGHTS[number - 1]})") if state in HELD else text

    def row(n: int) -> Row:
        states = joined((barrier(*each) for each in enumerate(occurrences[n].barriers, 1)), "; ")
        return [states if occurrences[n].has_assessment else "–", say(found[n].why)]

    return _table(occurrences, [t("State"), t("Working")], row)
