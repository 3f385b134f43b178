"""Railway safety targets."""

from collections.abc import Iterator, Mapping
from functools import cached_property, partial
from typing import TYPE_CHECKING, Self

from .. import rail
from ..exhibits import rail as show
from ..exhibits.exhibit import Exhibit
from ..exhibits.rail import adoption, letters, quality, watch
from ..exhibits.rail.records import rail_records
from ..exhibits.records import Records
from ..inputs.loading import Inputs
from ..message import msg
from ..names import file_stems
from ..rail.data import Case, Network
from ..stationery import Stationery
from .method import Key, Method, Paper, ResultFile

if TYPE_CHECKING:
    from ..exhibits.workbook.sheet import Sheet, Styles


_STEPS = ("step1", "step2", "step3", "step4")
_FIGURES = ("nrv", "cst", "reference", "obs", "mwa", "mwa_after_exclusion", "accidents", "expected", "poisson_bound")


def consultation_papers(assessment: rail.Assessment, stationery: Stationery) -> dict[str, Paper]:
    stems = file_stems(assessment.network.entities)
    return {
        f"letters/consultation-{stems[each.case.entity.id]}": Paper(
            "consultation",
            msg("Consultation on national reference values"),
            partial(letters.consultation, each, stationery),
        )
        for each in assessment.latest
        if letters.to_consult(each)
    }


class Rail(Method):
    name, title, result_type = "rail", msg("Railways"), rail.EntityResult
    modules = (rail.__name__, show.__name__, "scipy.special")
    files = {
        "rail_categories.csv": ResultFile(3, ("verdict", "provisional"), across_years=True, listed=True),
        "rail_indicators.csv": ResultFile(3, ("verdict", "provisional"), (*_FIGURES, *_STEPS), listed=True),
        "rail_findings.csv": ResultFile(3, listed=True),
        "rail_weights.csv": ResultFile(5),
        "rail_history.csv": ResultFile(3),
        "rail_margins.csv": ResultFile(3),
        "rail_readings.csv": ResultFile(6),
    }

    def __init__(
        self, network: Network, delivered: Mapping[Key, rail.EntityResult], stationery: Stationery | None = None
    ) -> None:
        self.stationery = stationery or Stationery()
        self.network, self._delivered, self.year = network, delivered, network.years[-1]
        self.subtitle = msg("Railway safety targets: assessment of {year}", year=self.year)

    @classmethod
    def of(cls, inputs: Inputs, delivered: Mapping[Key, object] | None = None) -> Self:
        return cls(
            inputs.network(),
            {k: x for k, x in (delivered or {}).items() if isinstance(x, rail.EntityResult)},
            inputs.stationery,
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

    def papers(self) -> dict[str, Paper]:
        found, stems, stationery = self.assessment, file_stems(self.network.entities), self.stationery
        papers = consultation_papers(found, stationery)
        for each in (each for each in found.latest if each.duties):
            title = msg("Notice to {entity}", entity=each.case.entity.name)
            papers[f"notices/{stems[each.case.entity.id]}"] = Paper(
                "notice", title, partial(letters.notice, each, stationery)
            )
        if letters.details_wanted(found):
            title = msg("Request for the details of the worst accidents")
            papers["letters/request"] = Paper("request", title, partial(letters.request, found, stationery))
        return papers | {
            "letters/covering": Paper("covering", self.subtitle, partial(letters.covering, found, stationery))
        }

    def sheets(self, styles: "Styles", standard: Self) -> list["Sheet"]:
        from ..exhibits.workbook.rail_sheets import rail_sheets

        return rail_sheets(styles, standard.assessment, self.assessment)

    def summary(self) -> Exhibit:
        parts = (show.headline, quality.grave_findings, show.duties, show.still_to_supply)
        return Exhibit(*(part(self.assessment) for part in parts))

    def chapters(self) -> Iterator[tuple[str, Exhibit]]:
        for each in self.assessment.latest:
            yield each.case.entity.name, Exhibit(show.path_taken(each), show.entity_working(each))

    def warnings(self) -> list[str]:
        return list(map(quality.finding_line, self.assessment.findings))

    def alerts(self) -> list[str]:
        grave = [quality.finding_line(each) for each in self.assessment.findings if each.grave]
        return grave + watch.watch_lines(self.assessment) + list(map(str, adoption.due_warnings(self.network)))

    def facts(self) -> Iterator[tuple[str, object]]:
        network = self.network
        yield "railway rules", network.rules
        yield "railway cycle", {"years": " ".join(map(str, network.years)), "excluded": network.excluded}
        for owner, values in (("", network.supplied), *((f"{n}, ", x.supplied) for n, x in network.entities.items())):
            for x in values:
                what = f"{owner}{'issued ' * x.issued}{x.kind} of {x.indicator} from {x.applies_from}"
                yield what, {"value": x.value, "source": x.source}
        for name, entity in network.entities.items():
            yield (
                name,
                {
                    "entity_name": entity.name,
                    "began": entity.began or None,
                    "not_applicable": entity.not_applicable,
                    "remark": entity.remarks,
                    "follow_up": entity.receipts,
                },
            )
            yield from ((f"{name}, {year}", figures) for year, figures in entity.figures.items())
            for each in entity.accidents:
                yield f"{name}, accident {each.id} of {each.date.year}", {"date": each.date, **each.casualties}
            yield from ((f"{name}, history of {code} in {year}", x) for (year, code), x in entity.history.items())
