"""What a run may keep of a register: occurrence reports are protected (Regulation (EU) No 376/2014, Art. 15, 16)."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...ercs.assessment import Backlog, Register
from ...language import t
from ..extracts import ROW, Extract, extract
from ..reader import Table
from ..settings import YEARS
from ..sources import Sources

_KINDS = {
    **dict.fromkeys(("date", "approved_on"), "date"),
    **dict.fromkeys(("occurrence_category", "mass_group"), "list"),
    **dict.fromkeys(("title", "review_reason"), "prose"),
}
_BACKLOG = "unapproved"
"""An extract has no rows of the years before its cycle, so their counts go with it in the archived cycle file."""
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
    if counts := {str(year): each._asdict() for year, each in register.backlog.items()}:
        first = found["occurrences"][0]
        settings = {**first.settings, "original": {**first.settings["original"], _BACKLOG: counts}}
        found["occurrences"][0] = replace(first, settings=settings)
    return found


def read_backlog(sources: Sources) -> dict[int, Backlog]:
    """None is taken from an entry that has since been pointed at a whole register."""
    backlog = {}
    for entry, table in sources.read["aviation", "occurrences"]:
        years = entry.section("original").section(_BACKLOG)
        for year in years.values if ROW in table else ():
            counts = years.section(year)
            counts.allow(*Backlog._fields)
            if year.isdecimal() and int(year) in YEARS:
                backlog[int(year)] = Backlog(*(counts.whole(name, range(10**9)) or 0 for name in Backlog._fields))
            else:
                years.problem(year, t("this is not a year. Write four digits, such as 2024."))
    return backlog
