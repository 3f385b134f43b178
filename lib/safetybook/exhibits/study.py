"""What a study needs to word and draw its findings. Text given to these is always shown as text."""

from collections.abc import Iterable, Sequence

from ..ercs.law.data import Settings
from ..ercs.law.scoring import Scored
from ..ercs.words import BARRIERS
from ..language import exact, figure, percent, say, t
from ..names import alphabetical
from .aviation import terms
from .aviation.terms import area_name
from .blocks import Box, Inline, Paragraph, Table, note
from .charts import AMBER, BLUE, GREY, RED, drawing, finished, number_format
from .exhibit import Exhibit
from .rail.terms import badge, indicator_name


def paragraph(*sentences: str) -> Exhibit:
    return Exhibit(Paragraph(" ".join(filter(None, sentences))))


def conclusion(*sentences: str) -> Exhibit:
    return Exhibit(Box("headline", [Paragraph(each) for each in sentences if each]))


def table(header: Sequence[str], rows: Iterable[Sequence[Inline]], align: str | None = None) -> Exhibit:
    """`align` has an l, c or r for each column; by default all but the first are to the right."""
    return Exhibit(Table(header, list(rows), align or "l" + "r" * (len(header) - 1)))


def barrier_name(number: str) -> str:
    return f"{number} {say(BARRIERS[int(number) - 1])}"


def made_up_warning(scored: Iterable[Scored], settings: Settings) -> Exhibit:
    """For figures that carry no mark. Empty unless some of these scores were converted with made-up values."""
    converted = len(terms.made_up(scored, settings))
    text = t("Scores here that were converted with made-up values, not the law's: {n}.", n=converted)
    return Exhibit(note(text) if converted else None)
