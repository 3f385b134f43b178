"""The language of a report: its sentences and its way of writing numbers and dates."""

import datetime
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache

from .message import Message, msg

SIGNIFICANT_DIGITS = 6
Number = Fraction | int | float
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
"""12.345 is twelve thousand in half of Europe. No figure is written so: three digits after a mark are thousands."""


@dataclass(frozen=True)
class Language:
    code: str = "en"
    decimal: str = "."
    thousands: str = ","
    date_format: str = "{year}-{month}-{day}"
    messages: Mapping[str, str] = field(default_factory=dict, repr=False)
    for_reader: bool = True
    """False on a terminal, where the analyst gets the names of columns and commands."""


class Shown(str):
    """A rounded figure, which keeps its whole value for `Exhibit.frames`."""

    value: Number


def shown(text: str, value: Number) -> str:
    kept = Shown(text)
    kept.value = value
    return kept


ENGLISH = Language()
_current = ENGLISH


def current() -> Language:
    return _current


def speak(language: Language) -> None:
    """Set the language of everything that this process shows from now on."""
    global _current
    _current = language


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    before = current()
    speak(language)
    try:
        yield
    finally:
        speak(before)


@contextmanager
def for_analyst(language: Language | None = None) -> Iterator[None]:
    """For the lines of a terminal, in this language or else the current one."""
    with speaking(replace(language or _current, for_reader=False)):
        yield


def translate(text: str) -> str:
    return _current.messages.get(text, text)


def _shown(value: object) -> str:
    if isinstance(value, str | int):
        return str(value)
    if isinstance(value, Fraction | float):
        return exact(value)
    return date(value) if isinstance(value, datetime.date) else str(value)


def say(message: Message) -> str:
    """A message in the current language. Whole numbers are left ungrouped, since many are years."""
    return message.render(translate, _shown, for_reader=_current.for_reader)


def t(template: str | Message, /, **values: object) -> str:
    """A sentence in the current language. One that a table holds is a message whose values are still to be given."""
    return say(msg(template.template if isinstance(template, Message) else template, **values))


def to_decimal(value: Number, digits: int) -> Decimal:
    """Round half up, as a person or a spreadsheet would."""
    ratio = Fraction(value)
    return Context(prec=digits, rounding=ROUND_HALF_UP).divide(ratio.numerator, ratio.denominator)


def _written(text: str) -> str:
    return text.translate({ord("."): _current.decimal, ord(","): _current.thousands, ord("-"): "−"})


def figure(value: Number, digits: int = SIGNIFICANT_DIGITS) -> str:
    """A computed value, to so many significant digits. A third and last decimal goes if 0, or else gets a fourth."""
    if value == 0:
        return "0"
    digits = max(digits, len(str(abs(int(value)))))
    rounded = to_decimal(value, digits)
    text = f"{rounded:,.{max(digits - 1 - rounded.adjusted(), 0)}f}"
    if _LIKE_THOUSANDS.fullmatch(text):
        text = text[:-1] if text.endswith("0") else f"{to_decimal(value, digits + 1):.4f}"
    return shown(_written(text), value)


@lru_cache(maxsize=4096)
def _in_full(numerator: int, denominator: int) -> str:
    text = f"{to_decimal(Fraction(numerator, denominator), 15).normalize(Context(prec=15)):,f}"
    return text + "0" if _LIKE_THOUSANDS.fullmatch(text) else text


def exact(value: Number) -> str:
    """A reported value, in full. It has no trailing zero, except after a third decimal."""
    ratio = value if isinstance(value, int | Fraction) else Fraction(value)
    return _written(_in_full(ratio.numerator, ratio.denominator))


def fixed(value: Number, places: int) -> str:
    text = f"{float(value):,.{places}f}"
    return fixed(value, places + 1) if _LIKE_THOUSANDS.fullmatch(text) else shown(_written(text), value)


def percent(share: Number, places: int | None = None) -> str:
    return shown((exact(share * 100) if places is None else fixed(share * 100, places)) + "%", share)


def compared(value: Fraction, limit: Fraction) -> str:
    """`a ≤ b` or `a > b`, with as many digits as it takes to show a difference that is there."""
    digits = SIGNIFICANT_DIGITS
    while value != limit and figure(value, digits) == figure(limit, digits):
        digits += 1
    return f"{figure(value, digits)} {'≤' if value <= limit else '>'} {figure(limit, digits)}"


def date(day: datetime.date) -> str:
    return _current.date_format.format(year=day.year, month=f"{day.month:02}", day=f"{day.day:02}")
