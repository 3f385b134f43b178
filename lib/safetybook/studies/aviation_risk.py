"""Which groups of occurrences carry the risk, and how much that rests on a single one."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..ercs.assessment import with_barriers
from ..ercs.law.scoring import Scored
from ..ercs.law.tables import FAILED


def area_of(scored: Scored) -> list[str]:
    return [scored.area.value] if scored.area.value else []


def failed_barriers(scored: Scored) -> list[str]:
    """Their numbers. An occurrence counts in full under each."""
    states = scored.occurrence.barriers if with_barriers([scored]) else ()
    return [str(number) for number, state in enumerate(states, 1) if state in FAILED]


@dataclass(frozen=True)
class Standing:
    group: str
    rank: int
    count: int
    risk: Fraction
    """The summed numerical equivalent."""
    largest: Scored
    rank_without_largest: int
    """With that occurrence taken out of every group that it is in."""


def ranking(scored: Iterable[Scored], groups_of: Callable[[Scored], Sequence[str]]) -> list[Standing]:
    """Equal sums share a rank."""
    members = defaultdict(list)
    for each in scored:
        for group in groups_of(each) if each.equivalent else ():
            members[group].append(each)
    sums = {group: sum((each.equivalent for each in found), Fraction()) for group, found in members.items()}

    def rank(group: str, risks: dict[str, Fraction]) -> int:
        return 1 + sum(other > risks[group] for other in risks.values())

    standings = []
    for group, found in members.items():
        largest = max(found, key=lambda each: each.equivalent)
        without = sums | {other: sums[other] - largest.equivalent for other in groups_of(largest)}
        standings.append(Standing(group, rank(group, sums), len(found), sums[group], largest, rank(group, without)))
    return sorted(standings, key=lambda each: (each.rank, each.group))
