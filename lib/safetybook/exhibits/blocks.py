"""The parts that exhibits are made of.

A plain string is always text, never markup. The writers in `writers.py` escape it for each output, which
is what keeps a user's text from being read as HTML, Markdown, Typst or a Quarto shortcode.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ..language import exact, say, t, translate
from ..message import Message


@dataclass(frozen=True)
class Span:
    """Text that is bold (`strong`), has a style that the report's templates define, or links to an anchor."""

    text: str
    style: str | None = None
    link: str | None = None
    hint: str | None = None
    """What a screen shows when the pointer rests on it."""


Inline = str | Span | tuple["Inline", ...]
Row = list[Inline]


def strong(text: str) -> Span:
    return Span(text, "strong")


def muted(text: str) -> Span:
    return Span(text, "muted")


def joined(parts: Iterable[Inline], separator: str = ", ") -> Inline:
    return tuple(piece for part in parts for piece in (separator, part))[1:]


def woven(message: Message) -> Inline:
    """A sentence in the current language, whose values may be links or blanks."""
    spans = {name: value for name, value in message.values if isinstance(value, Span)}
    marked = tuple((name, f"\0{name}\0" if name in spans else value) for name, value in message.values)
    parts = say(Message(message.template, marked)).split("\0")
    return tuple(spans.get(part, part) if index % 2 else part for index, part in enumerate(parts))


def some(names: Sequence[str], most: int, separator: str = ", ") -> str:
    shown = separator.join(names[:most])
    return t("{ids} and {n} more", ids=shown, n=exact(len(names) - most)) if names[most:] else shown


def tallied(count: str, badge: Span, wording: Message) -> Inline:
    """A count and its badge. A translation of the `wording` gives their order and the badge's words."""
    if (translated := translate(wording.template)) == wording.template:
        return f"{count}\u00a0", badge
    before, _, after = translated.partition("{n}")
    words = (before if before.strip() else after).strip(" :")
    symbol, space, _ = badge.text.rpartition("\u00a0")
    first, _, last = translated.replace("{n}", count).partition(words)
    return first.replace(" ", "\u00a0"), replace(badge, text=symbol + space + words), last.replace(" ", "\u00a0")


def pieces(inline: Inline) -> list[str | Span]:
    """In reading order. A full stop that stands alone is dropped after a text that ends in one, such as "S.A."."""
    if not isinstance(inline, tuple):
        return [inline]
    found: list[str | Span] = []
    for part in inline:
        for piece in pieces(part) if isinstance(part, tuple) else (part,):
            if isinstance(piece, str) and piece in (".", ". ") and found and plain(found[-1]).endswith("."):
                found.append(piece[1:])
            elif piece:
                found.append(piece)
    return found


def plain(inline: Inline) -> str:
    if isinstance(inline, tuple):
        return "".join(map(plain, pieces(inline)))
    return inline.text if isinstance(inline, Span) else inline


@dataclass(frozen=True)
class Heading:
    """Level 1 is a part, 2 a chapter and 3 a section."""

    level: int
    text: Inline
    anchor: str | None = None


@dataclass(frozen=True)
class Paragraph:
    text: Inline


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Inline]


@dataclass(frozen=True)
class Table:
    header: Sequence[Inline]
    rows: Sequence[Sequence[Inline]]
    align: str
    """One of l, c and r for each column."""
    even: bool = False
    """Whether all columns are equally wide."""


@dataclass(frozen=True)
class Box:
    """Blocks in a style that the report's templates define."""

    style: str
    blocks: Sequence["Block"]


Block = Heading | Paragraph | Bullets | Table | Box


def note(text: Inline) -> Box:
    return Box("note", [Paragraph(text)])


def together(*blocks: Block) -> Box:
    """Blocks that a page break must not part. Keep them well short of a page."""
    return Box("together", blocks)


def unlinked(block: Block) -> Block:
    """For a document that does not hold what the links lead to."""

    def bare(inline: Inline) -> Inline:
        if isinstance(inline, tuple):
            return tuple(map(bare, inline))
        return replace(inline, link=None) if isinstance(inline, Span) else inline

    match block:
        case Box(style, blocks):
            return Box(style, list(map(unlinked, blocks)))
        case Bullets(items):
            return Bullets(list(map(bare, items)))
        case Table():
            return replace(block, rows=[list(map(bare, row)) for row in block.rows])
        case _:
            return replace(block, text=bare(block.text))
