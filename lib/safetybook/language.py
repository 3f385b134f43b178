"""The language of a report: its sentences and its way of writing numbers and dates."""

import datetime
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

from .message import Message, msg

SIGNIFICANT_DIGITS = 6
Number = Fraction | int | float


@dataclass(frozen=True)
class Language:
    code: str = "en"
    decimal: str = "."
    thousands: str = ","
    date_format: str = "{year}-{month}-{day}"
    messages: Mapping[str, str] = field(default_factory=dict, repr=False)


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


def translate(text: str) -> str:
    return _current.messages.get(text, text)


def say(message: Message) -> str:
    """A message in the current language. Whole numbers are left ungrouped, since many are years."""

    def show(value: object) -> str:
        if isinstance(value, Fraction | float):
            return exact(value)
        return date(value) if isinstance(value, datetime.date) else str(value)

    return message.render(translate, show)


def t(template: str, /, **values: object) -> str:
    return say(msg(template, **values))


def to_decimal(value: Number, digits: int) -> Decimal:
    """Round half up, as a person or a spreadsheet would."""
    ratio = Fraction(value)
    return Context(prec=digits, rounding=ROUND_HALF_UP).divide(ratio.numerator, ratio.denominator)


def _written(text: str) -> str:
    return text.translate({ord("."): _current.decimal, ord(","): _current.thousands, ord("-"): "−"})


def figure(value: Number, digits: int = SIGNIFICANT_DIGITS) -> str:
    """A computed value, to a fixed number of significant digits."""
    if value == 0:
        return "0"
    digits = max(digits, len(str(abs(int(value)))))
    rounded = to_decimal(value, digits)
    return _written(f"{rounded:,.{max(digits - 1 - rounded.adjusted(), 0)}f}")


def exact(value: Number) -> str:
    """A reported value, in full and without trailing zeros."""
    return _written(f"{to_decimal(value, 15).normalize(Context(prec=15)):,f}")


def fixed(value: Number, places: int) -> str:
    return _written(f"{float(value):,.{places}f}")


def percent(share: Number, places: int | None = None) -> str:
    return (exact(share * 100) if places is None else fixed(share * 100, places)) + "%"


def compared(value: Fraction, limit: Fraction) -> str:
    """`a ≤ b` or `a > b`, with as many digits as it takes to show a difference that is there."""
    digits = SIGNIFICANT_DIGITS
    while value != limit and figure(value, digits) == figure(limit, digits):
        digits += 1
    return f"{figure(value, digits)} {'≤' if value <= limit else '>'} {figure(limit, digits)}"


def date(day: datetime.date) -> str:
    return _current.date_format.format(year=day.year, month=f"{day.month:02}", day=f"{day.day:02}")
