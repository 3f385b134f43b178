"""What has become of the duties of earlier assessments (Reg. 7, 8)."""

from collections.abc import Iterator
from dataclasses import dataclass

from .assessment import Assessment
from .data import Entity, Receipt
from .indicators import INDICATORS


@dataclass(frozen=True)
class Duty:
    entity: Entity
    year: int
    category: str
    action: str
    issued: bool
    """It is on record in the history, and not just recomputed."""

    @property
    def receipts(self) -> list[Receipt]:
        return [x for x in self.entity.receipts if x.year == self.year and x.category in (None, self.category)]

    @property
    def outstanding(self) -> tuple[str, ...]:
        have = {"plan" if each.received == "no_plan" else each.received for each in self.receipts}
        owed = ("report", "plan") if self.action == "report_and_plan" else ("report",)
        return tuple(each for each in owed if each not in have)


def duties_of(assessment: Assessment, entity: Entity) -> Iterator[Duty]:
    """The history's, and for a cycle that follows duties up, those of its own years that the history lacks."""
    actions: dict[tuple[int, str], tuple[str | None, bool]] = {}
    for year in assessment.network.years if assessment.network.follows_up else ():
        results = assessment.results[entity.id, year].categories
        actions |= {(year, category): (each.action, False) for category, each in results.items()}
    for (year, code), recorded in entity.history.items():
        if recorded.action and year < assessment.year:
            actions[year, INDICATORS[code].category] = recorded.action, True
    for (year, category), (action, issued) in sorted(actions.items()):
        if action and action != "none":
            yield Duty(entity, year, category, action, issued)
