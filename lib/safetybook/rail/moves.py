"""What a correction changes, against the verdicts that were issued."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from .assessment import Assessment

Place = tuple[str, int, str]
"""Entity, assessment year and category."""


class Outcome(NamedTuple):
    verdict: str
    provisional: bool = False
    action: str = "none"


@dataclass(frozen=True)
class Move:
    entity: str
    year: int
    category: str
    before: Outcome | None
    after: Outcome | None
    """None where the entity is not in that run."""

    @property
    def actions(self) -> tuple[str, str]:
        before, after = (each.action if each else "none" for each in (self.before, self.after))
        return before, after

    @property
    def changes_duty(self) -> bool:
        return len(set(self.actions)) > 1


def moves(issued: Mapping[Place, Outcome], assessment: Assessment) -> list[Move]:
    """Of the year reported on, since a run issues no other. Changed duties come first."""
    now = {
        (result.case.entity.id, assessment.year, name): Outcome(x.verdict, x.provisional, x.action or "none")
        for result in assessment.latest
        for name, x in result.categories.items()
    }
    places = (place for place in {**now, **issued} if place[1] == assessment.year)
    found = [Move(*place, issued.get(place), now.get(place)) for place in places if issued.get(place) != now.get(place)]
    return sorted(found, key=lambda move: not move.changes_duty)
