"""Why an indicator got its verdict, in one sentence without formulas."""

from ...language import percent, t
from ...message import Message, msg
from ...rail.law.data import Case
from ...rail.law.poisson import Step4
from ...rail.law.steps import Levels, Step3
from ...rail.law.verdicts import IndicatorResult
from ...rail.words import assessments
from ..blocks import Inline
from . import terms


def _level(case: Case, levels: Levels) -> Message:
    """What steps 1 and 2 found."""
    first, second, reference = levels.step1, levels.step2, levels.reference
    if not (first and reference):
        return levels.obstacle
    year, share = levels.mwa.years[-1], percent(case.rules.tolerance)
    if second is None:
        if first.obs > reference.value:
            return msg(
                "the average casualty rate is within the reference, although the rate of data year {year} is above it",
                year=year,
            )
        if first.mwa <= reference.value:
            return msg("the casualty rate is within the reference, both in data year {year} and on average", year=year)
        if first.mwa <= reference.limit:
            return msg(
                "the casualty rate of data year {year} is within the reference, although the average is above it",
                year=year,
            )
        return msg(
            "the casualty rate of data year {year} is within the reference, "
            "although the average is more than {share} above it",
            year=year,
            share=share,
        )
    if second.within_tolerance:
        return msg("the average casualty rate is above the reference by no more than the {share} allowed", share=share)
    if second.passed:
        return msg(
            "the average casualty rate is more than {share} above the reference only through one exceptional "
            "accident, which is excluded",
            share=share,
        )
    if second.after_exclusion:
        return msg(
            "the average casualty rate is more than {share} above the reference even without the worst accident",
            share=share,
        )
    return msg("the average casualty rate is more than {share} above the reference", share=share)


def _history(step: Step3, year: int) -> Message:
    if failed := tuple(sorted(each.year for each in step.earlier if each.failed)):
        return msg("the rate failed the test in {years} too", years=assessments(failed))
    years = assessments([year, *(each.year for each in step.earlier)])
    if any(each.source == "unknown" for each in step.earlier):
        return msg("this is the first known time in {years} that the rate fails the test", years=years)
    return msg("this is the first time in {years} that the rate fails the test", years=years)


def _accidents(step: Step4) -> Message:
    counts = {"n": step.accidents, "bound": step.bound}
    if step.passed:
        return msg("the number of accidents ({n}) is within what chance explains (up to {bound})", **counts)
    return msg("the number of accidents ({n}) is above what chance explains (up to {bound})", **counts)


def _cause(case: Case, result: IndicatorResult) -> Message:
    level, third, fourth = _level(case, result.levels), result.step3, result.step4
    if third and fourth:
        rest = {"history": _history(third, case.year), "accidents": _accidents(fourth)}
        if result.verdict == "acceptable":
            return msg("{history} and {accidents}, although {level}", level=level, **rest)
        if third.passed:
            return msg("{level} and {accidents}, although {history}", level=level, **rest)
        if fourth.passed:
            return msg("{level} and {history}, although {accidents}", level=level, **rest)
        return msg("{level}, {history}, and {accidents}", level=level, **rest)
    if third:
        return msg("the accidents cannot be tested ({gaps}), although {level}", gaps=result.poisson, level=level)
    if result.reason and result.reason.template == "{parts}":  # A list of obstacles, which is not a clause.
        return msg("something that it needs is missing: {what}", what=result.reason)
    return result.reason or level


def why(case: Case, result: IndicatorResult) -> Inline:
    cause = _cause(case, result)
    if result.indicative:
        cause = msg("{cause}; this is indicative, as the reference is the common target", cause=cause)
    if result.doubts:
        cause = msg("{cause}; this is provisional, as {doubts}", cause=cause, doubts=result.doubts)
    if terms.doubted(case, result):
        cause = msg("{cause}; a figure behind this is in doubt (⚑)", cause=cause)
    return terms.badge(result.verdict), " ", t("because {cause}.", cause=cause)
