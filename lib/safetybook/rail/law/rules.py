"""A jurisdiction's legal values, and the settings for the places where its law is silent."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

VERDICTS = ("acceptable", "possible_deterioration", "probable_deterioration")
"""From best to worst."""
NOT_ASSESSED, NOT_APPLICABLE = "not_assessed", "not_applicable"
ACTIONS = ("none", "report", "report_and_plan")
CHOICES = {
    "worst_accident_by": ("category", "all_persons"),
    "poisson_baseline": ("window", "reference"),
    "poisson_rate": ("entity", "pooled"),
}


@dataclass(frozen=True)
class ReferenceSet:
    first_year: int
    last_year: int
    applies_from: int
    propose_by: datetime.date | None = None
    """When its values must be proposed to the ministry."""

    @property
    def years(self) -> range:
        return range(self.first_year, self.last_year + 1)


@dataclass(frozen=True)
class MwaLength:
    years: int
    applies_from: int


@dataclass(frozen=True)
class Readings:
    """The keys of `[rail.readings]`. The two years of R5 are None unless a cycle moves them."""

    five_year_mwa_from: int | None = None
    second_set_from: int | None = None
    worst_accident_by: str = "category"
    poisson_confidence: Fraction = Fraction(95, 100)
    poisson_baseline: str = "window"
    poisson_rate: str = "entity"


@dataclass(frozen=True)
class Rules:
    name: str
    title: str
    injury_weight: Fraction
    absdiff_floor: Fraction
    max_zero_years: int
    cst_multiple: Fraction
    tolerance: Fraction
    data_lag: int
    look_back: int
    report_due: tuple[int, int]
    """Month and day."""
    reference_sets: tuple[ReferenceSet, ...]
    mwa_lengths: tuple[MwaLength, ...]
    decision: Mapping[tuple[bool, bool], str]
    """The verdict for (step 3 passed, step 4 passed)."""
    actions: Mapping[str, str]
    points: Mapping[str, str]
    """The legal point of each value above and of each formula."""
    other_readings: Mapping[str, int]
    """The years that the law's own text would also support for the settings of R5."""
    readings: Readings = Readings()
    short_title: str = ""
    in_words: Mapping[str, str] = field(default_factory=dict)
    """How a letter cites a point, by the mark before its number."""

    @property
    def sets_in_force(self) -> tuple[ReferenceSet, ...]:
        sets, moved = self.reference_sets, self.readings.second_set_from
        return sets if moved is None else (sets[0], replace(sets[1], applies_from=moved), *sets[2:])

    @property
    def lengths_in_force(self) -> tuple[MwaLength, ...]:
        moved = self.readings.five_year_mwa_from
        return tuple(
            replace(length, applies_from=moved) if moved is not None and length.years == 5 else length
            for length in self.mwa_lengths
        )

    @property
    def first_assessment(self) -> int:
        return max(self.sets_in_force[0].applies_from, self.lengths_in_force[0].applies_from)

    def reference_set(self, year: int) -> ReferenceSet:
        self._require_in_force(year)
        return [each for each in self.sets_in_force if each.applies_from <= year][-1]

    def mwa_years(self, year: int) -> range:
        self._require_in_force(year)
        length = [each.years for each in self.lengths_in_force if each.applies_from <= year][-1]
        latest = year - self.data_lag
        return range(latest - length + 1, latest + 1)

    def baseline_years(self, year: int) -> range:
        """The years whose accident rate step 4 expects to continue (R10)."""
        if self.readings.poisson_baseline == "reference":
            return self.reference_set(year).years
        return self.mwa_years(year)[:-1]

    def earlier_years(self, year: int) -> range:
        """The assessments that step 3 looks back on."""
        return range(year - self.look_back, year)

    def _require_in_force(self, year: int) -> None:
        if year < self.first_assessment:
            raise ValueError(f"{self.name} has no assessment before {self.first_assessment}: got {year}")
