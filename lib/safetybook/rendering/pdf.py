"""Typst's source to a PDF, which claims each standard that it meets and no other."""

import json
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import RunError
from ..language import t
from .programs import call

TYPESET = Path(__file__).with_name("typeset.py")
UA = "ua-1"
ACCESSIBLE = {"a-1b": "a-1a", "a-2b": "a-2a", "a-2u": "a-2a", "a-3b": "a-3a", "a-3u": "a-3a"}
"""The level of PDF/A that a tagged file reaches if all its pictures and formulas have alternative text."""


class _Fault(NamedTuple):
    message: str
    source: str
    """What Typst underlines."""


def _typeset(options: Mapping[str, Any]) -> _Fault | None:
    if not (said := call([sys.executable, "-P", str(TYPESET)], text=json.dumps(options))):
        return None
    message, diagnostic = json.loads(said)
    found = re.search(r"\d │ (.*)\n *│ ( *)(\^+)", diagnostic)
    return _Fault(message, found[1][len(found[2]) :][: len(found[3])] if found else "")


def _why(fault: _Fault, folder: Path) -> str:
    """In the terms of what the author wrote, where the fault is a usual one."""
    if "alt text" in fault.message and (picture := re.match(r'image\("([^"]+)', fault.source)):
        cells = (json.loads(path.read_bytes()) for path in sorted(folder.glob("figures/*.json")))
        if place := next((cell["place"] for cell in cells if picture[1] in cell["html"]), None):
            return t("a picture in {place} has no alternative text. Give it one.", place=place)
        return t("the picture {name} has no alternative text. Give it one, with fig-alt.", name=picture[1])
    if "skipped from heading" in fault.message:
        title = fault.source.lstrip("= ").replace("\\", "")
        return t("the heading “{title}” skips a level. Put it one level below the heading before it.", title=title)
    if "first heading" in fault.message:
        return t("its first heading is not of the first level. Bring reports/styles/styles.lua up to date.")
    return t("Typst says “{message}”. Look for the cause in what was edited in reports/.", message=fault.message)


def write_pdf(source: Path, settings: Mapping[str, Any], epoch: int, tagged: bool, by_quarto: bool) -> list[str]:
    """Returns a warning if a tagged file cannot claim PDF/UA.

    Quarto's Typst takes one standard at a time, so the PDF that Quarto wrote is replaced by one that claims more.
    """
    project, given = source.parents[1], settings.get("pdf-standard") or []
    asked = list(map(str, given if isinstance(given, list) else [given]))
    plain, tagged = [name for name in asked if name != UA], tagged or UA in asked
    accessible = [ACCESSIBLE.get(name, name) for name in plain]
    options = {
        "input": str(source),
        "output": str(source.with_suffix(".pdf")),
        "root": str(project),
        "font_paths": [str(project / path) for path in settings.get("font-paths", [])],
        "ignore_system_fonts": not by_quarto,
        "timestamp": epoch,
        "pdf_tags": tagged,
    }
    warnings: list[str] = []
    for standards in [[*accessible, UA], accessible] if tagged else []:
        if not (fault := _typeset(options | {"pdf_standards": standards})):
            return warnings
        name, why = source.with_suffix(".qmd").name, _why(fault, source.parent)
        warnings = warnings or [t("Warning: the PDF of {name} does not claim PDF/UA: {why}", name=name, why=why)]
    if not by_quarto and (fault := _typeset(options | {"pdf_standards": plain})):
        raise RunError(t("{program} could not render the report:", program="Typst") + f"\n{fault.message}")
    return warnings
