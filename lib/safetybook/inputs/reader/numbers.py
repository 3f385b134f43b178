"""A number as typed, under each of the two decimal marks."""

import re
from fractions import Fraction

POINT, COMMA = ".", ","
_GAPS = "\\s'’"


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:(?:\{group}[0-9]{{3}})+|(?:[{_GAPS}][0-9]{{3}})+)"
    return re.compile(rf"([+\-−]?)({whole})(?:\{decimal}([0-9]*))?(?:[eE]([+-]?0?[0-9]{{1,2}}))?")


_PATTERNS = {POINT: _pattern(POINT, COMMA), COMMA: _pattern(COMMA, POINT)}


def readings(text: str) -> dict[str, Fraction]:
    """The value under each decimal mark that allows one. `1.234` has two; `1.5` and `1.234.567` have one."""
    if len(text) > 50:
        return {}
    if text.isascii() and text.isdigit():
        return dict.fromkeys(_PATTERNS, Fraction(int(text)))
    values = {}
    for decimal, pattern in _PATTERNS.items():
        found = pattern.fullmatch(text)
        # A number with an exponent is never grouped.
        if found and (found[2] or found[3]) and not (found[4] and found[2] and not found[2].isdigit()):
            digits = re.sub(r"\D", "", found[2])
            value = Fraction(f"{digits or 0}.{found[3] or 0}e{found[4] or 0}")
            values[decimal] = -value if found[1] in ("-", "−") else value
    return values
