"""What has become of the duties of earlier assessments (Reg. 7, 8)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from .assessment import Assessment
from .checks.late import Reassessed, issued_action
from .law.data import Entity
from .law.indicators import CATEGORIES
from .law.succession import heir
from .notes import Receipt


@dataclass(frozen=True)
class Duty:
    entity: Entity
    year: int
    category: str
    action: str
    issued: bool
    """It is on record in the history, and not just recomputed."""
    change: Reassessed | None = None
    """How today's figures differ from the issued assessment (R16)."""
    receipts: tuple[Receipt, ...] = ()

    @property
    def notified(self) -> bool:
        return not (self.change and self.change.owes_more)

    @property
    def outstanding(self) -> tuple[str, ...]:
        have = {"plan" if each.received == "no_plan" else each.received for each in self.receipts}
        owed = ("report", "plan") if self.action == "report_and_plan" else ("report",)
        return tuple(each for each in owed if each not in have)


def _duties_of(assessment: Assessment, entity: Entity) -> Iterator[Duty]:
    """The history's, and for a cycle that follows duties up, those of its own years that the history lacks."""
    actions: dict[tuple[int, str], tuple[str | None, bool]] = {}
    for year in assessment.network.years if assessment.network.follows_up else ():
        if result := assessment.results.get((entity.id, year)):
            actions |= {(year, category): (each.action, False) for category, each in result.categories.items()}
    for year in {year for year, _ in entity.history if year < assessment.year}:
        actions |= {(year, x): (action, True) for x in CATEGORIES if (action := issued_action(entity, year, x))}
    changes = {(x.year, x.now.category): x for x in assessment.reassessed if x.entity == entity.id}
    actions |= {key: (each.now.action, False) for key, each in changes.items() if each.owes_more}
    for (year, category), (action, issued) in sorted(actions.items()):
        if action and action != "none":
            yield Duty(entity, year, category, action, issued, changes.get((year, category)))


def duties(assessment: Assessment) -> list[Duty]:
    """Of every entity, also one that has ended. Its successor's name will do on a receipt that can mean no other."""
    network = assessment.network
    every = [duty for entity in network.by_name for duty in _duties_of(assessment, entity)]

    def receipts(duty: Duty) -> tuple[Receipt, ...]:
        last = heir(network, duty.entity.id)
        debtors = {x.entity.id for x in every if x.year == duty.year and heir(network, x.entity.id) is last}
        own = duty.entity.receipts + (last.receipts if len(debtors) == 1 and last.id not in debtors else ())
        return tuple(x for x in own if x.year == duty.year and x.category in (None, duty.category))

    return [replace(duty, receipts=receipts(duty)) for duty in every]
