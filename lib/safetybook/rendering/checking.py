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
from .engines import WRITERS, Renderer
from .pictures import usable
from .programs import call
from .sources import CONSTRUCTS, DIALECT, SETTINGS, Line, as_meant, authored, expanded, filter_settings, kit_sources

_SHORTCODE = re.compile(r"\{\{<\s*(\w*)")
_PLACES = {"include": "Put it on a line of its own, with no indent.", "pagebreak": "Take it out of the code."}


def _problem(line: Line, text: str) -> Problem:
    return Problem(line.source, text, f"line {line.number}")


def _shortcodes(lines: Sequence[Line]) -> Iterator[Problem]:
    for line in lines:
        for name in _SHORTCODE.findall(line.text):
            cure = _PLACES.get(name, "Write out what it stands for, or render with Quarto.")
            yield _problem(line, f"the built-in renderer does not know the shortcode {{{{< {name} >}}}} here. {cure}")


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
            yield _problem(line, "this block is not closed, and would take in all that follows. End it with :::.")
    written = authored(sources)
    own = [line for line in lines if line.source in written]
    templates = b"".join(sources[path] for path in sources if path.endswith((".html", ".typ"))).decode()
    for fault in faults:
        text = unquote(fault["text"])
        line = _line_of(text, own)
        path = posixpath.normpath(f"reports/{text}")
        if "what" in fault:
            yield _problem(line, fault["what"])
        elif "variable" in fault:
            if not re.search(rf"\$\{{?(if\(|for\()?{fault['variable']}\b", templates):
                yield _problem(line, f"no page template prints this {fault['variable']}. Write it in the text instead.")
        elif path in sources:
            usable(path, sources[path])
        elif not re.match(r"figures/|data:|https?:|/", text):
            yield _problem(line, f"the picture {text} is missing. Put it in reports/, as PNG, JPEG or SVG.")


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
                    problems.append(Problem(" or ".join(dict.fromkeys(suspects)), str(error)))
    if problems:
        raise InputError(problems)
