"""How firm a verdict is: under other readings, against its limits, and where an NRV is still to be set."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from ..superseding import corrected
from .checks.issued import without_carried
from .law.data import Case, Network
from .law.indicators import INDICATORS
from .law.poisson import Step4, step_4
from .law.rules import CHOICES, Rules
from .law.targets import Nrv, Target
from .law.verdicts import CategoryResult, EntityResult, IndicatorResult, assess_indicator, category_verdict, conclude
from .splitting import Key, pooled_baselines, split

CONFIDENCES = (Fraction(90, 100), Fraction(95, 100), Fraction(99, 100))
READING_OF = {
    **{"five_year_mwa_from": "R5", "second_set_from": "R5", "worst_accident_by": "R8"},
    **{"poisson_confidence": "R10", "poisson_baseline": "R10", "poisson_rate": "R10"},
}
Setting = int | str | Fraction


def other_settings(rules: Rules) -> Iterator[tuple[str, Setting]]:
    """Each setting of R5, R8 and R10 that is not the one in force."""
    by_law = {
        "five_year_mwa_from": next((each.applies_from for each in rules.mwa_lengths if each.years == 5), None),
        "second_set_from": rules.reference_sets[1].applies_from if len(rules.reference_sets) > 1 else None,
    }
    for key, year in by_law.items():
        if year is not None:
            years = {year, rules.other_readings.get(key, year)} - {getattr(rules.readings, key) or year}
            yield from ((key, each) for each in sorted(years))
    choices: dict[str, tuple[Setting, ...]] = {**CHOICES, "poisson_confidence": CONFIDENCES}
    for key, options in choices.items():
        yield from ((key, each) for each in options if each != getattr(rules.readings, key))


@dataclass(frozen=True)
class Change:
    entity: str
    year: int
    before: IndicatorResult
    after: IndicatorResult
    category_before: CategoryResult
    category_after: CategoryResult


@dataclass(frozen=True)
class Alternative:
    setting: str
    value: Setting
    changes: tuple[Change, ...]


def _again(case: Case, before: IndicatorResult, reading: str) -> IndicatorResult:
    """Redo only what the reading can touch: R8 needs a register and step 2, and R10 is step 4 alone."""
    if reading == "R5" or (reading == "R8" and before.levels.step2 and case.entity.accidents):
        return assess_indicator(case, before.indicator)
    if reading == "R10" and before.step3:
        return conclude(case, before.indicator, before.levels, before.step3, step_4(case, before.indicator))
    return before


def under_setting(network: Network, results: Mapping[Key, EntityResult], setting: str, value: Setting) -> Alternative:
    """The verdicts that differ when one setting alone is changed."""
    rules = replace(network.rules, readings=replace(network.rules.readings, **{setting: value}))  # type: ignore[arg-type]
    # Values were issued under the reference set in force, which this setting moves.
    network = replace(without_carried(network) if setting == "second_set_from" else network, rules=rules)
    if READING_OF[setting] == "R5":
        others = split(network)
    else:
        pooled = {year: pooled_baselines(network, year) for year in network.years}
        others = {k: replace(r.case, rules=rules, pooled_baselines=pooled[k[1]]) for k, r in results.items()}
    changes = []
    for key, result in results.items():
        after = {code: _again(others[key], before, READING_OF[setting]) for code, before in result.indicators.items()}
        for code, before in result.indicators.items():
            if after[code].verdict != before.verdict:
                name = INDICATORS[code].category
                changes.append(
                    Change(*key, before, after[code], result.categories[name], category_verdict(name, after, rules))
                )
    return Alternative(setting, value, tuple(changes))


@dataclass(frozen=True)
class Margins:
    """The room left under each limit, as a share of that limit; negative if it is exceeded."""

    obs_to_reference: Fraction | None
    mwa_to_reference: Fraction | None
    mwa_to_limit: Fraction | None
    """After the exclusion, if there was one."""
    accidents_to_bound: int | None


def margins(result: IndicatorResult) -> Margins | None:
    reference, first, second = result.levels.reference, result.levels.step1, result.levels.step2
    if reference is None or first is None:
        return None
    mwa = second.after_exclusion.value if second and second.after_exclusion else first.mwa
    pairs = ((first.obs, reference.value), (first.mwa, reference.value), (mwa, reference.limit))
    obs, moving, tolerated = (1 - value / limit if limit else None for value, limit in pairs)
    step = result.poisson
    return Margins(obs, moving, tolerated, step.bound - step.accidents if isinstance(step, Step4) else None)


@dataclass(frozen=True)
class Consultation:
    """Figures for the authority and the entity to discuss. None of them is a proposed NRV."""

    entity: str
    indicator: str
    own_mean: Fraction | None
    own_weighted: Fraction | None
    pooled: Fraction | None
    one_death: Fraction | None
    """The OBS of a year with one death, at the latest base. A new entity may have none yet."""
    base_year: int | None


@corrected
def needs_consulting(case: Case, indicator: str, nrv: Nrv) -> bool:
    """Its NRV cannot be computed: for too many zeros (2.1.1.4), or for want of reference years (R14)."""
    return nrv.basis == "needs_discretion" or (nrv.basis == "too_new" and indicator not in case.without_data)


def consultations(
    results: Iterable[EntityResult], targets: Mapping[str, Target] | None = None
) -> Iterator[Consultation]:
    for entity in results:
        for code in INDICATORS:
            levels, pool = entity.indicators[code].levels, targets[code].pooled if targets else None
            if needs_consulting(entity.case, code, levels.nrv):
                own = levels.nrv.series.average
                seen = (*levels.nrv.series.observations, *levels.mwa.observations)
                latest = max(seen, key=lambda each: each.year, default=None)
                one_death, year = (1 / latest.base, latest.year) if latest else (None, None)
                mean, weighted = (own.av, own.value) if own else (None, None)
                pooled = pool.value if pool else None
                yield Consultation(entity.case.entity.id, code, mean, weighted, pooled, one_death, year)


def rate_ratio_test(step: Step4) -> float:
    """The p-value of the one-sided exact conditional test. It informs; no verdict rests on it."""
    if step.accidents == 0:
        return 1.0
    from scipy.special import betainc

    # At one rate, the accidents of both periods fall into each as a binomial, by its share of the traffic.
    share = step.train_km / (step.train_km + step.baseline.train_km)
    return float(betainc(float(step.accidents), float(step.baseline.accidents) + 1, float(share)))
