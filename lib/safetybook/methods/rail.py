"""Railway safety targets."""

from collections.abc import Iterator, Mapping
from functools import cached_property, partial
from typing import Self

from .. import rail
from ..exhibits import rail as show
from ..exhibits.exhibit import Exhibit
from ..exhibits.rail import adoption, letters, quality, watch
from ..exhibits.rail.moves import move_line
from ..exhibits.rail.pending import pending
from ..exhibits.rail.records import rail_records
from ..exhibits.records import Records, cell
from ..inputs.corrected import CorrectedRun
from ..inputs.loading import Inputs
from ..language import for_analyst, say, t
from ..message import msg
from ..names import file_stems
from ..rail.checks.late import unreported
from ..rail.law.data import Case, Network
from ..rail.moves import Move, Outcome, moves
from ..spreadsheets.audit.rail_sheets import rail_sheets
from ..spreadsheets.book import Book
from ..spreadsheets.sheet import Sheet
from ..stationery import Stationery
from .method import Key, Method, Paper, ResultFile

_STEPS = ("step1", "step2", "step3", "step4")
_FIGURES = ("nrv", "cst", "reference", "obs", "mwa", "mwa_after_exclusion", "accidents", "expected", "poisson_bound")


def consultation_papers(assessment: rail.Assessment, stationery: Stationery) -> dict[str, Paper]:
    stems = file_stems(assessment.network.entities)
    return {
        f"letters/consultation-{stems[each.case.entity.id]}": Paper(
            "consultation",
            msg("Consultation on national reference values"),
            partial(letters.consultation, assessment.network, each, stationery),
        )
        for each in assessment.latest
        if letters.to_consult(each)
    }


class Rail(Method):
    name, title, result_type = "rail", msg("Railways"), rail.EntityResult
    modules = (rail.__name__, show.__name__, "scipy.special", "seaborn")
    files = {
        "rail_categories.csv": ResultFile(3, ("verdict", "provisional"), across_years=True, listed=True),
        "rail_indicators.csv": ResultFile(3, ("verdict", "provisional"), (*_FIGURES, *_STEPS), listed=True),
        "rail_findings.csv": ResultFile(3, listed=True),
        "rail_weights.csv": ResultFile(5),
        "rail_history.csv": ResultFile(3),
        "rail_margins.csv": ResultFile(3),
        "rail_readings.csv": ResultFile(6),
        "rail_sources.csv": ResultFile(3),
    }

    def __init__(
        self,
        network: Network,
        delivered: Mapping[Key, rail.EntityResult],
        stationery: Stationery | None = None,
        corrects: CorrectedRun | None = None,
    ) -> None:
        self.stationery, self.corrects = stationery or Stationery(), corrects
        self.network, self._delivered, self.year = network, delivered, network.years[-1]
        self.subtitle = msg("Railway safety targets: assessment of {year}", year=self.year)

    @classmethod
    def of(cls, inputs: Inputs, delivered: Mapping[Key, object] | None = None) -> Self:
        return cls(
            inputs.network(),
            {k: x for k, x in (delivered or {}).items() if isinstance(x, rail.EntityResult)},
            inputs.stationery,
            inputs.corrects,
        )

    @cached_property
    def cases(self) -> dict[Key, Case]:
        return rail.cases(self.network)

    @cached_property
    def assessment(self) -> rail.Assessment:
        return rail.Assessment(self.network, self._delivered or {k: rail.assess_case(x) for k, x in self.cases.items()})

    def entity_name(self, entity: str) -> str:
        return self.network.entities[entity].name

    def overview(self) -> object:
        return rail.safety_targets(self.network, self.year)

    def records(self) -> dict[str, Records]:
        return rail_records(self.assessment)

    @cached_property
    def _moves(self) -> list[Move] | None:
        """None unless this is a correction."""
        if self.corrects is None:
            return None
        names = {cell(name): name for name in self.network.entities}
        issued = {
            (names.get(row["entity"], row["entity"]), int(row["year"]), row["category"]): Outcome(
                row["verdict"], row["provisional"] == "true", row["action"] or "none"
            )
            for row in self.corrects.tables.get("rail_categories.csv", ())
        }
        return moves(issued, self.assessment)

    def moves(self) -> list[str]:
        return [move_line(each, self.network) for each in self._moves or ()]

    def papers(self) -> dict[str, Paper]:
        found, network, stationery, moved = self.assessment, self.network, self.stationery, self._moves or []
        stems = file_stems([*network.entities, *(each.entity for each in moved)])
        papers = consultation_papers(found, stationery)
        for each in (each for each in found.latest if each.duties):
            title = msg("Notice of the result of the safety assessment of {year}", year=self.year)
            papers[f"notices/{stems[each.case.entity.id]}"] = Paper(
                "notice", title, partial(letters.notice, found, each, stationery)
            )
        for entity in unreported(network):
            title = msg("Reminder: your safety figures have not arrived")
            papers[f"letters/reminder-{stems[entity.id]}"] = Paper(
                "reminder", title, partial(letters.reminder, network, entity, stationery)
            )
        for name in dict.fromkeys(each.entity for each in moved if each.changes_duty):
            title, own = (
                msg("Correction of the assessment of {year}", year=self.year),
                [x for x in moved if x.entity == name],
            )
            papers[f"letters/correction-{stems[name]}"] = Paper(
                "correction", title, partial(letters.correction, network, own, stationery)
            )
        if letters.details_wanted(found):
            title = msg("Request for the details of the worst accidents")
            papers["letters/request"] = Paper("request", title, partial(letters.request, found, stationery))
        covering = partial(letters.covering, found, stationery, self._moves)
        return papers | {"letters/covering": Paper("covering", self.subtitle, covering)}

    def sheets(self, book: Book, standard: Self) -> list[Sheet]:
        return rail_sheets(book, standard.assessment, self.assessment)

    def summary(self) -> Exhibit:
        parts = (show.headline, quality.grave_findings, show.duties, show.still_to_supply)
        return Exhibit(*(part(self.assessment) for part in parts))

    def chapters(self) -> Iterator[tuple[str, Exhibit]]:
        for each in self.assessment.latest:
            yield each.case.entity.name, Exhibit(show.path_taken(each), show.entity_working(each))

    def _pending(self) -> list[str]:
        excluded = (
            t(
                "{name} is excluded, but has a history. If it has closed or merged, remove it from [[rail.excluded]], "
                "and give it `ended` in [[rail.entities]].",
                name=name,
            )
            for name in self.network.excluded_on_record
        )
        return [t("Warning: {line}", line=line) for line in (*pending(self.assessment), *excluded)]

    @for_analyst()
    def warnings(self) -> list[str]:
        return [*map(quality.finding_line, self.assessment.findings), *self._pending()]

    @for_analyst()
    def alerts(self) -> list[str]:
        grave = [quality.finding_line(*x) for x in quality.alike(self.assessment.findings) if x[0].grave]
        due = map(say, adoption.due_warnings(self.network))
        return [*grave, *watch.watch_lines(self.assessment), *due, *self._pending()]

    def facts(self) -> Iterator[tuple[str, object]]:
        network = self.network
        yield t("railway rules"), network.rules
        yield t("railway cycle"), {"years": " ".join(map(str, network.years)), "excluded": network.excluded}
        for owner, values in (("", network.supplied), *((f"{n}, ", x.supplied) for n, x in network.entities.items())):
            for x in values:
                kind = t("issued {kind}", kind=x.kind) if x.issued else x.kind
                what = t("{kind} of {code} from {year}", kind=kind, code=x.indicator, year=x.applies_from)
                yield owner + what, {"value": x.value, "source": x.source}
        for name, entity in network.entities.items():
            yield (
                name,
                {
                    "entity_name": entity.name,
                    "began": entity.began or None,
                    "ended": entity.ended,
                    "successor": entity.successor,
                    "not_applicable": entity.not_applicable,
                    "remark": entity.remarks,
                },
            )
            for got in entity.receipts:
                what = ", ".join(filter(None, [name, t("follow-up of {year}", year=got.year), got.category]))
                yield (
                    t("{what}: {document} of {date}", what=what, document=got.received, date=got.date),
                    {"reference": got.reference},
                )
            for year, figures in entity.figures.items():
                yield f"{name}, {year}", {**figures, "flags": entity.flags.get(year)}
            for each in entity.accidents:
                what = t("{name}, accident {id} of {year}", name=name, id=each.id, year=each.date.year)
                yield what, {"date": each.date, **each.casualties}
            for (year, code), recorded in entity.history.items():
                yield t("{name}, history of {code} in {year}", name=name, code=code, year=year), recorded
