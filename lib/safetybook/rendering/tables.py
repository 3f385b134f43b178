"""A short cut past Pandoc for the exhibits' tables, which are most of a report and the slowest thing for it to read.

It writes what Pandoc and the kit's `styles.lua` would. A table with a link or an unknown style is left to them.
"""

import html
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

_TABLE = re.compile(r"(?m)^(::: \{\.workings\}\n)?(\|.*\|)\n\|([-:|]+)\|\n((?:\|.*\|(?:\n|\Z))+)")
_CELL = re.compile(r"((?:[^\\|]|\\.)*+)\|")
_PIECE = re.compile(r"((?:[^\\*[]|\\.)++)|\*\*((?:[^\\*[]|\\.)++)\*\*|\[((?:[^\\[\]]|\\.)++)\]\{\.(\w+)\}|(.)")
_GUARD = re.compile(r"\\.|(\[\]\{\.guard\})")
_STYLES = {"", "strong", "good", "warn", "bad", "muted", "hash"}
_SIDES = {(True, True): "center", (False, True): "right"}
WORKINGS = (11.5, 21, 9, *[3.4] * 8, 6, 8, 7.5, 9.8)
LINE, SHORT_TABLE, HALF_PAGE = 108, 10, 30


class _UnknownError(Exception):
    pass


class _Cell(NamedTuple):
    pieces: tuple[tuple[str, str], ...]
    """Each a text and its style."""
    down: int = 1
    across: int = 1


Row = list[_Cell]


@lru_cache(maxsize=4096)
def _cell(markdown: str) -> _Cell:
    markdown = _GUARD.sub(lambda found: "" if found[1] else found[0], markdown).strip(" ")
    pieces = []
    for text, bold, styled, style, other in _PIECE.findall(markdown):
        if other or style not in _STYLES:
            raise _UnknownError
        pieces.append((re.sub(r"\\(.)|( ) +", r"\1\2", text or bold or styled), "strong" if bold else style))
    return _Cell(tuple(pieces))


def _html_piece(text: str, style: str) -> str:
    text = html.escape(text, quote=False)
    if style == "strong":
        return f"<strong>{text}</strong>"
    return f'<span class="{style}">{text}</span>' if style else text


def _html_row(tag: str, row: Row, sides: Sequence[str]) -> str:
    cells = []
    for cell, side in zip(row, sides, strict=False):
        spans = f' rowspan="{cell.down}"' * (cell.down > 1) + f' colspan="{cell.across}"' * (cell.across > 1)
        text = "".join(_html_piece(*each) for each in cell.pieces)
        cells.append(f'<{tag}{spans} style="text-align: {"left" if cell.across > 1 else side};">{text}</{tag}>')
    return f"<tr>{''.join(cells)}</tr>\n"


def _html(header: Row, rows: Sequence[Row], sides: Sequence[str], widths: Sequence[float]) -> str:
    columns = "".join(f'<col style="width: {int(width)}%" />' for width in widths)
    head, body = _html_row("th", header, sides), "".join(_html_row("td", row, sides) for row in rows)
    return f'<table tabindex="0"><colgroup>{columns}</colgroup>\n<thead>{head}</thead><tbody>\n{body}</tbody></table>'


@lru_cache(maxsize=4096)
def _typst_cell(cell: _Cell) -> str:
    """Text goes as a string, in which nothing is markup. Typst lays out a bare one faster, if it has met it before."""
    strings = [('"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"', style) for text, style in cell.pieces]
    parts = (f"#{'sb-' * (style != 'strong')}{style}[#{text};];" if style else f"#{text};" for text, style in strings)
    body = strings[0][0] if len(strings) == 1 and not strings[0][1] else f"[{''.join(parts)}]"
    spans = f"rowspan: {cell.down}" * (cell.down > 1) + f"align: left, colspan: {cell.across}" * (cell.across > 1)
    return f"table.cell({spans}, {body})," if spans else f"{body},"


def _lines(rows: Sequence[Row], widths: Sequence[float]) -> float:
    def taken(cell: _Cell, width: float) -> float:
        return sum(len(text) for text, _ in cell.pieces) / ((50 if cell.across > 1 else width) / 100 * LINE) + 0.5

    return sum(max(1, *map(taken, row, widths)) for row in rows)


def _typst(header: Row, rows: Sequence[Row], sides: Sequence[str], widths: Sequence[float]) -> str:
    """`no_orphans` in `styles.lua` explains the block and the extra column."""
    head, *body = ("".join(map(_typst_cell, row)) for row in (header, *rows))
    tied, columns = 2 * rows[0][0].down, "".join(f"{width:.2f}%," for width in widths)
    whole = len(rows) <= SHORT_TABLE and _lines(rows, widths) <= (HALF_PAGE if len(rows) < 2 * tied else SHORT_TABLE)
    if not whole and len(rows) >= 2 * tied:
        ties = {n: tied for n in (0, len(rows) - tied) if _lines(rows[n : n + tied], widths) < HALF_PAGE}
        head, columns, index = head + "table.cell(inset: 0pt)[],", columns + "0.01%,", 0
        while index < len(rows):
            body[index] += f"table.cell(rowspan: {ties.get(index, 1)}, inset: 0pt)[],"
            index += ties.get(index, 1)
    lines = [f"columns: ({columns}), align: ({','.join(sides)},),", f"table.header({head}), table.hline(),", *body]
    figure = "#figure(align(center)[#table(\n" + "\n".join(lines) + "\n)], kind: table)"
    return f"#block(breakable: false, width: 100%, above: 0.55em, below: 0.95em)[{figure}];" if whole else figure


def written_tables(markdown: str, form: str) -> str:
    """Markdown from `exhibits/writers.py`, with its tables as raw blocks for the `form` html or pdf."""

    def raw(found: re.Match[str]) -> str:
        box, rules = found[1] or "", found[3].split("|")
        try:
            lines = (found[2], *found[4].rstrip("\n").split("\n"))
            header, *rows = (list(map(_cell, _CELL.findall(line, 1))) for line in lines)
        except _UnknownError:
            return found[0]
        sides = [_SIDES.get((rule[0] == ":", rule[-1] == ":"), "left") for rule in rules]
        widths: Sequence[float] = [100 * len(rule) / sum(map(len, rules)) for rule in rules]
        if box and len(header) == len(WORKINGS) + 1:
            header, widths, sides = header[:-1], WORKINGS, sides[:-1]
            pairs = (([x[0]._replace(down=2), *x[1:-1]], [x[-1]._replace(across=len(WORKINGS) - 1)]) for x in rows)
            rows = [row for pair in pairs for row in pair]
        name, write = ("html", _html) if form == "html" else ("typst", _typst)
        return f"{box}```{{={name}}}\n{write(header, rows, sides, widths)}\n```\n"

    return _TABLE.sub(raw, markdown)
