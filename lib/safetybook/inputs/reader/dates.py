"""A date as typed, under each order of day and month."""

import datetime
import re
from collections.abc import Iterable

from ...names import fold
from ...superseding import corrected
from ..settings import YEARS

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
_ORDERS = (DAY_FIRST, MONTH_FIRST)
_MONTHS = (
    *("january ianuarie", "february februarie", "march martie", "april aprilie", "may mai", "june iunie"),
    *("july iulie", "august", "september septembrie", "october octombrie", "november noiembrie", "december decembrie"),
)
_TIME = re.compile(r"(?:T|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[AP]M|Z|UTC|[+-]\d\d:?\d\d)?$", re.IGNORECASE)
_EXCEL_EPOCH, _SERIALS = datetime.date(1899, 12, 30), range(20_000, 80_000)  # 1954 to 2119
_DAYS_TO_1904 = 1462


def _valid(year: str, month: str | int, day: str) -> datetime.date | None:
    full = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 70 else 1900)
    try:
        return datetime.date(full, int(month), int(day)) if full in YEARS else None
    except ValueError:
        return None


def _month(word: str) -> int | None:
    return next((n for n, names in enumerate(_MONTHS, 1) if any(x.startswith(word) for x in names.split())), None)


def _unambiguous(text: str, from_1904: bool) -> datetime.date | None:
    if found := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", text) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        return _valid(found[1], found[2], found[3])
    if (found := re.fullmatch(r"(\d{5})([.,]\d+)?", text)) and int(found[1]) in _SERIALS:
        return _EXCEL_EPOCH + datetime.timedelta(int(found[1]) + _DAYS_TO_1904 * from_1904)
    words = fold(text)
    found = re.fullmatch(r"(?P<day>\d\d?) (?P<month>[a-z]{3,}) (?P<year>\d{4}|\d\d)", words)
    found = found or re.fullmatch(r"(?P<month>[a-z]{3,}) (?P<day>\d\d?) (?P<year>\d{4})", words)
    if found and (month := _month(found["month"])):
        return _valid(found["year"], month, found["day"])
    return None


def readings(text: str, short_years: bool, from_1904: bool = False) -> dict[str, datetime.date]:
    """The date under each order that allows one. Two-digit years need `short_years`: they could come first."""
    text = _TIME.sub("", text)
    found = re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?", text)
    if found is None:
        day = _unambiguous(text, from_1904)
        return dict.fromkeys(_ORDERS, day) if day else {}
    first, mark, second, year = found.groups()
    if len(year) == 2 and not short_years:
        return {}
    dates = {DAY_FIRST: _valid(year, second, first), MONTH_FIRST: _valid(year, first, second)}
    if mark == "." and not short_years:  # No country writes the month first with dots.
        del dates[MONTH_FIRST]
    return {order: day for order, day in dates.items() if day}


@corrected
def months_among(texts: Iterable[str]) -> dict[str, int]:
    """The year of each month that is written as 202402. None is one beside a 150324, which shows them to be days."""
    sixes = [text for text in texts if re.fullmatch(r"\d{6}", text)]
    months = {text: int(text[:4]) for text in sixes if re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])", text)}
    return months if all(text in months or text.startswith(("19", "20")) for text in sixes) else {}


def year_in(text: str) -> int | None:
    found = re.search(r"(?<!\d)(19|20)\d\d(?!\d)", text)
    return int(found[0]) if found else None


def is_dated(text: str) -> bool:
    """Whether a cell reads as a year or a date, as one in every row of data does."""
    return bool(re.fullmatch(r"(19|2[01])\d\d", text) or readings(text, short_years=True))
