"""The tables of an exhibit as columns of numbers, in the units in which they are shown."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ..language import Language, Shown
from .blocks import Block, Box, Heading, Inline, Paragraph, Span, Table, pieces, plain

Column = list[float | int | str | None]
_YEAR = re.compile(r"(19|20)\d\d[^\w]*")


def titled_tables(blocks: Iterable[Block]) -> dict[str, Table]:
    """Each goes by the heading above it, and by the bold words that lead into it."""
    found: dict[str, Table] = {}
    heading = lead = ""
    for block in _flat(blocks):
        if isinstance(block, Heading):
            heading, lead = plain(block.text), ""
        elif isinstance(block, Paragraph):
            first = (*pieces(block.text), "")[0]
            lead = first.text if isinstance(first, Span) and first.style == "strong" else lead
        elif isinstance(block, Table):
            title = " · ".join(filter(None, (heading, lead))) or plain(block.header[0])
            titles = (f"{title} ({n})" if n > 1 else title for n in range(1, len(found) + 2))
            found[next(each for each in titles if each not in found)], lead = block, ""
    return found


def _flat(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from _flat(block.blocks) if isinstance(block, Box) else [block]


def _numbers(cell: Inline, language: Language) -> tuple[list[float | int], str]:
    """The numbers in a cell, and what else it says. A cell with words in it has none."""
    text = plain(cell).strip()
    point, group = re.escape(language.decimal), re.escape(language.thousands)
    pattern = re.compile(rf"([+−]?\d+(?:{group}\d{{3}})*(?:{point}\d+)?)(%?)")
    if re.search(r"[^\W\d]|\d-\d", text):
        return [], text
    values: list[float | int] = []
    for digits, percent in pattern.findall(text):
        bare = digits.replace(language.thousands, "").replace(language.decimal, ".").replace("−", "-")
        values.append(float(bare + "e-2") if percent else float(bare) if "." in bare else int(bare))
    whole = [x.value for piece in pieces(cell) if isinstance(x := getattr(piece, "text", piece), Shown)]
    rest = re.sub(r"[\s();–·]", "", pattern.sub("", text))
    return [x if isinstance(x, int) else float(x) for x in whole] if len(whole) >= len(values) else values, rest


def _columns(title: str, cells: Sequence[Inline], numeric: bool, language: Language) -> Iterator[tuple[str, Column]]:
    """A figure with its interval takes three columns, and the marks or words among figures take one more."""
    read = [_numbers(cell, language) if numeric else ([], "") for cell in cells]
    texts = [plain(cell).replace("\u00a0", " ") for cell in cells]
    width = max((len(values) for values, _ in read), default=0)
    if not width:
        yield title, [None if text in ("", "–", "·") else text for text in texts]
        return
    endings = ["", ": from", ": to"] if width == 3 and "(" in "".join(texts) else [f": {n + 1}" for n in range(width)]
    for place, ending in enumerate(endings if width > 1 else [""]):
        yield title + ending, [values[place] if values[place:] else None for values, _ in read]
    if any(rest for _, rest in read):
        yield f"{title}: note", [rest or None for _, rest in read]


def columns_of(table: Table, language: Language) -> dict[str, Column]:
    found: dict[str, Column] = {}
    for place, (title, side) in enumerate(zip(map(plain, table.header), table.align, strict=True)):
        title = title.replace("\u00a0", " ")
        title = f"{title} ({place + 1})" if title in found else title
        cells = [row[place] for row in table.rows]
        numeric = side != "l" or all(_YEAR.fullmatch(plain(cell)) for cell in cells)
        found |= dict(_columns(title, cells, numeric, language))
    return found
