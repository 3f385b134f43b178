"""A cycle, assessed."""

import datetime
import html
import os
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from .. import archive, ercs
from ..disk import write_new_file
from ..errors import refuse
from ..exhibits import rail as show_rail
from ..exhibits import what_if
from ..exhibits.aviation.chapter import occurrence_working
from ..exhibits.blocks import Block, Bullets
from ..exhibits.exhibit import Exhibit
from ..exhibits.records import Records, csv_files
from ..exhibits.writers import to_html
from ..inputs.edited import edited_rules
from ..inputs.loading import Inputs
from ..inputs.settings import suggest
from ..inputs.sources import note_lines
from ..inputs.what_if.changes import what_if_changes
from ..language import for_analyst, say, speaking, t
from ..methods import Aviation, Method, Rail, methods_of
from ..rail.assessment import Assessment
from ..rail.law.indicators import INDICATORS
from ..rail.law.verdicts import assess_indicator
from ..spreadsheets.results import records_workbook
from .cycle import code, notes_of, whole

if TYPE_CHECKING:
    from pandas import DataFrame

Where = str | os.PathLike[str]
M = TypeVar("M", bound=Method)


class Results:
    """A cycle, assessed. In a notebook it shows its summary, with the working folded beneath."""

    def __init__(self, loaded: Inputs) -> None:
        self._loaded, self.notes = loaded, notes_of(loaded)
        self._methods, self._changes = methods_of(loaded), what_if_changes(loaded)
        with for_analyst(loaded.language):
            self._what_if = what_if.notice(self._changes)
            self._notices = [*filter(None, [self._what_if]), *map(say, edited_rules(loaded))]

    def _marked(self, *parts: Iterable[Block]) -> Exhibit:
        return Exhibit(what_if.boxes(self._notices), *parts, mark=self._what_if)

    def _method(self, kind: type[M]) -> M:
        return next((each for each in self._methods if isinstance(each, kind)), None) or kind.of(self._loaded)

    @cached_property
    def _records(self) -> dict[str, Records]:
        return {name: records for each in self._methods for name, records in each.records().items()}

    @property
    def rail(self) -> Assessment:
        """The railway results, as the functions of `safetybook.rail` give them."""
        return self._method(Rail).assessment

    @property
    def aviation(self) -> ercs.Assessment:
        """The scored occurrences, as the functions of `safetybook.ercs` give them."""
        return self._method(Aviation).assessment

    def table(self, name: str) -> "DataFrame":
        """One of the files in `results/`, named without `.csv`."""
        from . import frames

        tables = self._records | ({what_if.TABLE: what_if.records(self._changes)} if self._changes else {})
        if name not in tables:
            text = t("there is no table '{name}'. {cure}", name=name, cure=suggest(name, tables))
            raise refuse(self._loaded.file.path, text)
        return frames.marked(frames.of_records(tables[name]), self._what_if)

    def frames(self) -> dict[str, "DataFrame"]:
        """Each table that these results show in a notebook, by its title."""
        with speaking(self._loaded.language):
            return self._summary().frames() | {
                f"{name} · {title}": frame
                for each in self._methods
                for name, working in each.chapters()
                for title, frame in self._marked(working).frames().items()
            }

    def explain(self, entity: str, year: int, indicator: str) -> Exhibit:
        """The working of one railway verdict."""
        case, indicator = self._method(Rail).cases[self._loaded.rail_key(code(entity), whole(year))], code(indicator)
        if indicator not in INDICATORS:
            text = t(
                "there is no indicator '{indicator}'. Use one of: {names}.",
                indicator=indicator,
                names=", ".join(INDICATORS),
            )
            raise refuse(self._loaded.file.path, text)
        with for_analyst(self._loaded.language):
            return self._marked(show_rail.indicator_working(case, assess_indicator(case, indicator)))

    def explain_occurrence(self, id: str) -> Exhibit:
        if found := [each for each in self.aviation.scored if each.occurrence.id == code(id)]:
            with for_analyst(self._loaded.language):
                return self._marked(*map(occurrence_working, found))
        text = t("there is no occurrence '{id}' in the cycle's years. Check the id.", id=id)
        raise refuse(self._loaded.file.path, text)

    def save(self, out: Where) -> Path:
        """Write `results/` in a folder, as `safetybook assess` does."""
        archive.write_results(Path(out), csv_files(what_if.marked(self._records, self._changes)))
        return Path(out) / "results"

    def save_workbook(self, file: Where, *, force: bool = False) -> Path:
        """Write the tables of `results/` as the sheets of an xlsx file, for people to read."""
        if Path(file).suffix.lower() != ".xlsx":
            raise refuse(file, t("this will be a workbook. Give it a name that ends in .xlsx."))
        cycle = self._loaded
        with speaking(cycle.language):
            restrictions = [say(each.restriction) for each in self._methods if each.restriction]
        about = [cycle.title, *restrictions, *self._notices, *filter(None, [cycle.notice])]
        tables = what_if.marked(self._records, self._changes)
        write_new_file(Path(file), records_workbook(tables, cycle.date or datetime.date.today(), about), force)
        return Path(file)

    def _summary(self, for_reader: bool = True) -> Exhibit:
        with speaking(replace(self._loaded.language, for_reader=for_reader)):
            return self._marked(*(each.summary() for each in self._methods))

    def _shown(self) -> Exhibit:
        notes = note_lines(self._loaded.sources.notes)
        return Exhibit(self._summary(), Bullets(notes) if notes else None)

    def __repr__(self) -> str:
        return repr(self._shown())

    def _repr_markdown_(self) -> tuple[str, dict[str, bool]]:
        return self._shown()._repr_markdown_()

    def _repr_html_(self) -> str:
        with speaking(self._loaded.language):
            folded = [
                f"<details><summary>{html.escape(name)}</summary>{to_html(working)}</details>"
                for each in self._methods
                for name, working in each.chapters()
            ]
        return to_html(self._shown()) + "".join(folded)
