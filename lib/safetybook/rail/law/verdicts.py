"""From the four steps to a verdict per indicator and per category, and the duty that follows."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...message import Message, msg
from ..words import assessments
from .data import Case
from .indicators import CATEGORIES, INDICATORS
from .poisson import Step4, step_4
from .rules import NOT_APPLICABLE, NOT_ASSESSED, VERDICTS, Rules
from .steps import Levels, Step3, assessable_from, earlier_result, first_two_steps, step_3


@dataclass(frozen=True)
class IndicatorResult:
    indicator: str
    levels: Levels
    step3: Step3 | None
    poisson: Step4 | Message | None
    """Worked out for every assessed indicator. It counts as step 4 only after step 3."""
    verdict: str
    point: str
    reason: Message | None = None
    """Why the indicator is not assessed."""
    doubts: tuple[Message, ...] = ()
    """Why the verdict is provisional."""

    @property
    def assessed(self) -> bool:
        return self.verdict in VERDICTS

    @property
    def provisional(self) -> bool:
        return bool(self.doubts)

    @property
    def indicative(self) -> bool:
        return self.assessed and self.levels.reference is not None and self.levels.reference.indicative

    @property
    def watch(self) -> str | None:
        """Why a verdict that is acceptable in law should still worry. In each case the MWA is above the limit."""
        first, second, reference = self.levels.step1, self.levels.step2, self.levels.reference
        if self.verdict != "acceptable" or not (first and reference) or first.mwa <= reference.limit:
            return None
        return "mwa_above_limit" if second is None else "passed_by_exclusion" if second.passed else "failed_step_2"

    @property
    def step4(self) -> Step4 | None:
        return self.poisson if self.step3 and isinstance(self.poisson, Step4) else None

    @property
    def all_levels(self) -> list[Levels]:
        """This assessment's, and those of the earlier ones that step 3 recomputed."""
        earlier = self.step3.earlier if self.step3 else ()
        return [self.levels, *(each.levels for each in earlier if each.levels)]

    @property
    def path(self) -> tuple[bool | None, ...]:
        """Whether each of the four steps passed; None where it was not reached."""
        steps = (self.levels.step1, self.levels.step2, self.step3, self.step4)
        return tuple(None if step is None else step.passed for step in steps)


def conclude(
    case: Case, indicator: str, levels: Levels, step3: Step3 | None, poisson: Step4 | Message | None
) -> IndicatorResult:
    point = case.rules.points["verdicts"]
    if levels.nrv.basis == NOT_APPLICABLE:
        reason = msg("the cycle declares that this category does not apply")
        if any(map(case.entity.applies, CATEGORIES[INDICATORS[indicator].category])):
            reason = msg("the cycle declares that this indicator does not apply")
        return IndicatorResult(indicator, levels, None, None, NOT_APPLICABLE, point, reason)
    if (first := assessable_from(case.entity, case.year, case.rules)) > case.year:
        reason = msg(
            "it began in {began}, so its first assessment is that of {year}", began=case.entity.began, year=first
        )
        if case.rules.reference_set(first).first_year < case.entity.began:
            reason = msg("{reason}, against a supplied NRV", reason=reason)
        return IndicatorResult(indicator, levels, None, None, NOT_ASSESSED, point, reason)
    if levels.step1 is None:
        return IndicatorResult(indicator, levels, None, None, NOT_ASSESSED, point, levels.obstacle)
    if not levels.failed:
        return IndicatorResult(indicator, levels, None, poisson, "acceptable", point)
    if step3 is None or poisson is None:
        raise ValueError(f"indicator {indicator} failed step 2, so it needs steps 3 and 4")
    if isinstance(poisson, Message):
        reason = msg("step 4 is reached, but there is {gaps}", gaps=poisson)
        return IndicatorResult(indicator, levels, step3, poisson, NOT_ASSESSED, point, reason)

    verdict = case.rules.decision[step3.passed, poisson.passed]
    doubts = []
    lacking = [each.year for each in step3.earlier if each.details_lacking]
    lacking += [case.year] if levels.details_lacking else []
    if lacking and verdict != "acceptable":
        doubts.append(msg("step 2 failed without accident details in {years}", years=assessments(lacking)))
    unknown = tuple(each.year for each in step3.earlier if each.source == "unknown")
    if unknown and step3.passed:
        doubts.append(msg("step 3 passed with no known result for {years}", years=assessments(unknown)))
    return IndicatorResult(indicator, levels, step3, poisson, verdict, point, doubts=tuple(doubts))


@dataclass(frozen=True)
class CategoryResult:
    category: str
    verdict: str
    decided_by: str | None
    action: str | None
    doubts: tuple[Message, ...]
    indicative: bool
    point: str

    @property
    def provisional(self) -> bool:
        return bool(self.doubts)

    @property
    def owes(self) -> bool:
        return self.action not in (None, "none")


def category_verdict(category: str, results: Mapping[str, IndicatorResult], rules: Rules) -> CategoryResult:
    """Meeting one of a category's two indicators is enough (R12)."""
    own, point = [results[code] for code in CATEGORIES[category]], rules.points["either_indicator"]
    assessed = [result for result in own if result.assessed]
    open_ = [result for result in own if result.verdict == NOT_ASSESSED]
    if not assessed:
        return CategoryResult(category, NOT_ASSESSED if open_ else NOT_APPLICABLE, None, None, (), False, point)

    def rank(result: IndicatorResult) -> tuple[int, bool, bool]:
        # Between equal verdicts, one firm pass settles the category; one doubtful failure keeps it open.
        second = result.provisional if result.verdict == "acceptable" else not result.provisional
        return VERDICTS.index(result.verdict), second, result.indicative

    best = min(assessed, key=rank)
    doubts = best.doubts
    if best.verdict != "acceptable":
        doubts += tuple(
            msg("indicator {indicator}, which could clear it, is not assessed", indicator=other.indicator)
            for other in open_
        )
    action = rules.actions[best.verdict]
    return CategoryResult(category, best.verdict, best.indicator, action, doubts, best.indicative, point)


@dataclass(frozen=True)
class EntityResult:
    case: Case
    indicators: Mapping[str, IndicatorResult]
    categories: Mapping[str, CategoryResult]

    @property
    def duties(self) -> tuple[CategoryResult, ...]:
        return tuple(category for category in self.categories.values() if category.owes)


def assess_indicator(case: Case, indicator: str) -> IndicatorResult:
    levels = first_two_steps(case, indicator, case.year)
    third = None
    if levels.failed:
        years = case.rules.earlier_years(case.year)
        third = step_3((earlier_result(case, indicator, year) for year in years), case.rules)
    return conclude(case, indicator, levels, third, step_4(case, indicator) if levels.step1 else None)


def assess_case(case: Case) -> EntityResult:
    indicators = {code: assess_indicator(case, code) for code in INDICATORS}
    categories = {name: category_verdict(name, indicators, case.rules) for name in CATEGORIES}
    return EntityResult(case, indicators, categories)
