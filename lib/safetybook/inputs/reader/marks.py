"""A cell that shows more than its text says: raised, lowered or struck-out parts, or a spreadsheet's error."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple, Self

from .form import Cell

RAISED, LOWERED = "raised", "lowered"
_SUPERSCRIPTS, _SUBSCRIPTS, _STROKES = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎", "\u0335\u0336"
_SHIFTED = {
    RAISED: str.maketrans("0123456789+-()−", _SUPERSCRIPTS + "⁻"),
    LOWERED: str.maketrans("0123456789+-()−", _SUBSCRIPTS + "₋"),
}
TYPED = re.compile(f"[{_SUPERSCRIPTS}{_SUBSCRIPTS}{_STROKES}]")
"""The characters with which plain text is raised, lowered or struck out."""
_FOOTNOTE_MARK = re.compile(r"(?:(?:[(\[]?(?:[1-9]\d?|[a-z])[)\]]|[1-9]|[a-z]|[*†‡]+)(?:[,; ]+|$))+")


class Run(NamedTuple):
    text: str
    shift: str | None = None
    struck: bool = False

    @property
    def is_marked(self) -> bool:
        return bool((self.shift or self.struck) and self.text.strip())


class SheetError(str):
    """An error such as #N/A, which typed text can look like."""


class Marked(str):
    """As text it reads like a header: without struck-out parts and footnote marks, unless nothing else is there."""

    runs: tuple[Run, ...]
    held: Cell
    """What the spreadsheet holds."""

    def __new__(cls, held: Cell, runs: Iterable[Run]) -> Self:
        parts = (run if run.is_marked else Run(run.text) for run in runs)
        merged = tuple(Run("".join(x.text for x in same), *how) for how, same in groupby(parts, lambda x: x[1:]))
        left = unstruck(merged) or merged
        words = [run for n, run in enumerate(left) if run.shift != RAISED or _is_power(left[:n], run)]
        cell = super().__new__(cls, joined(words if joined(words).strip() else left))
        cell.runs, cell.held = merged, held
        return cell


def unstruck(runs: Iterable[Run]) -> tuple[Run, ...]:
    """None, if only spaces are left."""
    left = tuple(run for run in runs if not run.struck)
    return left if any(run.text.strip() for run in left) else ()


def is_struck_out(cell: Cell) -> bool:
    return isinstance(cell, Marked) and not unstruck(cell.runs)


def _is_power(before: Iterable[Run], run: Run) -> bool:
    after_ten = re.search(r"(?<![\d.,])10$", "".join(each.text for each in before))
    return bool(after_ten and re.match(r"[-+−]?\d+(?![\d)])", run.text))


def joined(runs: Sequence[Run]) -> str:
    """The text. What is raised or lowered beside a digit stays so, and never makes another number with it."""
    texts = ["", *(run.text for run in runs), ""]
    return "".join(
        run.text.translate(_SHIFTED[run.shift]) if run.shift and re.search(r"\d", before[-1:] + after[:1]) else run.text
        for run, before, after in zip(runs, texts, texts[2:], strict=False)
    )


def has_only_a_footnote_mark(runs: Sequence[Run]) -> bool:
    """A short raised mark at the end, which cannot be a power of ten."""
    *before, last = (run for run in runs if run.text.strip())
    plain = bool(before) and not any(run.shift for run in before)
    mark = last.shift == RAISED and _FOOTNOTE_MARK.fullmatch(last.text.strip())
    return bool(plain and mark and not _is_power(before, last))


def typed(text: str) -> Marked:
    """Text such as 3¹, as if a spreadsheet had formatted it so."""
    runs = []
    for character, stroke in re.findall(f"(.)([{_STROKES}]*)", text, re.DOTALL):
        shift = RAISED if character in _SUPERSCRIPTS else LOWERED if character in _SUBSCRIPTS else None
        runs.append(Run(unicodedata.normalize("NFKC", character) if shift else character, shift, bool(stroke)))
    return Marked(text, runs)
