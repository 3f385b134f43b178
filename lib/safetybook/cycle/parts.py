"""What a run needs to know about each method, so that one path serves them all."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from .. import rail
from ..exhibits.rail.records import rail_records
from ..exhibits.records import Records, to_csv
from ..inputs.cycle import Cycle
from ..message import Message, msg

Key = tuple[str, int]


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

    def assess(self) -> Any:
        return self.collect({key: self.assess_case(case) for key, case in self.cases.items()})

    def result_files(self, assessment: Any) -> dict[str, bytes]:
        return {f"{name}.csv": to_csv(records).encode() for name, records in self.records(assessment).items()}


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
            )
        )
    return parts
