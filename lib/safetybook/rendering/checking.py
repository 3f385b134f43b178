"""Faults in the report's sources, found before any notebook runs."""

import json
import posixpath
import re
import tempfile
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from urllib.parse import unquote

from ..errors import InputError, Problem, RunError
from ..kit import pandoc
from ..language import t
from ..message import msg
from .engines import WRITERS, Renderer
from .pictures import usable
from .programs import call
from .sources import CONSTRUCTS, DIALECT, SETTINGS, Line, as_meant, authored, expanded, filter_settings, kit_sources

_SHORTCODE = re.compile(r"\{\{<\s*(\w*)")
_PLACES = {"include": msg("Put it on a line of its own, with no indent."), "pagebreak": msg("Take it out of the code.")}
_FAULTS = {
    "foreign": msg("the built-in renderer does not know {name}. Remove it, or render with Quarto."),
    "class": msg("the built-in renderer does not know the class {name}. Remove it, or render with Quarto."),
    "setting": msg("the built-in renderer does not know the setting {name}. Remove it, or render with Quarto."),
    "code": msg("the built-in renderer does not know a code cell. Put the code in a notebook."),
    "condition": msg("{name} is no condition. Write when-format or unless-format."),
    "format": msg("{name} is no format. Write html, pdf or docx."),
    "break": msg("a page break cannot stand here. Put it between two paragraphs, outside any box."),
    "twice": msg("the label {name} is used twice. Give each its own."),
    "reference": msg(
        "@{name} refers to nothing that this document shows. Label a table's caption, a picture or a heading "
        "{{#{name}}}, or correct the spelling."
    ),
    "citation": msg("{name} is a citation, with no list of references. Write it out, or use a footnote."),
    "unclosed": msg("a {name} is not closed. Close it in the same paragraph."),
    "misspelt": msg(".{name} is misspelt, or is not on a ::: block or a [span]. Correct it."),
    "unconditional": msg("{name} needs .content-hidden or .content-visible, on a ::: block or a [span]."),
    "html": msg(
        "only the HTML would show this <{name}>. Write it in Markdown, or put it in "
        '::: {{.content-visible when-format="html"}}.'
    ),
    "mark": msg("{name} would be printed as it stands. Check the brackets, and leave a blank line before a block."),
}
"""By the word with which constructs.lua reports each."""


def _problem(line: Line, text: str) -> Problem:
    return Problem(line.source, text, t("line {line}", line=line.number))


def _shortcodes(lines: Sequence[Line]) -> Iterator[Problem]:
    for line in lines:
        for name in _SHORTCODE.findall(line.text):
            cure = _PLACES.get(name, t("Write out what it stands for, or render with Quarto."))
            yield _problem(
                line,
                t(
                    "the built-in renderer does not know the shortcode {{{{< {name} >}}}} here. {cure}",
                    name=name,
                    cure=cure,
                ),
            )


def _line_of(text: str, lines: Sequence[Line]) -> Line:
    """Pandoc keeps no line numbers, so this is the first line that has the text. A bare word is sought among marks."""
    whole = re.compile(re.escape(text) + r"(?![\w-])" * text[-1:].isalnum(), re.IGNORECASE)
    found = [line for line in lines if whole.search(unquote(line.text))]
    marked = [line for line in found if text[:1].isalnum() and re.search(r"\{|:::|!\[", line.text)]
    return (marked or found or lines)[0]


def _filtered(lines: Sequence[Line], form: str, sources: Mapping[str, bytes], quarto: bool) -> Iterator[Problem]:
    with tempfile.TemporaryDirectory(prefix="sb-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / SETTINGS).write_bytes(filter_settings(quarto, checking=True))
        options = [f"--from={DIALECT}", f"--to={WRITERS[form]}", f"--lua-filter={CONSTRUCTS}", "--log=log.json"]
        call([pandoc(), *options, "--output=nothing"], folder, "".join(line.text for line in lines))
        faults, log = (json.loads((folder / x).read_text(encoding="utf-8")) for x in ("faults.json", "log.json"))
    for entry in log:
        if entry["type"] == "UnclosedDiv":
            line = lines[entry["openpos"]["line"] - 1]
            yield _problem(line, t("this block is not closed, and would take in all that follows. End it with :::."))
    written = authored(sources)
    own = [line for line in lines if line.source in written]
    templates = b"".join(sources[path] for path in sources if path.endswith((".html", ".typ"))).decode()
    for fault in faults:
        text = unquote(fault["text"])
        line = _line_of(text, own)
        path = posixpath.normpath(f"reports/{text}")
        if fault["why"] in _FAULTS:
            yield _problem(line, t(_FAULTS[fault["why"]], name=fault["name"]))
        elif fault["why"] == "variable":
            if not re.search(rf"\$\{{?(if\(|for\()?{fault['name']}\b", templates):
                yield _problem(
                    line, t("no page template prints this {name}. Write it in the text instead.", name=fault["name"])
                )
        elif path in sources:
            usable(path, sources[path])
        elif not re.match(r"figures/|data:|https?:|/", text):
            yield _problem(
                line, t("the picture {text} is missing. Put it in reports/, as PNG, JPEG or SVG.", text=text)
            )


def check_sources(sources: Mapping[str, bytes], renderer: Renderer, formats: Collection[str]) -> None:
    """Each document that holds a working folder's own text is read as it will be, but for the run's sections."""
    own = authored(sources)
    problems: list[Problem] = []
    for path in sources.keys() & {"reports/logo.svg", "reports/logo.png", "reports/logo.jpg"}:
        usable(path, sources[path])

    def read(name: str) -> bytes | None:
        if name.startswith("reports/sections/"):
            return b""
        return as_meant(sources[name]).encode() if name in sources else None

    for name in (name for name in kit_sources() if name.endswith(".qmd")):
        lines = list(expanded(name, read))
        if suspects := [line.source for line in lines if line.source in own]:
            problems += [] if renderer.quarto else _shortcodes(lines)
            for form in sorted(formats):
                try:
                    problems += _filtered(lines, form, sources, bool(renderer.quarto))
                except RunError as error:
                    problems.append(Problem(f" {t('or')} ".join(dict.fromkeys(suspects)), str(error)))
    if problems:
        raise InputError(problems)
