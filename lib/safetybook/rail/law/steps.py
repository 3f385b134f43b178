"""Steps 1 to 3 of the assessment (3.2.2 to 3.2.4)."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from ...message import Message, msg
from ...superseding import corrected
from .averages import Series, averaged, describe_gaps, fwsi, observe, series
from .data import Accident, Case, Entity, reported
from .indicators import INDICATORS
from .rules import Rules
from .targets import Nrv, Reference, national_reference_value, reference


def moving_weighted_average(entity: Entity, indicator: str, year: int, rules: Rules) -> Series:
    return series(entity.figures, indicator, rules.mwa_years(year), rules, rules.points["mwa"])


def assessable_from(entity: Entity, year: int, rules: Rules) -> int:
    """This year, or else the first in which the entity has existed for a whole MWA (R14)."""
    return next(each for each in count(year) if rules.mwa_years(each)[0] >= entity.began)


@dataclass(frozen=True)
class Step1:
    obs: Fraction
    mwa: Fraction
    passed: bool
    point: str


def step_1(mwa: Series, reference: Reference, rules: Rules) -> Step1:
    """Passed if the latest observation or the MWA does not exceed the reference."""
    obs = mwa.observations[-1].obs
    return Step1(obs, mwa.value, obs <= reference.value or mwa.value <= reference.value, rules.points["step1"])


@dataclass(frozen=True)
class Worst:
    accident: Accident
    killed: Fraction
    injured: Fraction
    fwsi: Fraction
    """These three count the persons by whom accidents are ranked (R8)."""


def ranked_by(indicator: str, rules: Rules) -> str:
    return INDICATORS[indicator].persons if rules.readings.worst_accident_by == "category" else "total"


def worst_accident(entity: Entity, indicator: str, years: Iterable[int], rules: Rules) -> Worst | None:
    """A tie goes to the later year, and within a year to the greater harm in the category assessed."""
    own = INDICATORS[indicator].persons

    def harm(accident: Accident, persons: str) -> Worst:
        killed, injured = accident.count("killed", persons), accident.count("injured", persons)
        return Worst(accident, killed, injured, fwsi(killed, injured, rules))

    wanted = set(years)
    return max(
        (harm(accident, ranked_by(indicator, rules)) for accident in entity.accidents if accident.date.year in wanted),
        key=lambda w: (
            w.fwsi,
            w.accident.date.year,
            harm(w.accident, own).fwsi,
            w.accident.date,
            w.accident.id,
        ),
        default=None,
    )


@dataclass(frozen=True)
class Period:
    """What the register knows of some years, and what the yearly figures prove of them (R8)."""

    years: tuple[int, ...]
    worst: Worst | None
    floor: Fraction
    """The worst accident was at least this: one death, or else one serious injury, or else nothing."""
    figures_missing: bool

    @property
    def fwsi(self) -> Fraction:
        return self.worst.fwsi if self.worst else Fraction()

    @property
    def lacking(self) -> bool:
        return self.fwsi < self.floor or (self.figures_missing and self.worst is None)


@corrected
def period(entity: Entity, indicator: str, years: tuple[int, ...], rules: Rules) -> Period:
    persons = ranked_by(indicator, rules)
    killed, injured = (
        [reported(entity.figures.get(year, {}), f"{harm}_{persons}") for year in years]
        for harm in ("killed", "injured")
    )
    floor = Fraction(1) if any(killed) else rules.injury_weight if any(injured) else Fraction()
    return Period(years, worst_accident(entity, indicator, years, rules), floor, None in killed + injured)


def without_accident(mwa: Series, accident: Accident, indicator: str, rules: Rules) -> Series:
    persons = INDICATORS[indicator].persons
    killed, injured = accident.count("killed", persons), accident.count("injured", persons)
    observations = [
        observe(each.year, each.killed - killed, each.injured - injured, each.factors, rules)
        if each.year == accident.date.year
        else each
        for each in mwa.observations
    ]
    return averaged(mwa.years, observations, rules, mwa.point)


@dataclass(frozen=True)
class Step2:
    within_tolerance: bool
    passed: bool
    point: str
    recent: Period | None = None
    """The MWA years that are not reference years."""
    in_reference: Period | None = None
    details_lacking: bool = False
    after_exclusion: Series | None = None

    @property
    def worst_recent(self) -> Worst | None:
        return self.recent.worst if self.recent else None


def step_2(entity: Entity, indicator: str, nrv: Nrv, mwa: Series, reference: Reference, rules: Rules) -> Step2:
    """Passed if the MWA is within the tolerance, if need be without one exceptional accident."""
    point = rules.points["step2"]
    if mwa.value <= reference.limit:
        return Step2(True, True, point)
    years = tuple(year for year in mwa.years if year not in nrv.series.years)
    if not years:
        return Step2(False, False, point)
    recent, earlier = (period(entity, indicator, each, rules) for each in (years, tuple(nrv.series.years)))
    if recent.lacking or earlier.lacking:
        return Step2(False, False, point, recent, earlier, details_lacking=True)
    if recent.worst is None or recent.fwsi <= earlier.fwsi:
        return Step2(False, False, point, recent, earlier)
    after = without_accident(mwa, recent.worst.accident, indicator, rules)
    return Step2(False, after.value <= reference.limit, point, recent, earlier, after_exclusion=after)


@dataclass(frozen=True)
class Levels:
    """An indicator's assessment as far as step 2. What could not be or was not reached is None."""

    nrv: Nrv
    mwa: Series
    reference: Reference | None
    step1: Step1 | None
    step2: Step2 | None

    @property
    def failed(self) -> bool:
        return self.step2 is not None and not self.step2.passed

    @property
    def details_lacking(self) -> bool:
        return self.step2 is not None and self.step2.details_lacking

    @property
    def obstacle(self) -> Message:
        """Why step 1 could not be taken."""
        parts = []
        if self.nrv.basis == "needs_discretion":
            zeros = self.nrv.series.zero_years
            parts.append(msg("a discretionary NRV is needed, as FWSI is zero in {n} reference years", n=zeros))
        if self.nrv.basis == "too_new":
            parts.append(msg("an NRV must be supplied, as the entity began after the first reference year"))
        if self.nrv.basis == "slip" and self.nrv.supplied:
            parts.append(msg("the supplied NRV, {value}, lacks its × 10⁻⁹", value=self.nrv.supplied.value))
        if self.nrv.value is not None and self.reference is None:
            parts.append(msg("there is no CST: none can be computed, or a supplied CST or average lacks its × 10⁻⁹"))
        if gaps := (self.nrv.series.gaps if self.nrv.basis == "no_data" else ()) + self.mwa.gaps:
            parts.append(describe_gaps(gaps))
        return msg("{parts}", parts=tuple(parts))


def first_two_steps(case: Case, indicator: str, year: int) -> Levels:
    entity, rules = case.entity, case.rules
    nrv = national_reference_value(entity, indicator, year, rules)
    mwa = moving_weighted_average(entity, indicator, year, rules)
    level = reference(nrv, case.csts[year, indicator], rules)
    if level is None or mwa.gaps:
        return Levels(nrv, mwa, level, None, None)
    first = step_1(mwa, level, rules)
    second = None if first.passed else step_2(entity, indicator, nrv, mwa, level, rules)
    return Levels(nrv, mwa, level, first, second)


@dataclass(frozen=True)
class Earlier:
    year: int
    source: str
    """`history`, `recomputed`, `before_first_assessment` or `unknown`."""
    failed: bool = False
    details_lacking: bool = False
    levels: Levels | None = None


def precedes_assessment(case: Case, indicator: str, year: int) -> bool:
    """Whether the law, or the entity, was too new for an assessment in that year."""
    entity, rules = case.entity, case.rules
    if year < rules.first_assessment or assessable_from(entity, year, rules) > year:
        return True
    return bool(entity.began) and national_reference_value(entity, indicator, year, rules).basis == "too_new"


def earlier_result(case: Case, indicator: str, year: int) -> Earlier:
    """Step 2 of an earlier assessment: as recorded, or else recomputed under that year's rules (R9)."""
    if recorded := case.entity.history.get((year, indicator)):
        return Earlier(year, "history", not recorded.passed, not recorded.passed and recorded.details_lacking)
    if precedes_assessment(case, indicator, year):
        return Earlier(year, "before_first_assessment")
    levels = first_two_steps(case, indicator, year)
    source = "unknown" if levels.step1 is None else "recomputed"
    return Earlier(year, source, levels.failed, levels.details_lacking, levels)


@dataclass(frozen=True)
class Step3:
    earlier: tuple[Earlier, ...]
    passed: bool
    point: str


def step_3(earlier: Iterable[Earlier], rules: Rules) -> Step3:
    """Passed if this is the first failure of step 2 in three years."""
    years = tuple(earlier)
    return Step3(years, not any(each.failed for each in years), rules.points["step3"])
