"""Markdown, LaTeX and printed text as the HTML that JupyterLab makes of them."""

import html
import re
import subprocess
from functools import cache, lru_cache

from markdown_it import MarkdownIt
from nbconvert.filters import ansi2html

from ...kit import pandoc
from ...language import t
from ...message import msg
from .context import Context

_LINES = r"(?:\\.|(?!\n[ \t]*\n)[^\\{}])"
MATH = (
    rf"\$\$(?P<display>{_LINES.format('$')}+?)\$\$"
    # Two prices, as in "$5 to $6", stay text.
    rf"|\$(?P<inline>{_LINES.format('$`')}+?)\$(?!\d)"
    r"|(?P<environment>\\begin\{(?P<name>[A-Za-z]+\*?)\}.*?\\end\{(?P=name)\})"
)
TYPESET = re.compile(rf"\\\$|{MATH}|\\\[(?P<square>.+?)\\\]|\\\((?P<round>.+?)\\\)", re.S)
"""What MathJax looks for in a page."""
_IN_MARKDOWN = re.compile(
    r"(?P<code>^[ >]*(?P<fence>`{3,}(?=[^`\n]*$)|~{3,}).*?(?:^[ >]*(?P=fence)|\Z)"
    r"|(?P<ticks>`+)(?:(?!\n[ \t]*\n).)+?(?<!`)(?P=ticks)(?!`))"
    rf"|{MATH}|\\\\\[(?P<square>.+?)\\\\\]|\\\\\((?P<round>.+?)\\\\\)|\\?\\\$|(?P<escape>\\.)",
    re.S | re.M,
)
_TABLE = re.compile(r"\\begin\{(tabular|table|longtable|itemize|enumerate)")
_DEFINITION = re.compile(r"\s*\\((re)?newcommand|DeclareMathOperator)\b")
_HELD = re.compile("\ue000(\\d+)\ue001|%EE%80%80(\\d+)%EE%80%81")


@lru_cache(256)
def _latex_as_html(source: str) -> str | None:
    """None if Pandoc would leave anything out."""
    source = re.sub(r"(?<=[^\\\n])%", r"\\%", source)  # pandas does not escape it.
    command = [pandoc(), "--sandbox", "--verbose", "--from=latex", "--to=html", "--mathjax", "--wrap=none"]
    done = subprocess.run(command, input=source.encode(), capture_output=True, check=False)
    lost = re.search(rb"Skipped '(?!\\(centering|small|footnotesize|c(mid|line)))|Could not load", done.stderr)
    return None if done.returncode or lost else done.stdout.decode()


def formula(found: re.Match[str], context: Context) -> str:
    """The placeholder inside is for the filter to keep, if it cannot convert the formula."""
    kind = next((name for name in ("display", "inline", "environment", "square", "round") if found[name]), None)
    if kind is None:
        return '<span class="tex2jax_ignore">$</span>'
    tex, what = found[kind].strip(), msg("the formula {source}", source=found[0])
    if _TABLE.match(tex):
        table = _latex_as_html(tex) or context.missing(what, t("Show the table as a DataFrame or in Markdown."))
        return re.sub(
            r'(?s)<span class="math \w+">(.*?)</span>', lambda x: typeset(html.unescape(x[1]), context), table
        )
    tex = context.macros + re.sub(r"\\tag\*?\{([^{}]*)\}", r"\\qquad\\text{(\1)}", tex)
    if _DEFINITION.match(found[kind]) and all(map(_DEFINITION.match, found[kind].strip().splitlines())):
        context.macros = tex + "\n"
    style = "inline" if kind in ("inline", "round") else "display"
    return f'<span data-tex="{html.escape(tex)}" data-math="{style}">{context.placeholder(what)}</span>'


def typeset(text: str, context: Context) -> str:
    parts, end = [], 0
    for found in TYPESET.finditer(text):
        parts += [html.escape(text[end : found.start()]), formula(found, context)]
        end = found.end()
    return "".join(parts) + html.escape(text[end:])


def from_latex(source: str, context: Context) -> str:
    return f"<div class='tex2jax_ignore'>{typeset(source, context)}</div>"


class _Markdown(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        """Addresses are judged later."""
        return True


@cache
def _parser() -> MarkdownIt:
    return _Markdown("gfm-like2", {"linkify": False, "alerts": False})


def from_markdown(source: str, context: Context) -> str:
    """As in JupyterLab, formulas are set aside while the Markdown is read."""
    held: list[re.Match[str]] = []

    def hold(found: re.Match[str]) -> str:
        line = found.string[: found.start()].rpartition("\n")[2].lstrip()
        if found["code"] or found["escape"] or (line.startswith("|") and " | " in found[0]):
            return found[0]
        quoted = line.startswith(">") and _IN_MARKDOWN.fullmatch(re.sub(r"\n[ >]+", "\n", found[0]))
        held.append(quoted or found)
        return f"\ue000{len(held) - 1}\ue001"

    def restore(text: str, literal: bool) -> str:
        def one(mark: re.Match[str]) -> str:
            found = held[int(mark[1] or mark[2])]
            return html.escape(found[0]) if literal else formula(found, context)

        return _HELD.sub(one, text)

    page = _parser().render(_IN_MARKDOWN.sub(hold, source.replace("\r\n", "\n").replace("\ue000", "&#xe000;")))
    parts = re.split(r"(<code\b.*?</code>|<pre\b.*?</pre>|<[A-Za-z][^<>]*>)", page, flags=re.S)
    return "<div class='tex2jax_ignore'>" + "".join(restore(x, n % 2 == 1) for n, x in enumerate(parts))


def from_terminal(text: str) -> str:
    """A carriage return or a backspace moves back, and what follows overwrites."""
    lines = []
    for line in re.sub(r"\x1b\][^\x07\x1b]*(\x07|\x1b\\)", "", text).split("\n"):
        cells: list[str] = []
        at, colour = 0, ""
        for piece in re.findall(r"\x1b\[[0-9;?]*[A-Za-z]|[^\x00-\x07\x0b\x0c\x0e-\x1f]", line):
            if piece == "\r":
                at = 0
            elif piece == "\b":
                at = max(at - 1, 0)
                del cells[at : at + 1]
            elif len(piece) == 1:
                cells[at : at + 1], colour = [colour + piece], ""
                at += 1
            elif piece.endswith("m"):
                colour += piece
            elif piece.endswith("K"):
                cells[:] = [" "] * at if "2" in piece else cells[:at]
        lines.append(("".join(cells) + colour).expandtabs())
    shown = "\n".join(lines).rstrip()
    return f"<pre>\n{ansi2html(shown)}</pre>" if shown else ""
