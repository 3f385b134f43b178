"""Aviation risk scores."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Self

from .. import ercs
from ..ercs.assessment import Case, Register
from ..exhibits import aviation as show
from ..exhibits.aviation.doubts import alerts
from ..exhibits.aviation.moves import moved_scores
from ..exhibits.aviation.public import review
from ..exhibits.aviation.records import aviation_records, occurrence_records
from ..exhibits.aviation.terms import entity_name
from ..exhibits.exhibit import Exhibit
from ..exhibits.records import Records
from ..inputs.aviation.confidential import extracts
from ..inputs.corrected import CorrectedRun
from ..inputs.extracts import Extract
from ..inputs.loading import Inputs
from ..language import for_analyst, t
from ..message import msg
from ..spreadsheets.audit.ercs_sheets import ercs_sheets
from ..spreadsheets.book import Book
from ..spreadsheets.sheet import Sheet
from .method import Key, Method, ResultFile, Review


class Aviation(Method):
    name, title, result_type = "aviation", msg("Aviation"), ercs.EntityResult
    modules = (ercs.__name__, show.__name__)
    restriction = msg(
        "RESTRICTED. This holds information from occurrence reports, which the law protects. "
        "Use it for aviation safety alone, and do not publish it."
    )
    files = {
        "ercs_occurrences.csv": ResultFile(
            1, ("score", "colour", "status"), ("severity", "barrier_sum", "barrier_score"), listed=True
        ),
        "ercs_findings.csv": ResultFile(2, listed=True),
        "ercs_working.csv": ResultFile(),
        "ercs_queue.csv": ResultFile(2),
        "ercs_backlog.csv": ResultFile(listed=True),
        "ercs_rates.csv": ResultFile(2),
    }

    def __init__(
        self, register: Register, delivered: Mapping[Key, ercs.EntityResult], corrects: CorrectedRun | None = None
    ) -> None:
        self.register, self._delivered, self.corrects, self.year = register, delivered, corrects, register.years[-1]
        self.subtitle = msg("Aviation risk classification: occurrences of {year}", year=self.year)

    @classmethod
    def of(cls, inputs: Inputs, delivered: Mapping[Key, object] | None = None) -> Self:
        own = {key: x for key, x in (delivered or {}).items() if isinstance(x, ercs.EntityResult)}
        return cls(inputs.register(), own, inputs.corrects)

    @cached_property
    def cases(self) -> dict[Key, Case]:
        return ercs.cases(self.register)

    @cached_property
    def assessment(self) -> ercs.Assessment:
        return ercs.Assessment(self.register, self._delivered) if self._delivered else ercs.assess(self.register)

    @cached_property
    def _overview(self) -> ercs.Overview:
        return ercs.overview(self.assessment)

    def entity_name(self, entity: str) -> str:
        return entity_name(entity)

    def overview(self) -> object:
        return self._overview

    def records(self) -> dict[str, Records]:
        return aviation_records(self.assessment)

    def sheets(self, book: Book, standard: Self) -> list[Sheet]:
        return ercs_sheets(book, standard.assessment, self.assessment)

    def summary(self) -> Exhibit:
        return show.terminal_summary(self.assessment)

    def chapters(self) -> Iterator[tuple[str, Exhibit]]:
        for (name, year), own in self.assessment.results.items():
            if year == self.year:
                yield name, Exhibit(show.chapter_heading(own), show.elevated_working(own))

    @for_analyst()
    def warnings(self) -> list[str]:
        return show.warnings(self.assessment)

    @for_analyst()
    def alerts(self) -> list[str]:
        return alerts(self.assessment)

    def extracts(self, inputs: Inputs) -> dict[str, list[Extract]]:
        return extracts(self.register, inputs.sources)

    def moves(self) -> list[str]:
        issued = self.corrects.tables.get("ercs_occurrences.csv", []) if self.corrects else []
        return moved_scores(issued, occurrence_records(self.assessment.scored))

    def public(self) -> Review:
        title = t("Annual aviation safety review, {year}", year=self.year)
        return Review(title, review(self.assessment), {x.entity for x in self.register.occurrences})

    def facts(self) -> Iterator[tuple[str, object]]:
        yield t("aviation settings"), self.register.settings
        yield t("aviation cycle"), {"years": " ".join(map(str, self.register.years))}
        if traffic := self.register.traffic:
            yield from ((t("traffic of {year}", year=year), {traffic.unit: n}) for year, n in traffic.by_year.items())
        for each in self.register.occurrences:
            yield t("occurrence {id} of {year}", id=each.id, year=each.year), each._replace(faults=())
