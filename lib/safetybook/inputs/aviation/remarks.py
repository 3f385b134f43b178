"""The approval and the class of an occurrence, on which no score rests."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...ercs.data import CLASSES, Occurrence
from ...message import Message, msg
from ..reader import Table
from ..reader.dates import DAY_FIRST, MONTH_FIRST
from .words import CLASS_WORDS

COLUMNS = ("approved_by", "approved_on", "occurrence_class")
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


def read_remarks(table: Table) -> dict[str, list[Any]]:
    classes = table.codes("occurrence_class", CLASS_WORDS)
    return {
        "approved_by": table.read("approved_by", str),
        "approved_on": _approval_dates(table),
        "occurrence_class": ["other" if isinstance(each, Message) else each for each in classes],
    }


def merged_remarks(rows: Sequence[Occurrence]) -> dict[str, Any]:
    """The latest whole approval, and the gravest class. Halves from two rows make no approval."""
    row = max(rows, key=lambda x: (bool(x.approved_by) + bool(x.approved_on), x.approved_on or datetime.date.min))
    gravest = min((x.occurrence_class for x in rows if x.occurrence_class), key=CLASSES.index, default=None)
    return {"approved_by": row.approved_by, "approved_on": row.approved_on, "occurrence_class": gravest}
