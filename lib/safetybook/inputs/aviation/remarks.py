"""The approval, the class and the casualties of an occurrence, and the scores that were typed in."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ...ercs.law.data import CASUALTIES, CLASSES, Occurrence
from ...ercs.law.tables import EQUIVALENT
from ...message import Message, msg
from ..reader import Table
from ..reader.dates import DAY_FIRST, MONTH_FIRST
from .classes import read_classes

COLUMNS = Occurrence._fields[Occurrence._fields.index("approved_by") :]
_UNCLEAR = msg("This date can be read in two ways. Write it as 2024-03-31.")


def _approval_dates(table: Table) -> list[datetime.date | Message | None]:
    """If they leave the order of day and month open, the occurrences' dates settle it. They never stop a run."""
    trial = replace(table, problems=[])
    cells = trial.dates("approved_on")
    if not trial.problems:
        return cells
    orders = [replace(trial, form=replace(table.form, dates=order)) for order in (DAY_FIRST, MONTH_FIRST)]
    days = trial.dates("date")
    readings = [each.dates("approved_on") for each in [x for x in orders if x.dates("date") == days] or orders]
    return [first if first == last else _UNCLEAR for first, last in zip(readings[0], readings[-1], strict=True)]


def read_score(text: str) -> str | Message:
    score = re.sub(r"^A0$", "A", text.upper().replace(" ", ""))  # A1 to A5 are RAT's.
    return (
        score if score in EQUIVALENT else msg("'{cell}' is not an ERCS score. Write one such as M3, or A.", cell=text)
    )


def _people(text: str) -> int | Message:
    found = re.fullmatch(r"(\d{1,4})(?:[.,]00?)?", text)
    return int(found[1]) if found else msg("'{cell}' is not a whole number. Write the count itself.", cell=text)


def read_remarks(table: Table) -> dict[str, list[Any]]:
    return {
        "approved_by": table.read("approved_by", str),
        "approved_on": _approval_dates(table),
        "occurrence_class": read_classes(table),
        **{name: table.read(name, read_score) for name in ("approved_score", "reviewed_from")},
        **{name: table.read(name, _people) for name in CASUALTIES},
    }


def _given(rows: Sequence[Occurrence], name: str) -> list[Any]:
    return list(dict.fromkeys(value for row in rows if (value := getattr(row, name)) is not None))


def _latest(rows: Sequence[Occurrence]) -> list[Occurrence]:
    """Those with the latest whole approval. Halves from two rows make none."""
    ranks = [(bool(x.approved_by) + bool(x.approved_on), x.approved_on or datetime.date.min) for x in rows]
    return [row for row, rank in zip(rows, ranks, strict=True) if rank == max(ranks)]


def _scores_seen(rows: Sequence[Occurrence]) -> dict[str, list[str]]:
    return {
        "approved_score": _given(_latest(rows), "approved_score") or _given(rows, "approved_score"),
        "reviewed_from": _given(rows, "reviewed_from"),
    }


def merged_remarks(rows: Sequence[Occurrence]) -> dict[str, Any]:
    """The latest approval, the gravest class and the most casualties."""
    latest = _latest(rows)[0]
    return {
        "approved_by": latest.approved_by,
        "approved_on": latest.approved_on,
        "occurrence_class": min(_given(rows, "occurrence_class"), key=CLASSES.index, default=None),
        **{name: given[0] if len(given) == 1 else None for name, given in _scores_seen(rows).items()},
        **{name: max(_given(rows, name), default=None) for name in CASUALTIES},
    }


def disputed_remarks(rows: Sequence[Occurrence]) -> Iterator[str]:
    yield from (name for name, given in _scores_seen(rows).items() if len(given) > 1)
    yield from (name for name in CASUALTIES if len(set(_given(rows, name)) - {0}) > 1)
