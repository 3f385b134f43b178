"""Between pandas and NumPy, and the kit's own plain values."""

import datetime
import numbers
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..errors import refuse
from ..exhibits.marked import marked  # noqa: F401
from ..exhibits.records import Records
from ..inputs.reader.form import Cell, GivenTable
from ..language import t

NAME = "the DataFrame"


def of_records(records: Records) -> pd.DataFrame:
    rows = [[float(cell) if isinstance(cell, Fraction) else cell for cell in row] for row in records.rows]
    return pd.DataFrame(rows, columns=list(records.columns))


def of_rows(rows: Iterable[Mapping[str, Any]], columns: Sequence[str], figures: Sequence[str]) -> pd.DataFrame:
    frame = of_records(Records(columns, [[row.get(column) for column in columns] for row in rows]))
    return frame.astype(dict.fromkeys(figures, float))


def of_texts(
    rows: Iterable[Mapping[str, str]], columns: Sequence[str], figures: Sequence[str], dates: Sequence[str]
) -> pd.DataFrame:
    """A column in which a cell cannot be read keeps that cell as text, among its numbers or dates."""
    frame = pd.DataFrame(list(rows))
    frame = frame.reindex(columns=[*dict.fromkeys([*columns, *frame.columns])])
    for column in frame.columns.intersection([*figures, *dates]):
        texts = frame[column].astype(object)
        plain = texts.where(texts.astype(str).str.fullmatch(r"\d{4}-\d\d-\d\d" if column in dates else r"\d+(\.\d+)?"))
        read = pd.to_datetime(plain, format="%Y-%m-%d", errors="coerce") if column in dates else pd.to_numeric(plain)
        frame[column] = read if read.count() == texts.count() else read.astype(object).where(read.notna(), texts)
    return frame


def plain(value: Any) -> Any:
    """Python's own value for one of NumPy or pandas, with None for any kind of missing."""
    if isinstance(value, Mapping):
        return {plain(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | np.ndarray | pd.Series | pd.Index) and getattr(value, "ndim", None) != 0:
        return list(map(plain, value))
    if isinstance(value, tuple):
        return tuple(map(plain, value))
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return None
    if isinstance(value, np.datetime64 | pd.Timestamp):
        return pd.Timestamp(value).date()
    if isinstance(value, np.floating):
        return float(str(value))  # Through its text, so that a float32 of 0.1 is a tenth too.
    return value.item() if isinstance(value, np.generic | np.ndarray) else value


def _cell(value: Any) -> Cell:
    value = value if isinstance(value, str) else plain(value)
    if isinstance(value, datetime.datetime):
        return value.date()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Real) and not isinstance(value, int):
        return float(value)
    return value if isinstance(value, datetime.date) else "" if value is None else str(value)


def given(frame: Any) -> GivenTable:
    """Messages call a row by its index, if that is of whole numbers, or else by its position from 0."""
    if not isinstance(frame, pd.DataFrame):
        raise refuse(NAME, t("this is a {kind}. Give a pandas DataFrame.", kind=type(frame).__name__))
    if named := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(named)
    labels = frame.index.tolist() if pd.api.types.is_integer_dtype(frame.index) else range(len(frame))
    columns = [list(map(_cell, column.array)) for _, column in frame.items()]
    return GivenTable(Path(NAME), b"", list(map(str, frame.columns)), list(zip(*columns, strict=True)), labels)
