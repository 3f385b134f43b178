"""A short cut past Pandoc for the exhibits' tables and paragraphs, which are most of a report and slow for it to read.

It writes what Pandoc and the kit's `styles.lua` would. Headings, lists and unknown styles are left to them.
"""

import html
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

_TABLE = re.compile(r"(?m)^(::: \{\.workings\}\n)?(\|.*\|)\n\|([-:|]+)\|\n((?:\|.*\|(?:\n|\Z))+)")
_BOX = re.compile(r"(?s)::: \{\.(lead|note|together)\}\n(.*)\n:::")
_TEXT = r"""[^\n\\`*_{}[\]<>#$&|~^@"'!:]++|\\."""
_PARAGRAPH = re.compile(rf"(?![-+%= ]|\(?\w+[.)](?: |$))(?:{_TEXT}|\*\*|\[|\]\{{\.\w+\}})++")
_CELL = re.compile(r"((?:[^\\|]|\\.)*+)\|")
_WORDS = r"((?:[^\\*[\]]|\\.)++)"
_STYLED = rf"{_WORDS}|\*\*{_WORDS}\*\*|\[{_WORDS}\]\{{\.(\w+)\}}"
_PIECE = re.compile(rf"{_STYLED}|\[(?:{_STYLED})\]\(#([A-Za-z0-9-]+)\)|(.)")
_GUARD = re.compile(r"\\.|(\[\]\{\.guard\})")
_STYLES = {"", "strong", "good", "warn", "bad", "muted", "hash"}
_SIDES = {(True, True): "center", (False, True): "right"}
WORKINGS = (11.5, 21, 9, *[3.4] * 8, 6, 8, 7.5, 9.8)
LINE, SHORT_TABLE, HALF_PAGE = 108, 10, 30


class _UnknownError(Exception):
    pass


class _Cell(NamedTuple):
    pieces: tuple[tuple[str, str, str], ...]
    """Each a text, its style and the anchor that it links to."""
    down: int = 1
    across: int = 1


Row = list[_Cell]


@lru_cache(maxsize=4096)
def _cell(markdown: str) -> _Cell:
    markdown = _GUARD.sub(lambda found: "" if found[1] else found[0], markdown).strip(" ")
    pieces = []
    for *found, link, other in _PIECE.findall(markdown):
        text, bold, styled, style = found[4:] if link else found[:4]
        if other or style not in _STYLES:
            raise _UnknownError
        pieces.append((re.sub(r"\\(.)|( ) +", r"\1\2", text or bold or styled), "strong" if bold else style, link))
    return _Cell(tuple(pieces))


def _html_piece(text: str, style: str, link: str) -> str:
    if link:
        return f'<a href="#{link}">{_html_piece(text, style, "")}</a>'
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


def _typst_piece(text: str, style: str, link: str) -> str:
    """Text goes as a string, in which nothing is markup."""
    if link:
        return f"#link(<{link}>)[{_typst_piece(text, style, '')}];"
    string = '#"' + text.replace("\\", "\\\\").replace('"', '\\"') + '";'
    return f"#{'sb-' * (style != 'strong')}{style}[{string}];" if style else string


@lru_cache(maxsize=4096)
def _typst_cell(cell: _Cell) -> str:
    parts = "".join(_typst_piece(*each) for each in cell.pieces)
    # Typst lays out a bare string faster, if it has met it before.
    body = parts[1:-1] if len(cell.pieces) == 1 and not any(cell.pieces[0][1:]) else f"[{parts}]"
    spans = f"rowspan: {cell.down}" * (cell.down > 1) + f"align: left, colspan: {cell.across}" * (cell.across > 1)
    return f"table.cell({spans}, {body})," if spans else f"{body},"


def _lines(rows: Sequence[Row], widths: Sequence[float]) -> float:
    def taken(cell: _Cell, width: float) -> float:
        return sum(len(text) for text, *_ in cell.pieces) / ((50 if cell.across > 1 else width) / 100 * LINE) + 0.5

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


def _table(found: re.Match[str], form: str) -> str:
    rules, lines = found[3].split("|"), (found[2], *found[4].rstrip("\n").split("\n"))
    header, *rows = (list(map(_cell, _CELL.findall(line, 1))) for line in lines)
    sides = [_SIDES.get((rule[0] == ":", rule[-1] == ":"), "left") for rule in rules]
    widths: Sequence[float] = [100 * len(rule) / sum(map(len, rules)) for rule in rules]
    if found[1] and len(header) == len(WORKINGS) + 1:
        header, widths, sides = header[:-1], WORKINGS, sides[:-1]
        pairs = (([x[0]._replace(down=2), *x[1:-1]], [x[-1]._replace(across=len(WORKINGS) - 1)]) for x in rows)
        rows = [row for pair in pairs for row in pair]
    return (_html if form == "html" else _typst)(header, rows, sides, widths)


def outermost_blocks(markdown: str) -> Iterator[str]:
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


def _block(markdown: str, form: str) -> str:
    if box := _BOX.fullmatch(markdown):
        inner = "\n\n".join(_block(each, form) for each in outermost_blocks(box[2]))
        return f'<div class="{box[1]}">\n{inner}\n</div>' if form == "html" else f"#sb-{box[1]}[\n{inner}\n\n];"
    if table := _TABLE.fullmatch(markdown):
        return _table(table, form)
    if not _PARAGRAPH.fullmatch(markdown):
        raise _UnknownError
    text = "".join((_html_piece if form == "html" else _typst_piece)(*each) for each in _cell(markdown).pieces)
    return f"<p>{text}</p>" if form == "html" else text


def prewritten(markdown: str, form: str, links: bool) -> str:
    """Markdown from `exhibits/writers.py`, with as much as may be in raw blocks for the `form` html or pdf.

    Without `links`, what has one is left as it is, for the filter that deals with links to other volumes.
    """

    def written(block: str) -> str:
        if not links and "](#" in block:
            raise _UnknownError
        return _block(block, form)

    def raw(text: str) -> str:
        # Pandoc puts no blank line after a raw block, and Typst would tie a list to the paragraph before it.
        return f"```{{=html}}\n{text}\n```\n" if form == "html" else f"```{{=typst}}\n{text}\n#parbreak()\n```\n"

    def table_alone(found: re.Match[str]) -> str:
        try:
            return (found[1] or "") + raw(written(found[0]))
        except _UnknownError:
            return found[0]

    def attempt(block: str) -> tuple[bool, str]:
        try:
            return True, written(block)
        except _UnknownError:
            return False, _TABLE.sub(table_alone, block)

    runs = groupby(map(attempt, outermost_blocks(markdown)), lambda each: each[0])
    return "\n\n".join((raw if done else str)("\n\n".join(text for _, text in run)) for done, run in runs) + "\n"
