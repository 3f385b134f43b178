"""An extract has no rows of the years before its cycle, so their counts go with it in the archived cycle file."""

from collections.abc import Mapping
from dataclasses import replace

from ...ercs.assessment import Backlog
from ...language import t
from ..extracts import ROW, Extract
from ..settings import YEARS
from ..sources import Sources

KEY = "unapproved"


def with_backlog(extract: Extract, backlog: Mapping[int, Backlog]) -> Extract:
    if not backlog:
        return extract
    counts = {str(year): each._asdict() for year, each in backlog.items()}
    return replace(extract, settings={**extract.settings, "original": {**extract.settings["original"], KEY: counts}})


def read_backlog(sources: Sources) -> dict[int, Backlog]:
    """None is taken from an entry that has since been pointed at a whole register."""
    backlog = {}
    for entry, table in sources.read["aviation", "occurrences"]:
        years = entry.section("original").section(KEY)
        for year in years.values if ROW in table else ():
            counts = years.section(year)
            counts.allow(*Backlog._fields)
            if year.isdecimal() and int(year) in YEARS:
                backlog[int(year)] = Backlog(*(counts.whole(name, range(10**9)) or 0 for name in Backlog._fields))
            else:
                years.problem(year, t("this is not a year. Write four digits, such as 2024."))
    return backlog
