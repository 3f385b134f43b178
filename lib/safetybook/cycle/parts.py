"""What a run needs to know about each method, so that one path serves them all."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from .. import ercs, rail
from ..exhibits import aviation as aviation_exhibits
from ..exhibits import rail as rail_exhibits
from ..exhibits.aviation.doubts import alerts as aviation_alerts
from ..exhibits.aviation.records import aviation_records
from ..exhibits.document import Exhibit
from ..exhibits.rail.quality import finding_line, grave_findings
from ..exhibits.rail.records import rail_records
from ..exhibits.rail.watch import watch_lines
from ..exhibits.records import Records, to_csv
from ..inputs.cycle import Cycle
from ..message import Message, msg

Key = tuple[str, int]
RESULT_FILES = (
    *(
        f"rail_{name}.csv"
        for name in ("indicators", "categories", "weights", "findings", "history", "margins", "readings")
    ),
    *("ercs_occurrences.csv", "ercs_working.csv", "ercs_findings.csv"),
)


@dataclass(frozen=True)
class Part:
    name: str
    """It starts the names of the part's notebooks and sections."""
    title: Message
    subtitle: Message
    year: int
    cases: Mapping[Key, Any]
    """What each entity's notebook is given for each year."""
    result_type: type
    assess_case: Callable[[Any], Any]
    """What the unedited notebook delivers for a case."""
    collect: Callable[[Mapping[Key, Any]], Any]
    """From the cases' results to the assessment that the overview is given."""
    overview_result: Callable[[Any], Any]
    """What the unedited overview delivers for an assessment."""
    records: Callable[[Any], dict[str, Records]]
    summary: Callable[[Any], Exhibit]
    """For the terminal."""
    warnings: Callable[[Any], list[str]]
    """A line for each doubt about the inputs."""
    alerts: Callable[[Any], list[str]]
    """The lines that a run ends with."""

    def assess(self) -> Any:
        return self.collect({key: self.assess_case(case) for key, case in self.cases.items()})

    def result_files(self, assessment: Any) -> dict[str, bytes]:
        return {f"{name}.csv": to_csv(records).encode() for name, records in self.records(assessment).items()}


def _rail_summary(assessment: rail.Assessment) -> Exhibit:
    show, grave = rail_exhibits, grave_findings(assessment, listed=True)
    return Exhibit(show.headline(assessment), grave, show.duties(assessment), show.still_to_supply(assessment))


def parts_of(cycle: Cycle) -> list[Part]:
    parts = []
    if network := cycle.rail:
        year = network.years[-1]
        parts.append(
            Part(
                name="rail",
                title=msg("Railways"),
                subtitle=msg("Railway safety targets: assessment of {year}", year=year),
                year=year,
                cases=rail.cases(network),
                result_type=rail.EntityResult,
                assess_case=rail.assess_case,
                collect=lambda results: rail.Assessment(network, results),
                overview_result=lambda _: rail.safety_targets(network, year),
                records=rail_records,
                summary=_rail_summary,
                warnings=lambda found: list(map(finding_line, found.findings)),
                alerts=lambda found: [*(finding_line(x) for x in found.findings if x.grave), *watch_lines(found)],
            )
        )
    if register := cycle.aviation:
        parts.append(
            Part(
                name="aviation",
                title=msg("Aviation"),
                subtitle=msg("Aviation risk classification: occurrences of {year}", year=register.years[-1]),
                year=register.years[-1],
                cases=ercs.cases(register),
                result_type=ercs.EntityResult,
                assess_case=ercs.assess_case,
                collect=lambda results: ercs.Assessment(register, results),
                overview_result=ercs.overview,
                records=aviation_records,
                summary=aviation_exhibits.terminal_summary,
                warnings=aviation_exhibits.warnings,
                alerts=aviation_alerts,
            )
        )
    return parts
