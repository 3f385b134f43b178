"""The files of `reports/`: found, decoded, and joined as their includes say."""

import json
import posixpath
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..errors import refuse
from ..inputs.decoding import decode
from ..kit import KIT, Workspace, present
from ..language import t
from ..message import msg
from .pictures import PICTURES

CONSTRUCTS, SETTINGS = Path(__file__).with_name("constructs.lua"), "constructs.json"
DIALECT = "markdown-raw_tex"
"""No format is made with LaTeX, so what looks like its commands would only be dropped."""
FONT_SUFFIXES = (".ttf", ".otf")
_MARKDOWN, _STYLES = (".md", ".qmd"), (".css", ".html", ".typ", ".lua")
_INCLUDE = re.compile(r"""\{\{< *include +(?:"([^"]+)"|'([^']+)'|(\S+?)) *>\}\}\s*""")
_FRAME = re.compile(r"(?m)<!--\s*-->|^:::(?: \{\.(?:cover|contents)\})?\s*$|^" + _INCLUDE.pattern)
_VERBATIM = r"(?s:^ *(?P<fence>```+|~~~+).*?^ *(?P=fence))|(?P<ticks>`+)(?:(?!\n\n)[^`])+(?P=ticks)"
_PAGE_BREAK = r"(?<!\{)\{\{< *pagebreak *>\}\}"
_PATH = r"(?<![\w\\])(?:[A-Za-z]:|\\\\[\w.-]+)\\(?!\\)[^\s|`]*(?:(?: [^\s\\|`]+){1,4}\\[^\s|`]*)*"
_MEANT = re.compile(
    rf"{_VERBATIM}|(?P<comment>(?s:<!--.*?-->))|(?P<page>{_PAGE_BREAK})|(?P<path>{_PATH})", re.MULTILINE
)


def report_sources(workspace: Workspace) -> dict[str, bytes]:
    """`_quarto.yml`, the files in `reports/` and all below its `styles/`, with texts in UTF-8. A folder's own win."""
    paths = {"_quarto.yml": workspace.find("_quarto.yml")}
    for root in (KIT, workspace.root):
        folder = root / "reports"
        for path in sorted([*folder.glob("*"), *folder.glob("styles/**/*")]):
            wanted = path.suffix.lower() in (*_MARKDOWN, *_STYLES, *PICTURES, *FONT_SUFFIXES)
            if (wanted or path == folder / "reference.docx") and path.is_file() and not path.name.startswith("._"):
                paths[path.relative_to(root).as_posix()] = path
    return {
        name: decode(path, present(path), cure=msg("Save it as UTF-8."))[0].encode()
        if name.lower().endswith((*_MARKDOWN, *_STYLES, ".yml"))
        else present(path)
        for name, path in paths.items()
    }


@cache
def kit_sources() -> dict[str, bytes]:
    return report_sources(Workspace(KIT))


def authored(sources: Mapping[str, bytes]) -> list[str]:
    """The Markdown files that have more than comments and the kit's frame of includes, the included ones first.

    They are not told by comparison with the kit's, since in a checkout those are the ones that get edited.
    """
    own = [
        path for path in sources if path.lower().endswith(_MARKDOWN) and _FRAME.sub("", as_meant(sources[path])).strip()
    ]
    return sorted(own, key=lambda path: (path.endswith(".qmd"), path in kit_sources()))


def suspects(sources: Mapping[str, bytes]) -> dict[str, bytes]:
    """The texts that could make a render fail, each with a harmless stand-in."""
    lines = {path: as_meant(sources[path]).split("\n") for path in authored(sources)}
    bare = {path: "\n\n".join(filter(_INCLUDE.fullmatch, lines[path])).encode() for path in lines}
    styles = {path: kit_sources().get(path, b"") for path in sources if path.endswith((*_STYLES, ".yml"))}
    return bare | {path: content for path, content in styles.items() if content != sources[path]}


def as_meant(content: bytes) -> str:
    """With Windows paths escaped, page breaks marked and comments emptied, all on the lines where they were."""

    def written(found: re.Match[str]) -> str:
        if found["path"]:
            return re.sub(r"[\\$~]|(?<=\\)[_*]|_(?=\\)|(?<=-)-", r"\\\g<0>", found[0])
        if found["comment"]:
            return "<!-- " + "\n" * found[0].count("\n") + "-->"
        return "[]{.pagebreak}" if found["page"] else found[0]

    return _MEANT.sub(written, re.sub(r"\r\n?", "\n", content.decode("utf-8-sig")))


def filter_settings(quarto: bool, checking: bool = False) -> bytes:
    words = {"tbl": t("Table"), "fig": t("Figure"), "sec": t("Section"), "quoted": t("“{title}”", title="{title}")}
    words |= {"note": t("Note"), "tip": t("Tip"), "warning": t("Warning")}
    words |= {"caution": t("Caution"), "important": t("Important")}
    return json.dumps({"words": words, "dialect": DIALECT, "quarto": quarto, "checking": checking}).encode()


class Line(NamedTuple):
    source: str
    number: int
    text: str


def expanded(name: str, read: Callable[[str], bytes | None], within: tuple[Line, ...] = ()) -> Iterator[Line]:
    """Quarto's `include`: paths are relative to the main document, however deep the include."""
    content = read(name)
    if content is None or name in [line.source for line in within]:
        where = within[-1] if within else Line(name, 1, "")
        text = t("{name} is missing, or includes itself. Put the file in reports/, or remove this line.", name=name)
        raise refuse(where.source, text, t("line {line}", line=where.number))
    for number, text in enumerate(content.decode().split("\n"), 1):
        line = Line(name, number, f"{text}\n")
        if found := _INCLUDE.fullmatch(text):
            yield line._replace(text="\n")
            yield from expanded(posixpath.normpath(f"reports/{found[found.lastindex or 0]}"), read, (*within, line))
            yield line._replace(text="\n")
        else:
            yield line
