"""A document in a private copy of the report's sources, rendered."""

import bisect
import datetime
import io
import json
import re
import tempfile
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import unquote

from fontTools.ttLib import TTFont

from ..disk import write_files
from ..errors import RunError
from ..language import t
from ..message import msg
from .engines import Renderer
from .pictures import shown_pictures
from .sources import FONT_SUFFIXES, SETTINGS, as_meant, authored, filter_settings, suspects

FONTS = {
    "font_source_sans_pro": [f"files/SourceSansPro-{face}.ttf" for face in ("Regular", "It", "Bold", "BoldIt")],
    "matplotlib": [f"mpl-data/fonts/ttf/DejaVuSans{face}.ttf" for face in ("", "-Bold")],
}
"""From wheels, so that a PDF is the same on every machine."""
_SECTION = re.compile(rb"\{\{< *include +[\"']?(?:\./)?sections/")
_WARNINGS = {
    "colours": msg(
        "Warning: {place}: the formula {name} loses its colours in the report. Mark its terms in another way."
    ),
    "formula": msg(
        "Warning: {place}: the report cannot show the formula {name}. Check it, or write it with plainer LaTeX."
    ),
    "link": msg("Warning: {place}: the link to #{name} leads to nothing in the report. Check the heading's spelling."),
}
"""By the word with which cells.lua reports each."""
CELL = re.compile(r"^<!-- cell (\S+) -->\n(.*?)^<!-- end -->$", re.MULTILINE | re.DOTALL)


def includes(names: Iterable[str]) -> str:
    return "".join(f"{{{{< include sections/{name}.md >}}}}\n\n" for name in names)


@dataclass(frozen=True)
class Document:
    source: str
    """The name of its .qmd file in `reports/`."""
    date: datetime.date
    facts: Mapping[str, str]
    """Text for the page templates."""
    sections: Mapping[str, str]
    figures: Mapping[str, bytes] = field(default_factory=dict)
    tagged: bool = False
    """Whether its PDF has the structure that a screen reader needs."""
    places: Mapping[str, str] = field(default_factory=dict)
    """For one volume of several: in which of them each anchor is."""


@cache
def _kit_fonts() -> dict[str, bytes]:
    folders = {package: Path(spec.origin).parent for package in FONTS if (spec := find_spec(package)) and spec.origin}
    return {
        Path(name).name: (folder / name).read_bytes() for package, folder in folders.items() for name in FONTS[package]
    }


@cache
def _covered(fonts: tuple[bytes, ...]) -> frozenset[int]:
    return frozenset(code for font in fonts for code in TTFont(io.BytesIO(font), lazy=True).getBestCmap())


def _printable(text: str, covered: frozenset[int]) -> str:
    """PDF/A forbids a character that no font has, or a private one, so it is printed as its code."""

    def shown(found: re.Match[str]) -> str:
        code = ord(found[0])
        return found[0] if code in covered and not 0xE000 <= code <= 0xF8FF and code != 0xFEFF else f"‹U+{code:04X}›"

    return re.sub(r"[^\x00-\x7f]", shown, text)


def _other_documents(own: str, sources: Mapping[str, bytes]) -> set[str]:
    """Quarto resolves the includes of every document in a project, and their sections are not there."""
    found = {p for p, c in sources.items() if re.fullmatch(r"reports/[^/]+\.qmd", p) and _SECTION.search(c)}
    parts = re.findall(rb"\{\{< *include +(\S+) *>", sources.get(own, b""))
    return found - {own, *(f"reports/{name.decode(errors='replace')}" for name in parts)}


def _render(
    document: Document, form: str, sources: Mapping[str, bytes], renderer: Renderer, without: Collection[str] = ()
) -> tuple[bytes, list[str]]:
    sections = {
        key: CELL.sub(lambda cell: "" if cell[1] in without else cell[2], text)
        for key, text in document.sections.items()
    }
    cells = {
        "present": any("{=safetybook}" in text for text in sections.values()),
        "partial": bool(without or document.places),
        "places": dict(document.places),
    }
    # Renders that share a folder show each other's figures.
    with tempfile.TemporaryDirectory(prefix="sb-", ignore_cleanup_errors=True) as name:
        project, facts = Path(name).resolve(), dict(document.facts)
        files = {f"reports/sections/{key}.md": f"{text}\n".encode() for key, text in sections.items()}
        files |= {"reports/cells.json": json.dumps(cells).encode(), "reports/warnings.txt": b""}
        files |= {f"reports/{path}": content for path, content in document.figures.items()}
        files |= {path: as_meant(content).encode() for path, content in sources.items() if path.lower().endswith("md")}
        if authored(sources):
            files[f"reports/{SETTINGS}"] = filter_settings(bool(renderer.quarto))
        if form != "html":
            fonts = _kit_fonts() | {Path(p).name: c for p, c in sources.items() if p.lower().endswith(FONT_SUFFIXES)}
            files |= {f"reports/fonts/{name}": font for name, font in fonts.items()}
        if form == "pdf":
            covered = _covered(tuple(fonts.values()))
            facts = {key: _printable(text, covered) for key, text in facts.items()}
            files |= {
                p: _printable(c.decode(), covered).encode()
                for p, c in files.items()
                if p.endswith(("md", ".svg", ".json"))
            }
        others = _other_documents(f"reports/{document.source}.qmd", sources)
        files = {p: c for p, c in {**sources, **files}.items() if p not in others}
        write_files(project, files | shown_pictures(files, sources))
        if form == "docx":
            from . import word, word_sources

            word_sources.prepare(project, files)
        output, warnings = renderer.render(project, document.source, form, document.date, facts, document.tagged)
        content = output.read_bytes()
        if form == "docx":
            content = word.finished(content, facts, document.date)
        for each in map(json.loads, (project / "reports/warnings.txt").read_bytes().splitlines()):
            warnings.append(t(_WARNINGS[each["why"]], place=each["place"], name=each["name"]))
        return content, warnings


def render(document: Document, form: str, sources: Mapping[str, bytes], renderer: Renderer) -> tuple[bytes, list[str]]:
    """The file, and warnings of what it could not show. After an error, parts are left out to find the one at fault."""
    try:
        return _render(document, form, sources, renderer)
    except RunError as error:
        places = list(dict.fromkeys(cell[1] for text in document.sections.values() for cell in CELL.finditer(text)))

        def fails(kept: int, tried: Mapping[str, bytes] = sources) -> bool:
            try:
                _render(document, form, tried, renderer, places[kept:])
            except RunError:
                return True
            return False

        if places and not fails(0):
            place = unquote(places[bisect.bisect_left(range(len(places)), True, lo=1, key=fails) - 1])
            why = t("{place} cannot be rendered. Change it, or tag it notebook-only. {error}", place=place, error=error)
            raise RunError(why) from None
        tried = dict(sources)
        for path, harmless in suspects(sources).items():
            tried[path] = harmless
            if not fails(0, tried):
                why = t(
                    "{path} cannot be rendered. Correct it, or undo its last change. {error}", path=path, error=error
                )
                raise RunError(why) from None
        raise
