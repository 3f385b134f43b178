"""A language catalogue: a TOML file of English sentences and their translations."""

import hashlib
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from string import Formatter

from ..errors import InputError, Problem
from ..kit import KIT, Workspace
from ..language import ENGLISH, Language, t
from . import limits
from .files import InputFile, read_file
from .settings import Section
from .sources import Sources

RELEASED = Path(__file__).with_name("released_translations.txt")
"""The `_mark` of each entry in the catalogues of this release and earlier ones."""
_STATED = re.compile(rb"(?m)^[^\w#\n]*language[^\w#\n]+([\w-]+)")
"""It finds the language in a file that is not valid TOML, or not UTF-8."""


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
        top.problem("thousands", t("this must differ from the decimal mark."))
    date = top.text("date") or ENGLISH.date_format
    if _fields(date) != _fields(ENGLISH.date_format):
        top.problem("date", t("write it with {{day}}, {{month}} and {{year}}."))
    messages = top.section("messages")
    translations = {english: text for english in messages.values if (text := messages.text(english))}
    for english, text in translations.items():
        if _fields(english) != _fields(text):
            messages.problem(english, t("the translation must have the same names in braces as the English."))
    # A working folder's copy may be older than the kit, whose catalogue then has the newer sentences.
    if (shipped := KIT / "params/languages" / available[code].name).is_file() and shipped != available[code]:
        present = tomllib.loads(shipped.read_text(encoding="utf-8"))["messages"]
        # An entry that nobody has edited yields to the kit's, except in a run folder.
        released = set() if sources.within else set(RELEASED.read_text(encoding="utf-8").split())
        edited = {english: text for english, text in translations.items() if _mark(english, text) not in released}
        translations = translations | present | edited
    return Language(code, decimal, thousands, date, translations)


def _by_code(code: str, available: Mapping[str, Path]) -> Language:
    problems: list[Problem] = []
    given = Section(InputFile(Path("--language"), b""), {"language": code}, problems)
    language = read_language(given, available, Sources())
    if problems:
        raise InputError(problems)
    return language


def load_language(code: str) -> Language:
    """A language by its code alone, as a cycle file in the current folder would find it."""
    here = Path.cwd() / "cycle.toml"
    return _by_code(code, Workspace.around(here).params(here, "languages"))


def language_of(path: Path) -> Language:
    """In which to tell of a cycle file or a run folder, even of one that is at fault. It never refuses.

    A run's own catalogue is not used, or a forged one could word the outcome of `verify`.
    """
    with suppress(InputError, OSError):
        cycle = next(filter(Path.is_file, (path, path / "inputs/cycle.toml", path / "cycle.toml")), None)
        content = read_file(cycle, limits.SETTINGS_BYTES).content if cycle else b""
        if stated := _STATED.search(content.replace(b"\x00", b"")):
            own = Workspace.around(path).params(path, "languages") if cycle == path else {}
            for available in (own, Workspace(KIT).params(KIT / "cycle.toml", "languages")):
                with suppress(InputError):
                    return _by_code(stated[1].decode(), available)
    return ENGLISH
