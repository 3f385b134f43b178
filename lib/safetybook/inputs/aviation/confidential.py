"""What a run may keep of a register: occurrence reports are protected (Regulation (EU) No 376/2014, Art. 15, 16)."""

import datetime
from collections.abc import Iterator, Mapping

from ...ercs.assessment import Register
from ..extracts import Extract, extract
from ..reader import Table
from ..sources import Sources
from .backlog import with_backlog

_KINDS = {
    **dict.fromkeys(("date", "approved_on"), "date"),
    **dict.fromkeys(("occurrence_category", "mass_group"), "list"),
    **dict.fromkeys(("title", "review_reason"), "prose"),
}
Kept = Iterator[tuple[int, Mapping[str, str] | None]]


def _occurrence_rows(table: Table, register: Register, used: set[str]) -> Kept:
    """Of a row in another year, only its id and year stay, and only if the id is in use: that is a finding."""
    cells = zip(table.texts("id"), table.dates("date"), table.years_shown("date"), strict=True)
    for index, (name, day, written) in enumerate(cells):
        year = day.year if isinstance(day, datetime.date) else written
        if name is None or name in used:
            if year is None or year in register.years:
                yield index, None
            elif name:
                yield index, {"id": name, "date": str(year)}


def _joined_rows(table: Table, used: set[str], known: set[str | None]) -> Kept:
    for index, name in enumerate(table.texts("id")):
        if name in used:
            yield index, None
        elif name is None or name not in known:
            yield index, {"id": name or ""}


def extracts(register: Register, sources: Sources) -> dict[str, list[Extract]]:
    """By key of `[aviation]`. Every table there gets one, since any may share a workbook with the reports."""
    used = {each.id for each in register.occurrences}
    known = {name for _, table in sources.read["aviation", "occurrences"] for name in table.texts("id")}

    def rows(key: str, table: Table) -> Kept:
        if key == "occurrences":
            return _occurrence_rows(table, register, used)
        return _joined_rows(table, used, known) if "id" in table else ((index, None) for index in range(len(table)))

    found = {
        key: [extract(table, entry, dict(rows(key, table)), _KINDS) for entry, table in tables]
        for (section, key), tables in sources.read.items()
        if section == "aviation" and tables
    }
    found["occurrences"][0] = with_backlog(found["occurrences"][0], register.backlog)
    return found
