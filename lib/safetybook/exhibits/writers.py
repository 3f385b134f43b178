"""Exhibits as Pandoc Markdown for the report, as HTML for JupyterLab and as text for a terminal."""

import html
import math
import re
import textwrap
from bisect import bisect_right
from collections.abc import Iterable
from functools import reduce
from itertools import zip_longest

from ..names import one_line
from .blocks import Block, Box, Bullets, Heading, Inline, Paragraph, Span, Table, pieces, plain

PAGE_WIDTH = 118
"""About how many characters of a table fit across an A4 page."""
TALL_ROW = 1500
"""A row of more characters than this may not fit on a page, and so is allowed to break."""
TERMINAL_WIDTH = 110

_MARKUP = re.compile(r"""[\\`*_{}\[\]<>#$&|~^@"'!:]""")
_SHORTHAND = re.compile(r"(?<=[-–—])(?=[-–—?])|(?<=[.…])(?=[.…])")
"""Pandoc or Typst would join these into a dash, a soft hyphen or an ellipsis."""
_AFTER_BOLD = re.compile(r"\*|\.\S")
_GUARD = "[]{.guard}"
_LIST_MARKER = re.compile(r"^(\(?\w+(?=[.)](?: |$))|(?=[-+%=]))")
_TYPST_MARKER = re.compile(r"\s*([-+/]|=+|\d+\.)(\s|$)")
"""Pandoc leaves these unescaped at the start of a table cell or a link, where Typst makes a list of them."""


def _line(inline: Inline) -> str:
    text = inline if isinstance(inline, str) else plain(inline)
    return text if text.isprintable() else one_line(text)


def _escaped(text: str) -> str:
    guard = _GUARD if _TYPST_MARKER.match(text := _line(text)) else ""
    text = _MARKUP.sub(lambda found: "\\" + found[0], text)
    return guard + _SHORTHAND.sub(_GUARD, text)


def _joined(before: str, after: str) -> str:
    """Two pieces must not form markup between them. In Typst, `.word` straight after bold text names a field."""
    joint = before[-1:] + after[:1]
    risky = (before.endswith("**") and _AFTER_BOLD.match(after)) or _SHORTHAND.search(joint)
    return before + _GUARD * bool(risky) + after


def _attribute(text: str) -> str:
    """Braces could begin a shortcode, and a bar would end a table's cell."""
    return html.escape(one_line(text)).translate({ord("{"): "(", ord("}"): ")", ord("\\"): "&#92;", ord("|"): "&#124;"})


def _markdown(inline: Inline) -> str:
    if isinstance(inline, str):
        return _escaped(inline)
    if not isinstance(inline, Span):
        return reduce(_joined, map(_markdown, pieces(inline)), "")
    text = _markdown(_line(inline.text).strip())
    if inline.hint:
        text = f'[{text}]{{title="{_attribute(inline.hint)}"}}'
    if text and inline.style:
        text = f"**{text}**" if inline.style == "strong" else f"[{text}]{{.{inline.style}}}"
    return f"[{text}](#{inline.link})" if inline.link else text


def _markdown_line(inline: Inline) -> str:
    return _LIST_MARKER.sub(lambda found: found[0] + "\\", _markdown(inline).strip())


def _has_bold(inline: Inline) -> bool:
    return any(map(_has_bold, inline)) if isinstance(inline, tuple) else getattr(inline, "style", None) == "strong"


def _widths(table: Table, total: int) -> list[int]:
    """Share a width out. If not all fits on one line, the titles wrap first and then the longest texts."""
    titles, words, texts = [], [], []
    for title, *cells in zip(table.header, *table.rows, strict=True):
        lines, styled = [_line(title), *map(_line, cells)], [cell for cell in cells if not isinstance(cell, str)]
        titles.append(len(lines[0]) + 2)
        bold = any(map(_has_bold, styled))
        words.append(min(max(map(len, " ".join(lines).split(" "))), 24) + 2 + 2 * bold)
        badge = any(isinstance(cell, Span) and cell.style in ("warn", "bad") for cell in styled)  # Bold, and padded.
        texts.append(min(max(map(len, lines[1:]), default=0), total) + 2 + 3 * badge)
    if sum(widths := list(map(max, titles, texts))) <= total:
        return widths
    wanted = [max(title // 2 + 3, text) for title, text in zip(titles, texts, strict=True)]

    def capped(cap: int) -> list[int]:
        return [max(word, min(want, cap)) for word, want in zip(words, wanted, strict=True)]

    return capped(max(1, bisect_right(range(1, max(wanted) + 1), total, key=lambda cap: sum(capped(cap)))))


def _markdown_table(table: Table) -> str:
    # Pandoc takes column widths from the dashes once a line is longer than 72 characters.
    widths = [10] * len(table.header) if table.even else _widths(table, PAGE_WIDTH)
    scale = math.ceil(80 / sum(widths))
    ends = {"l": ":{}-", "c": ":{}:", "r": "-{}:"}
    rule = (ends[side].format("-" * max(1, width * scale - 2)) for side, width in zip(table.align, widths, strict=True))
    header, *rows = ("|" + "|".join(_markdown(c) or " " for c in row) + "|" for row in (table.header, *table.rows))
    text = "\n".join([header, "|" + "|".join(rule) + "|", *rows])
    return f"::: {{.tall}}\n{text}\n:::" if any(len(row) > TALL_ROW for row in rows) else text


def to_markdown(blocks: Iterable[Block]) -> str:
    parts = []
    for block in blocks:
        match block:
            case Heading(level, text, anchor):
                parts.append(f"{'#' * level} {_markdown(text)}" + (f" {{#{anchor}}}" if anchor else ""))
            case Paragraph(text):
                parts.append(_markdown_line(text))
            case Bullets(items):
                parts.append("\n".join(f"- {_markdown_line(item)}" for item in items))
            case Table():
                # After a line and one blank, Pandoc reads a table twice: first to see that it is not a definition.
                parts.append("\n" * bool(parts) + _markdown_table(block))
            case Box(style, inner):
                parts.append(f"::: {{.{style}}}\n{to_markdown(inner)}\n:::")
    return "\n\n".join(parts) + "\n"


def chart_markdown(path: str, description: str) -> str:
    """In Pandoc's Markdown."""
    return f'![]({path}){{alt="{_attribute(description)}"}}\n'


def _html_text(text: str) -> str:
    return html.escape(_line(text)).replace("$", "<span>$</span>")  # Or Jupyter sees mathematics.


def _html(inline: Inline) -> str:
    if isinstance(inline, str):
        return _html_text(inline)
    if isinstance(inline, tuple):
        return "".join(map(_html, pieces(inline)))
    return f"<b>{_html_text(inline.text)}</b>" if inline.style == "strong" else _html_text(inline.text)


def to_html(blocks: Iterable[Block]) -> str:
    sides = {"l": "left", "c": "center", "r": "right"}

    def row(tag: str, cells: Iterable[Inline], align: str) -> str:
        pairs = zip(cells, align, strict=True)
        return (
            "<tr>" + "".join([f'<{tag} style="text-align:{sides[a]}">{_html(c)}</{tag}>' for c, a in pairs]) + "</tr>"
        )

    parts = []
    for block in blocks:
        match block:
            case Heading(level, text):
                parts.append(f"<h{level}>{_html(text)}</h{level}>")
            case Paragraph(text):
                parts.append(f"<p>{_html(text)}</p>")
            case Bullets(items):
                parts.append("<ul>" + "".join(f"<li>{_html(item)}</li>" for item in items) + "</ul>")
            case Table(header, rows, align):
                body = "".join(row("td", cells, align) for cells in rows)
                parts.append(f"<table><thead>{row('th', header, align)}</thead><tbody>{body}</tbody></table>")
            case Box(_, inner):
                parts.append(to_html(inner))
    return "\n".join(parts)


def _wrapped(inline: Inline, width: int, first: str = "", later: str = "") -> list[str]:
    text = _line(inline)
    if len(first) + len(text) <= width:
        return [first + text]
    return textwrap.wrap(text, width, initial_indent=first, subsequent_indent=later, break_on_hyphens=False)


def _text_table(table: Table) -> str:
    widths, lines = [width - 2 for width in _widths(table, TERMINAL_WIDTH)], []
    layout = "  ".join(f"{{:{'>' if a == 'r' else '<'}{w}}}" for w, a in zip(widths, table.align, strict=True))
    for number, row in enumerate((table.header, *table.rows)):
        cells = [_wrapped(cell, width or 1) for cell, width in zip(row, widths, strict=True)]
        lines += [layout.format(*texts).rstrip() for texts in zip_longest(*cells, fillvalue="")]
        if number == 0:
            lines.append("  ".join("-" * width for width in widths))
    return "\n".join(lines)


def to_text(blocks: Iterable[Block]) -> str:
    parts = []
    for block in blocks:
        match block:
            case Heading(level, text):
                title = one_line(plain(text))
                parts.append(f"{title}\n{('=' if level < 3 else '-') * min(len(title), TERMINAL_WIDTH)}")
            case Paragraph(text):
                parts.append("\n".join(_wrapped(text, TERMINAL_WIDTH)))
            case Bullets(items):
                parts.append("\n".join(line for x in items for line in _wrapped(x, TERMINAL_WIDTH, "- ", "  ")))
            case Table():
                parts.append(_text_table(block))
            case Box(_, inner):
                parts.append(to_text(inner))
    return "\n\n".join(parts)
