"""Typed access to a TOML file that notes every fault instead of stopping at the first."""

import datetime
import re
import tomllib
from collections.abc import Collection, Iterable
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from typing import Any

from ..errors import Problem, refuse
from ..language import say, t
from ..message import Message, msg
from . import limits
from .decoding import decode
from .files import InputFile

YEARS = range(1900, 2201)
_TOML_FAULTS = (
    *(msg("Invalid value"), msg("Invalid statement"), msg("Invalid date or datetime"), msg("Invalid hex value")),
    *(msg("Cannot overwrite a value"), msg("Cannot declare"), msg("Illegal character"), msg("Unterminated string")),
    *(msg("Unclosed array"), msg("Unclosed inline table"), msg("Unescaped '\\' in a string")),
    *(msg("Expected '=' after a key in a key/value pair"), msg("Expected ']' at the end of a table declaration")),
    *(msg("Expected newline or end of document after a statement"), msg("Invalid initial character for a key part")),
    msg("at end of document"),
)
"""The words of tomllib's usual complaints, so that they can be translated."""


def closest(word: str, known: Iterable[str], likeness: float = 0.75) -> str | None:
    options = {option.casefold(): option for option in known}
    close = get_close_matches(word.casefold(), options, n=1, cutoff=likeness)
    return options[close[0]] if close else None


def suggest(word: str, known: Iterable[str]) -> str:
    """The cure for a word that is not one of those known."""
    options = list(known)
    if close := closest(word, options):
        return t("Did you mean '{close}'?", close=close)
    if len(options) > 30:
        return t("Use one of: {options}, …", options=tuple(options[:30]))
    return t("Use one of: {options}.", options=tuple(options))


def toml_text(file: InputFile) -> str:
    limits.require_within(file.path, "MB", len(file.content), limits.SETTINGS_BYTES, limits.MB)
    return decode(file.path, file.content, cure=msg("Save it as UTF-8."))[0]


def _toml_fault(said: str) -> str:
    for fault in _TOML_FAULTS:
        said = said.replace(fault.template, say(fault))
    return re.sub(r"at line (\d+), column (\d+)", lambda at: t("at line {line}, column {n}", line=at[1], n=at[2]), said)


class Section:
    """One TOML table. Each getter returns None, and notes a problem, for a value that will not do."""

    def __init__(self, file: InputFile, values: dict[str, Any], problems: list[Problem], name: str = ""):
        self.file, self.values, self.problems, self.name = file, values, problems, name

    @classmethod
    def parse(cls, file: InputFile, problems: list[Problem]) -> "Section":
        try:
            return cls(file, tomllib.loads(toml_text(file), parse_float=Decimal), problems)
        except tomllib.TOMLDecodeError as error:
            text = t(
                'this is not valid TOML: {fault}. Text needs straight "quotes", a path needs / rather than \\, and a '
                "key may appear once.",
                fault=_toml_fault(str(error)),
            )
            raise refuse(file.path, text) from None

    def _full(self, key: str) -> str:
        return f"{self.name}.{key}" if self.name else key

    def problem(self, key: str, text: str) -> None:
        pattern = re.compile(rf"\s*(\[+[\w.]*\b)?{re.escape(key)}\s*[=\]]")
        lines = [n for n, line in enumerate(toml_text(self.file).splitlines(), 1) if pattern.match(line)]
        place = t("key {key}", key=self._full(key))
        if len(lines) == 1 and key in self.values:
            place = t("line {line}, key {key}", line=lines[0], key=self._full(key))
        self.problems.append(Problem(str(self.file.path), text, place))

    def allow(self, *keys: str) -> None:
        for key in self.values:
            if key not in keys:
                self.problem(key, t("unknown key. {cure}", cure=suggest(key, keys)))

    def _get(self, key: str, kinds: tuple[type, ...], wanted: Message, required: bool) -> Any:
        if key not in self.values:
            if required:
                self.problem(key, t("this key is missing. Add it, as {wanted}.", wanted=wanted))
        elif type(self.values[key]) in kinds:
            return self.values[key]
        else:
            self.problem(key, t("'{value}' will not do. Write {wanted}.", value=str(self.values[key]), wanted=wanted))
        return None

    def text(self, key: str, required: bool = False) -> str | None:
        value: str | None = self._get(key, (str,), msg('text in "quotes"'), required)
        if value is not None and required and not value.strip():
            self.problem(key, t("this is empty. Fill it in."))
            return None
        return value

    def choice(self, key: str, options: Collection[str], required: bool = False) -> str | None:
        value = self.text(key, required)
        if value is None or value in options:
            return value
        self.problem(key, t("'{value}' is not known. {cure}", value=value, cure=suggest(value, options)))
        return None

    def whole(self, key: str, within: range, required: bool = False) -> int | None:
        wanted = msg("a whole number from {least} to {most}", least=within[0], most=within[-1])
        value: int | None = self._get(key, (int,), wanted, required)
        if value is None or value in within:
            return value
        self.problem(key, t("{value} will not do. Write {wanted}.", value=value, wanted=wanted))
        return None

    def number(self, key: str, required: bool = False) -> Fraction | None:
        value = self._get(key, (int, Decimal), msg("a number such as 0.5"), required)
        if value is None:
            return None
        if Decimal(value).is_finite() and Decimal("1e-30") < value < Decimal("1e30"):
            return Fraction(value)
        self.problem(key, t("{value} will not do. Write a number above zero.", value=value))
        return None

    def flag(self, key: str) -> bool:
        return bool(self._get(key, (bool,), msg("true or false"), False))

    def date(self, key: str) -> datetime.date | None:
        wanted = msg("a date such as 2027-03-31, unquoted")
        value: datetime.date | None = self._get(key, (datetime.date,), wanted, False)
        return value

    def texts(self, key: str) -> tuple[str, ...]:
        value = self._get(key, (str, list), msg('a list of texts, such as ["a", "b"]'), False)
        items = [value] if isinstance(value, str) else value or []
        if all(isinstance(item, str) for item in items):
            return tuple(items)
        self.problem(key, t('each item must be text in "quotes".'))
        return ()

    def years(self, key: str) -> tuple[int, ...]:
        wanted = msg("a list of years in rising order, such as [2027, 2028]")
        value = self._get(key, (list,), wanted, True)
        if value is None:
            return ()
        if value and all(type(year) is int and year in YEARS for year in value) and value == sorted(set(value)):
            return tuple(value)
        text = t("{value} will not do. Write {wanted}; the last is the one reported on.", value=value, wanted=wanted)
        self.problem(key, text)
        return ()

    def child(self, key: str, values: dict[str, Any]) -> "Section":
        return Section(self.file, values, self.problems, self._full(key))

    def section(self, key: str, required: bool = False) -> "Section":
        values = self._get(key, (dict,), msg("a table, [{key}]", key=self._full(key)), required)
        # Keys missing from a table that is itself at fault are not worth a line each.
        return Section(self.file, values or {}, [] if values is None else self.problems, self._full(key))

    def sections(self, key: str, required: bool = False) -> list["Section"]:
        wanted = msg("one or more tables, each headed [[{key}]]", key=self._full(key))
        items = self._get(key, (list,), wanted, required)
        if items is not None and (not all(isinstance(item, dict) for item in items) or (required and not items)):
            self.problem(key, t("this will not do. Write {wanted}.", wanted=wanted))
            return []
        return [
            Section(self.file, item, self.problems, f"{self._full(key)}[{number}]")
            for number, item in enumerate(items or [], 1)
        ]
