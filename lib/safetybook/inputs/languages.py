"""A language catalogue: a TOML file of English sentences and their translations."""

import hashlib
import tomllib
from collections.abc import Mapping
from pathlib import Path
from string import Formatter

from ..errors import InputError, Problem
from ..kit import KIT, Workspace
from ..language import ENGLISH, Language
from .files import InputFile
from .settings import Section
from .sources import Sources

RELEASED = Path(__file__).with_name("released_translations.txt")
"""The `_mark` of each entry in the catalogues of this release and earlier ones."""


def _mark(english: str, text: str) -> str:
    return hashlib.sha256(f"{english}\0{text}".encode()).hexdigest()[:10]


def _fields(template: str) -> set[tuple[str, str | None, str | None]] | None:
    """None if the braces do not pair up."""
    try:
        return {(name, spec, how) for _, name, spec, how in Formatter().parse(template) if name is not None}
    except ValueError:
        return None


def read_language(cycle: Section, available: Mapping[str, Path], sources: Sources) -> Language:
    code = cycle.choice("language", dict.fromkeys(["en", *available])) or "en"
    if code not in available:
        return ENGLISH
    try:
        top = Section.parse(sources.param("languages", available[code]), cycle.problems)
    except InputError as error:
        cycle.problems.extend(error.problems)
        return ENGLISH
    top.allow("decimal", "thousands", "date", "messages")
    decimal, thousands = top.choice("decimal", (".", ","), required=True) or ".", top.text("thousands") or ""
    if decimal == thousands:
        top.problem("thousands", "this must differ from the decimal mark.")
    date = top.text("date") or ENGLISH.date_format
    if _fields(date) != _fields(ENGLISH.date_format):
        top.problem("date", "write it with {day}, {month} and {year}.")
    messages = top.section("messages")
    translations = {english: text for english in messages.values if (text := messages.text(english))}
    for english, text in translations.items():
        if _fields(english) != _fields(text):
            messages.problem(english, "the translation must have the same {names in braces} as the English.")
    # A working folder's copy may be older than the kit, whose catalogue then has the newer sentences.
    if (shipped := KIT / "params/languages" / available[code].name).is_file() and shipped != available[code]:
        present = tomllib.loads(shipped.read_text(encoding="utf-8"))["messages"]
        # An entry that nobody has edited yields to the kit's, except in a run folder.
        released = set() if sources.within else set(RELEASED.read_text(encoding="utf-8").split())
        edited = {english: text for english, text in translations.items() if _mark(english, text) not in released}
        translations = translations | present | edited
    return Language(code, decimal, thousands, date, translations)


def load_language(code: str) -> Language:
    """A language by its code alone, as a cycle file in the current folder would find it."""
    problems: list[Problem] = []
    here = Path.cwd() / "cycle.toml"
    available = Workspace.around(here).params(here, "languages")
    language = read_language(
        Section(InputFile(Path("--language"), b""), {"language": code}, problems), available, Sources()
    )
    if problems:
        raise InputError(problems)
    return language
