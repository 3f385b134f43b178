"""Aviation as 0.2.0 read and scored it.

A stated loss of life overruled the size and the place, an accident was scored like any occurrence, and a class that
was not known was `other`. An approval named no score, and could have any date.
"""

from dataclasses import replace

from ..ercs.backlog import on_day
from ..ercs.law.severity import is_accident
from ..ercs.law.size import stands_alone
from ..inputs.aviation.classes import read_classes
from ..inputs.aviation.occurrences import OCCURRENCES, occurrence_schema
from ..inputs.reader import Schema, Table
from ..message import Message
from ..superseding import StandIns

_ADDED_SINCE = ("approved_score", "reviewed_from", "deaths", "serious_injuries")
_CLASSES = {"accident": (), "serious_incident": ("serious incident", "incident grav"), "incident": ()}


def _schema() -> Schema:
    return replace(OCCURRENCES, optional=tuple(name for name in OCCURRENCES.optional if name not in _ADDED_SINCE))


def _read_classes(table: Table) -> list[str | None]:
    return ["other" if isinstance(each, Message) else each for each in table.codes("occurrence_class", _CLASSES)]


STAND_INS: StandIns = {
    occurrence_schema: _schema,
    read_classes: _read_classes,
    stands_alone: lambda occurrence, settings: True,
    is_accident: lambda occurrence: False,
    on_day: lambda register, day: register,
}
