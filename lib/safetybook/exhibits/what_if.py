"""The mark on all that comes from a changed cycle, so that it cannot pass for the law's result."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Protocol

from ..language import say, t
from ..message import Message, msg
from .blocks import Box, Bullets, Heading, Paragraph, strong
from .exhibit import Exhibit
from .records import Records

TABLE, MOST_SHOWN = "what_if", 12


class Change(Protocol):
    @property
    def what(self) -> Message: ...
    @property
    def before(self) -> object: ...
    @property
    def after(self) -> object: ...
    @property
    def of_data(self) -> bool: ...


def lines(changes: Iterable[Change]) -> list[Message]:
    """The values that a study tries for one thing share a line."""
    tried: dict[tuple[Message, object], dict[object, None]] = defaultdict(dict)
    for each in changes:
        tried[each.what, each.before][each.after] = None
    return [
        msg("{what}: {before} → {after}", what=what, before=before, after=tuple(msg("{text}", text=x) for x in after))
        for (what, before), after in tried.items()
    ]


def notice(changes: Sequence[Change]) -> str:
    """Empty if there are no changes."""
    if not (said := list(map(say, lines(changes)))):
        return ""
    more = [t("And {n} more, in the table what_if", n=len(said) - MOST_SHOWN)] * (len(said) > MOST_SHOWN)
    sentences = [
        t("What-if. These are not the cycle's own results."),
        t("Changed: {changes}.", changes=". ".join([*said[:MOST_SHOWN], *more])),
        t("The changed figures do not come from the data's sources.") * any(each.of_data for each in changes),
    ]
    return " ".join(filter(None, sentences))


def boxes(notices: Iterable[str]) -> Exhibit:
    return Exhibit(Box("notice", [Paragraph(strong(text))]) for text in notices)


def not_from_the_sources(changes: Sequence[Change]) -> Exhibit:
    """For a study's page on its sources."""
    own = [say(line) for line in lines(each for each in changes if each.of_data)]
    text = t("The study made up these values. They are in none of the files, and no source above answers for them.")
    return Exhibit([Heading(3, t("What-if")), Paragraph(text), Bullets(own)] if own else None)


def records(changes: Iterable[Change]) -> Records:
    def text(value: object) -> str:
        return str(msg("{text}", text=value))

    rows = (tuple(map(text, (each.what, each.before, each.after))) for each in changes)
    return Records(("what_if", "before", "after"), list(dict.fromkeys(rows)))


def marked(tables: dict[str, Records], changes: Sequence[Change]) -> dict[str, Records]:
    """For files, which get parted from each other: every row says what it is."""
    mark = f"What-if: see {TABLE}"
    own = {name: Records((*x.columns, TABLE), [(*row, mark) for row in x.rows]) for name, x in tables.items()}
    return {TABLE: records(changes), **own} if changes else tables
