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
from . import limits
from .decoding import decode
from .files import InputFile

YEARS = range(1900, 2201)


def closest(word: str, known: Iterable[str], likeness: float = 0.75) -> str | None:
    options = {option.casefold(): option for option in known}
    close = get_close_matches(word.casefold(), options, n=1, cutoff=likeness)
    return options[close[0]] if close else None


def suggest(word: str, known: Iterable[str]) -> str:
    """The cure for a word that is not one of those known."""
    options = list(known)
    if close := closest(word, options):
        return f"Did you mean '{close}'?"
    return f"Use one of: {', '.join(options[:30])}{', …' if len(options) > 30 else '.'}"


def toml_text(file: InputFile) -> str:
    limits.require_within(file.path, "MB", len(file.content), limits.SETTINGS_BYTES, limits.MB)
    return decode(file.path, file.content, cure="Save it as UTF-8.")[0]


class Section:
    """One TOML table. Each getter returns None, and notes a problem, for a value that will not do."""

    def __init__(self, file: InputFile, values: dict[str, Any], problems: list[Problem], name: str = ""):
        self.file, self.values, self.problems, self.name = file, values, problems, name

    @classmethod
    def parse(cls, file: InputFile, problems: list[Problem]) -> "Section":
        try:
            return cls(file, tomllib.loads(toml_text(file), parse_float=Decimal), problems)
        except tomllib.TOMLDecodeError as error:
            cure = 'Text needs straight "quotes", a path needs / rather than \\, and a key may appear once.'
            raise refuse(file.path, f"this is not valid TOML: {error}. {cure}") from None

    def _full(self, key: str) -> str:
        return f"{self.name}.{key}" if self.name else key

    def problem(self, key: str, text: str) -> None:
        pattern = re.compile(rf"\s*(\[+[\w.]*\b)?{re.escape(key)}\s*[=\]]")
        lines = [n for n, line in enumerate(toml_text(self.file).splitlines(), 1) if pattern.match(line)]
        line = f"line {lines[0]}, " if len(lines) == 1 and key in self.values else ""
        self.problems.append(Problem(str(self.file.path), text, f"{line}key {self._full(key)}"))

    def allow(self, *keys: str) -> None:
        for key in self.values:
            if key not in keys:
                self.problem(key, f"unknown key. {suggest(key, keys)}")

    def _get(self, key: str, kinds: tuple[type, ...], wanted: str, required: bool) -> Any:
        if key not in self.values:
            if required:
                self.problem(key, f"this key is missing. Add it, as {wanted}.")
        elif type(self.values[key]) in kinds:
            return self.values[key]
        else:
            self.problem(key, f"'{self.values[key]}' will not do. Write {wanted}.")
        return None

    def text(self, key: str, required: bool = False) -> str | None:
        value: str | None = self._get(key, (str,), 'text in "quotes"', required)
        if value is not None and required and not value.strip():
            self.problem(key, "this is empty. Fill it in.")
            return None
        return value

    def choice(self, key: str, options: Collection[str], required: bool = False) -> str | None:
        value = self.text(key, required)
        if value is None or value in options:
            return value
        self.problem(key, f"'{value}' is not known. {suggest(value, options)}")
        return None

    def whole(self, key: str, within: range, required: bool = False) -> int | None:
        wanted = f"a whole number from {within[0]} to {within[-1]}"
        value: int | None = self._get(key, (int,), wanted, required)
        if value is None or value in within:
            return value
        self.problem(key, f"{value} will not do. Write {wanted}.")
        return None

    def number(self, key: str, required: bool = False) -> Fraction | None:
        value = self._get(key, (int, Decimal), "a number such as 0.5", required)
        if value is None:
            return None
        if Decimal(value).is_finite() and Decimal("1e-30") < value < Decimal("1e30"):
            return Fraction(value)
        self.problem(key, f"{value} will not do. Write a number above zero.")
        return None

    def flag(self, key: str) -> bool:
        return bool(self._get(key, (bool,), "true or false", False))

    def date(self, key: str) -> datetime.date | None:
        value: datetime.date | None = self._get(key, (datetime.date,), "a date such as 2027-03-31, unquoted", False)
        return value

    def texts(self, key: str) -> tuple[str, ...]:
        value = self._get(key, (str, list), 'a list of texts, such as ["a", "b"]', False)
        items = [value] if isinstance(value, str) else value or []
        if all(isinstance(item, str) for item in items):
            return tuple(items)
        self.problem(key, 'each item must be text in "quotes".')
        return ()

    def years(self, key: str) -> tuple[int, ...]:
        wanted = "a list of years in rising order, such as [2027, 2028]"
        value = self._get(key, (list,), wanted, True)
        if value is None:
            return ()
        if value and all(type(year) is int and year in YEARS for year in value) and value == sorted(set(value)):
            return tuple(value)
        self.problem(key, f"{value} will not do. Write {wanted}; the last is the one reported on.")
        return ()

    def child(self, key: str, values: dict[str, Any]) -> "Section":
        return Section(self.file, values, self.problems, self._full(key))

    def section(self, key: str, required: bool = False) -> "Section":
        values = self._get(key, (dict,), f"a table, [{self._full(key)}]", required)
        # Keys missing from a table that is itself at fault are not worth a line each.
        return Section(self.file, values or {}, [] if values is None else self.problems, self._full(key))

    def sections(self, key: str, required: bool = False) -> list["Section"]:
        wanted = f"one or more tables, each headed [[{self._full(key)}]]"
        items = self._get(key, (list,), wanted, required)
        if items is not None and (not all(isinstance(item, dict) for item in items) or (required and not items)):
            self.problem(key, f"this will not do. Write {wanted}.")
            return []
        return [
            Section(self.file, item, self.problems, f"{self._full(key)}[{number}]")
            for number, item in enumerate(items or [], 1)
        ]
