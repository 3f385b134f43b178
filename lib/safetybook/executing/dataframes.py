"""An analyst's DataFrame in a report: whole, and with numbers and blanks as in the kit's own tables.

This runs in the kernel, since pandas cuts and rounds a table before the run sees it.
"""

import datetime
import math
import numbers
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from ..language import Language, date, exact, figure, speaking

MOST_ROWS = 1000
BLANK = "–"
_LABELS = re.compile(r"(?i)(^|[\W_])(id|code|row)$")
"""Whole numbers in a column of such a name are not amounts."""


def _chosen(*names: str) -> bool:
    """Whether the notebook has changed any of these display options."""

    def changed(option: str) -> bool:
        with pd.option_context(option, now := pd.get_option(option)):
            pd.reset_option(option)
            return bool(pd.get_option(option) != now)

    return any(changed(f"display.{name}") for name in names)


def _is_blank(value: object) -> bool:
    return bool(pd.api.types.is_scalar(value) and pd.isna(value))


def _number(value: Any) -> Fraction | None:
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, numbers.Real | Decimal):
        return None
    if isinstance(value, Fraction | numbers.Integral):
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(str(value)) if math.isfinite(value) else None  # As it was typed, and not its binary tail.


def _figures(found: Sequence[Fraction], name: str) -> dict[Fraction, str]:
    """A column that looks reported is printed in full, and one that looks computed to six significant digits."""
    whole = all(x.denominator == 1 for x in found)
    if whole and (_LABELS.search(name) or all(1900 <= x <= 2100 for x in found)):
        return {x: str(x) for x in found}
    usual = [x for x in found if x == 0 or 1e-20 < abs(x) < 1e15]
    reported = all(x.denominator == 1 or f"{float(x):.12g}" == f"{float(x):.15g}" for x in usual)
    extreme = {x: str(x) if x.denominator == 1 and abs(x) < 2**64 else f"{float(x):.6g}" for x in found}
    return extreme | {x: exact(x) if reported else figure(x) for x in usual}


def _cells(column: pd.Series, own_format: bool) -> list[object]:
    values = list(column.array)
    if own_format and pd.api.types.is_float_dtype(column) and values:
        texts = column.to_string(index=False).splitlines()
        return [BLANK if _is_blank(x) else text.strip() for x, text in zip(values, texts, strict=True)]
    found = [None if own_format and isinstance(x, float) else _number(x) for x in values]
    figures = _figures([x for x in found if x is not None], str(column.name))

    def cell(value: object, number: Fraction | None) -> object:
        if number is not None:
            return figures[number]
        if _is_blank(value):
            return BLANK
        timed = isinstance(value, datetime.datetime) and value.time() != datetime.time()
        return date(value) if isinstance(value, datetime.date) and not timed else value

    return list(map(cell, values, found))


def to_html(frame: pd.DataFrame, language: Language) -> tuple[str | None, dict[str, list[int]]]:
    """With the metadata of its output, which tells the report of any rows that were left out."""
    own_rows, own_format = _chosen("max_rows", "min_rows"), _chosen("float_format", "precision", "chop_threshold")
    shown = (frame if own_rows else frame.head(MOST_ROWS)).copy()
    with speaking(language):
        for number in range(shown.shape[1]):
            shown.isetitem(number, pd.Series(_cells(shown.iloc[:, number], own_format), dtype=object).to_numpy())
    unlimited = [name for name in ("max_columns", "max_colwidth") if not _chosen(name)] + ["max_rows"] * (not own_rows)
    options = {"max_rows": pd.get_option("display.max_rows")} | dict.fromkeys(unlimited)
    with pd.option_context(*(each for name, value in options.items() for each in (f"display.{name}", value))):
        html = shown._repr_html_()  # IPython's protocol. A subclass may add to it.
    return html, {"rows_left_out": [len(shown) + 1, len(frame)]} if len(shown) < len(frame) else {}
