"""The parts that exhibits are made of.

A plain string is always text, never markup. The writers in `writers.py` escape it for each output, which
is what keeps a user's text from being read as HTML, Markdown, Typst or a Quarto shortcode.
"""

import hashlib
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Span:
    """Text that is bold (`strong`), has a style that the report's templates define, or links to an anchor."""

    text: str
    style: str | None = None
    link: str | None = None


Inline = str | Span | tuple["Inline", ...]
Row = list[Inline]


def strong(text: str) -> Span:
    return Span(text, "strong")


def muted(text: str) -> Span:
    return Span(text, "muted")


def joined(parts: Iterable[Inline], separator: str = ", ") -> Inline:
    return tuple(piece for part in parts for piece in (separator, part))[1:]


def plain(inline: Inline) -> str:
    if isinstance(inline, tuple):
        return "".join(map(plain, inline))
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


class Exhibit:
    """Blocks that show themselves in a notebook, on a terminal and in the report."""

    def __init__(self, *parts: "Block | Iterable[Block] | None") -> None:
        self.blocks: list[Block] = []
        self.add(*parts)

    def add(self, *parts: "Block | Iterable[Block] | None") -> None:
        for part in parts:
            if part is not None:
                self.blocks += [part] if isinstance(part, Block) else part

    def __iter__(self) -> Iterator[Block]:
        return iter(self.blocks)

    def __repr__(self) -> str:
        from .writers import to_text

        return to_text(self)

    def _repr_html_(self) -> str:
        from .writers import to_html

        return to_html(self)

    def _repr_markdown_(self) -> str:
        from .writers import to_markdown

        return to_markdown(self)


def slug(name: str) -> str:
    """A name made safe for a file or an anchor. Different names stay different, also where case is ignored."""
    ascii_name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    safe = re.sub(r"[^A-Za-z0-9]+", "-", ascii_name).strip("-")[:40]
    reserved = re.fullmatch(r"CON|PRN|AUX|NUL|COM\d|LPT\d", safe, re.IGNORECASE)
    # Only one spelling of a name can be all capitals, and its slug has no underscore.
    if safe == name and name == name.upper() and not reserved:
        return safe
    return f"{safe or 'x'}_{hashlib.sha256(name.encode()).hexdigest()[:8]}"
