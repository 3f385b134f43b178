"""Chapters shared out among volumes, because Typst holds all of a document in memory."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from .project import CELL

MOST_IN_ONE, MOST_IN_VOLUME = 80_000, 30_000
"""The weight up to which a report stays whole, and that of each annex once it does not. 80 take about 1 MB."""
_CHARACTERS, _PICTURE = 40, 100
_FILE = re.compile(r"figures/[\w.-]+")
_SECTION = re.compile(r"(?m)^(### .*?)(?: \{#\S+\})?$")
_PAGE_NOTE = re.compile(r"(?m)^::: \{\.note\}\n†.*\n+:::$")
"""It explains a mark at the foot of every later page, so each part of a chapter needs it."""


@dataclass(frozen=True)
class Chapter:
    key: str
    """Its name among a document's sections."""
    name: str
    text: str
    figures: Mapping[str, bytes]
    part: int = 0
    """Counted from 1, if it had to be cut."""

    @property
    def weight(self) -> float:
        return _weight(self.text, self.figures)

    @property
    def anchors(self) -> list[str]:
        cells = (self.figures.get(path, b"").decode() for path in _FILE.findall(self.text) if path.endswith(".json"))
        own = [found for cell in cells for found in re.findall(r' id=\\"([^"\\]+)', cell)]
        return [*re.findall(r"(?m)\{#(\S+)\}$", self.text), *own]


def _weight(text: str, figures: Mapping[str, bytes]) -> float:
    """In table cells, which take most of the memory. Text and pictures count as so many cells."""
    weight = text.count("|") + len(text) / _CHARACTERS
    for path in _FILE.findall(text):
        content = figures.get(path, b"")
        weight += content.count(b"<td") + len(content) / _CHARACTERS if path.endswith(".json") else _PICTURE
    return weight


def _outermost_blocks(markdown: str) -> Iterator[str]:
    lines: list[str] = []
    depth = 0
    for line in markdown.split("\n"):
        depth += line.startswith("::: {") - (line == ":::")
        if line or depth:
            lines.append(line)
        elif lines:
            yield "\n".join(lines)
            lines = []
    if lines:
        yield "\n".join(lines)


def _shortened(block: str, lead: str, most: float) -> list[str]:
    """The block several times over, each with some rows of its longest table, and after the first with its `lead`."""
    tables = list(re.finditer(r"(?m)^\|.*\n\|[-:|]+\n((?:\|.*(?:\n|\Z))+)", block))
    if not tables or _weight(block, {}) <= most:
        return [block]
    start, end = max(tables, key=lambda table: len(table[1])).span(1)
    rows = block[start:end].rstrip("\n").split("\n")
    runs = _runs([_weight(row, {}) for row in rows], most - _weight(lead + block[:start] + block[end:], {}))
    return [lead * bool(x.start) + block[:start] + "\n".join([*rows[x], block[end:]]) for x in runs]


def _runs(weights: Sequence[float], most: float) -> list[slice]:
    """As few unbroken runs as stay within `most`. What is heavier by itself stands alone."""
    starts, total = [0], 0.0
    for index, weight in enumerate(weights):
        if total and total + weight > most:
            starts.append(index)
            total = 0
        total += weight
    return list(map(slice, starts, [*starts[1:], len(weights)]))


def _cut(chapter: Chapter, most: float) -> list[Chapter]:
    """Between blocks or between rows, but never after a heading or a lead."""
    if chapter.weight <= most or CELL.sub("", chapter.text).strip():
        return [chapter]
    pieces: list[tuple[str, str]] = []
    for place, text in CELL.findall(chapter.text):
        opening: list[str] = []
        for block in _outermost_blocks(text):
            if block.startswith(("#", "::: {.chapter}", "::: {.lead}")) and _weight(block, {}) < most / 10:
                opening.append(f"{block}\n\n")
                continue
            lead = "".join(x for x in opening[-2:] if x.startswith(("###", "::: {.lead}")) and "\n|" not in x)
            first, *others = _shortened(block, lead, most * 0.8)
            pieces += [(place, x) for x in ("".join(opening) + first, *others)]
            opening = []
        pieces += [(place, "".join(opening))] * bool(opening)
    parts, section = [], ""
    for number, run in enumerate(_runs([_weight(text, chapter.figures) for _, text in pieces], most), 1):
        cells = ((place, "\n\n".join(x for _, x in own)) for place, own in groupby(pieces[run], lambda x: x[0]))
        text = "".join(f"<!-- cell {place} -->\n{blocks}\n<!-- end -->\n\n" for place, blocks in cells)
        if re.findall(r"(?m)^#+(?= )", text)[:1] == ["####"]:  # PDF/UA lets no heading skip a level.
            text = f"{section}\n\n{text}"
        section = [section, *_SECTION.findall(text)][-1]
        notes = "".join(f"{note}\n\n" for note in _PAGE_NOTE.findall(chapter.text)[:1] if note not in text)
        parts.append(replace(chapter, key=f"{chapter.key}.{number}", text=notes + text, part=number))
    return parts if len(parts) > 1 else [chapter]


def annexes(parts: Sequence[Sequence[Chapter]]) -> list[list[list[Chapter]]]:
    """For each part of a report, the chapters of each of its annex volumes. A short report has none."""
    if sum(chapter.weight for part in parts for chapter in part) <= MOST_IN_ONE:
        return [[] for _ in parts]
    most, found = MOST_IN_VOLUME, []
    for part in parts:
        chapters = [piece for chapter in part for piece in _cut(chapter, most)]
        found.append([chapters[run] for run in _runs([x.weight for x in chapters], most)] if chapters else [])
    return found
