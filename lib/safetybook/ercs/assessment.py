"""A cycle's occurrences, split by entity and year, scored, and counted."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ..names import Key
from .findings import score
from .law.data import Occurrence, Settings, Traffic
from .law.scoring import Scored
from .law.tables import AREAS, COLOURS, EQUIVALENT, FAILED, NO_ACCIDENT, REMAINING

BANDS = (*COLOURS, "A", "pending", "invalid")
SMALLEST_PUBLIC_GROUP = 3


class Backlog(NamedTuple):
    """How many of a year's occurrences are not approved."""

    red: int = 0
    unscored_x_or_s: int = 0
    yellow: int = 0
    other: int = 0


@dataclass(frozen=True)
class Register:
    settings: Settings
    years: tuple[int, ...]
    occurrences: Sequence[Occurrence]
    """Those that count in the cycle's years."""
    outside: int = 0
    """How many fall in other years."""
    unmatched: int = 0
    """How many rows of the tables of aircraft and categories belong to no occurrence."""
    traffic: Traffic | None = None
    earlier: Sequence[Occurrence] = ()
    """Those of past years that the cycle leaves out, until `backlog.on_day` has counted them."""
    backlog: Mapping[int, Backlog] = field(default_factory=dict)
    """For each of those years."""
    smallest_public_group: int = SMALLEST_PUBLIC_GROUP


@dataclass(frozen=True)
class Case:
    entity: str
    year: int
    settings: Settings
    occurrences: tuple[Occurrence, ...]


@dataclass(frozen=True)
class EntityResult:
    case: Case
    scored: Sequence[Scored]


def cases(register: Register) -> dict[Key, Case]:
    groups = defaultdict(list)
    for each in register.occurrences:
        if each.year and each.entity:
            groups[each.entity, each.year].append(each)
    return {key: Case(*key, register.settings, tuple(groups[key])) for key in sorted(groups)}


def assess_case(case: Case) -> EntityResult:
    return EntityResult(case, [score(each, case.settings) for each in case.occurrences])


@dataclass(frozen=True)
class Assessment:
    register: Register
    results: Mapping[Key, EntityResult]

    @property
    def year(self) -> int:
        return self.register.years[-1]

    @cached_property
    def scored(self) -> list[Scored]:
        """In the order of the input. One that no result holds is scored here, so that none is lost."""
        found: dict[tuple[object, ...], list[Scored]] = defaultdict(list)  # Rows with no id share a key.
        for result in self.results.values():
            for each in reversed(result.scored):
                found[each.occurrence.entity, each.occurrence.key].append(each)
        return [
            left.pop() if (left := found.get((each.entity, each.key))) else score(each, self.register.settings)
            for each in self.register.occurrences
        ]

    @cached_property
    def _by_year(self) -> dict[int | None, list[Scored]]:
        groups = defaultdict(list)
        for each in self.scored:
            groups[each.occurrence.year].append(each)
        return groups

    def of_year(self, year: int | None) -> list[Scored]:
        return list(self._by_year.get(year, ()))


def assess(register: Register) -> Assessment:
    return Assessment(register, {key: assess_case(case) for key, case in cases(register).items()})


@dataclass(frozen=True)
class Tally:
    bands: Counter[str]
    scores: Counter[str]
    severities: Counter[str | None]
    """None stands for a severity that is not known."""
    pending: Counter[str | None]
    """By severity."""

    @property
    def count(self) -> int:
        return self.bands.total()

    @cached_property
    def equivalent(self) -> Fraction:
        return sum((EQUIVALENT[each] * count for each, count in self.scores.items()), Fraction())


def tally(scored: Sequence[Scored]) -> Tally:
    return Tally(
        Counter(each.band for each in scored),
        Counter(each.score for each in scored if each.score),
        Counter(each.letter for each in scored),
        Counter(each.letter for each in scored if each.status == "pending"),
    )


def by_area(scored: Iterable[Scored]) -> dict[str | None, Tally]:
    """By summed equivalent and then by number. Those with no area come last, under None."""
    groups: dict[str | None, list[Scored]] = {area: [] for area in (*AREAS, NO_ACCIDENT, None)}
    for each in scored:
        groups[each.area.value].append(each)
    tallies = {area: tally(group) for area, group in groups.items() if group}
    return dict(sorted(tallies.items(), key=lambda item: (item[0] is None, -item[1].equivalent, -item[1].count)))


def with_barriers(scored: Iterable[Scored]) -> list[Scored]:
    """Those whose barrier assessment is valid."""
    return [x for x in scored if x.status != "invalid" and x.probability.barrier_sum is not None]


def by_barrier(scored: Iterable[Scored]) -> list[Counter[str]]:
    """For each barrier: how often it `stopped`, was `remaining`, `failed`, or was blank or not applicable (`other`)."""
    groups = {"stopped": ("stopped",), "remaining": REMAINING, "failed": FAILED}
    kinds: dict[str | None, str] = {state: kind for kind, states in groups.items() for state in states}
    states = [each.occurrence.barriers for each in with_barriers(scored)]
    return [Counter(kinds.get(each[index], "other") for each in states) for index in range(8)]


@dataclass(frozen=True)
class Overview:
    total: Tally
    areas: Mapping[str | None, Tally]
    barriers: Sequence[Counter[str]]
    years: Mapping[int, Tally]


def overview(assessment: Assessment) -> Overview:
    latest = assessment.of_year(assessment.year)
    years = {year: tally(assessment.of_year(year)) for year in assessment.register.years}
    return Overview(tally(latest), by_area(latest), by_barrier(latest), years)
