"""National reference values (2.1), safety targets (2.2) and the reference that applies (3.1.1)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, Context
from fractions import Fraction

from ...superseding import corrected
from .averages import Series, averaged, observe, series
from .data import Entity, Network, Supplied, in_force
from .indicators import INDICATORS
from .rules import NOT_APPLICABLE, Rules
from .succession import behind_the_cst, standing

HIGHEST_RATE = Fraction(1, 1000)
"""No railway has a death in every thousand kilometres."""


@corrected
def is_slip(supplied: Supplied | None) -> bool:
    """A rate typed as the report prints it, without its × 10⁻⁹, is not used (R13)."""
    return supplied is not None and supplied.value >= HIGHEST_RATE


def rounded_up(value: Fraction) -> Fraction:
    """To the 15 digits that a spreadsheet keeps. A rate that met the value exactly still meets it."""
    return Fraction(Context(prec=15, rounding=ROUND_CEILING).divide(value.numerator, value.denominator))


def _carried(values: Iterable[Supplied], kind: str, indicator: str, year: int, rules: Rules) -> Supplied | None:
    """A value as issued lapses with its reference set."""
    since = rules.reference_set(year).applies_from
    own = (v for v in values if v.issued and (v.kind, v.indicator) == (kind, indicator) and not is_slip(v))
    return max((v for v in own if since <= v.applies_from <= year), key=lambda v: v.applies_from, default=None)


def _as_issued(carried: Supplied, computed: Fraction | None) -> Fraction:
    """While the figures still give the carried value, its rounding is undone, so that every tie stays a tie."""
    return computed if computed is not None and rounded_up(computed) == carried.value else carried.value


@dataclass(frozen=True)
class Nrv:
    basis: str
    """`computed`, `issued`, `adopted` or `discretionary`; with no value, `needs_discretion`, `no_data`, `slip`,
    `too_new` or `not_applicable`."""
    value: Fraction | None
    series: Series
    supplied: Supplied | None
    point: str
    carried: Supplied | None = None


def national_reference_value(entity: Entity, indicator: str, year: int, rules: Rules) -> Nrv:
    years = rules.reference_set(year).years
    own = series(entity.figures, indicator, years, rules, rules.points["weighted_average"])
    supplied = in_force(entity.supplied, "nrv", indicator, year)
    too_many_zeros = own.zero_years > rules.max_zero_years
    if not entity.applies(indicator):
        return Nrv(NOT_APPLICABLE, None, own, None, rules.points["nrv"])
    if is_slip(supplied):
        return Nrv("slip", None, own, supplied, rules.points["adopted_values"])
    if supplied and too_many_zeros:
        return Nrv("discretionary", supplied.value, own, supplied, rules.points["discretionary_nrv"])
    if supplied:
        return Nrv("adopted", supplied.value, own, supplied, rules.points["adopted_values"])
    if carried := _carried(entity.supplied, "nrv", indicator, year, rules):
        value = _as_issued(carried, None if too_many_zeros or own.gaps else own.value)
        return Nrv("issued", value, own, None, rules.points["nrv"], carried)
    if too_many_zeros:
        return Nrv("needs_discretion", None, own, None, rules.points["discretionary_nrv"])
    if entity.began > years[0]:
        return Nrv("too_new", None, own, None, rules.points["nrv"])
    if own.gaps:
        return Nrv("no_data", None, own, None, rules.points["nrv"])
    return Nrv("computed", own.value, own, None, rules.points["nrv"])


def pooled_series(members: Iterable[Series], rules: Rules) -> Series | None:
    """Sum each raw figure over complete series, then apply the indicator's formula to the sums (R6)."""
    complete = list(members)
    if not complete:
        return None
    zero = Fraction()
    pooled = [
        observe(
            same_year[0].year,
            sum((each.killed for each in same_year), zero),
            sum((each.injured for each in same_year), zero),
            [sum(factor, zero) for factor in zip(*(each.factors for each in same_year), strict=True)],
            rules,
        )
        for same_year in zip(*(member.observations for member in complete), strict=True)
    ]
    return averaged(complete[0].years, pooled, rules, rules.points["pooled_average"])


@dataclass(frozen=True)
class Target:
    indicator: str
    nrvs: Mapping[str, Nrv]
    """Of the entities that are assessed."""
    highest: tuple[str, Fraction] | None
    """The entity with the highest NRV, and that NRV."""
    pooled: Series | None
    pooled_entities: tuple[str, ...]
    supplied_average: Supplied | None
    average: Fraction | None
    cap: Fraction | None
    """Ten times the average."""
    computed: Fraction | None
    supplied: Supplied | None
    value: Fraction | None
    point: str
    carried: Supplied | None = None
    counted: Mapping[str, Nrv] = field(default_factory=dict)
    """The NRVs behind the CST: of the entities as they reported, also those that have ended (R15)."""

    @property
    def set_by(self) -> Supplied | None:
        """The supplied row that gives the CST its value, if one does."""
        if self.supplied or not self.highest:
            return self.supplied
        holder, highest = self.highest
        return self.counted[holder].supplied if self.value == highest else self.supplied_average

    @property
    def above(self) -> tuple[str, ...]:
        """The entities whose NRV exceeds the CST: the cost-benefit list (R7)."""
        cst = self.value
        return tuple(e for e, nrv in self.nrvs.items() if cst is not None and (nrv.value or 0) > cst)


def _gives_way(carried: Supplied, target: Target) -> bool:
    """To a supplied CST, to a newer NRV or average, and to a backdated one that now sets another CST."""
    inputs = (target.supplied_average, *(nrv.supplied for nrv in target.counted.values()))
    if target.supplied or any(each and each.applies_from > carried.applies_from for each in inputs):
        return True
    if target.highest is None or _as_issued(carried, target.computed) == target.computed:
        return False
    return bool(target.set_by)


def safety_target(network: Network, indicator: str, year: int, nrvs: Mapping[str, Nrv]) -> Target:
    """The CST: the lower of the highest NRV and ten times the average, unless one is supplied."""
    rules = network.rules

    def of(entities: Mapping[str, Entity]) -> dict[str, Nrv]:
        """`nrvs` are of the entities as they reported. After a closure or a merger, some differ."""
        return {
            name: nrvs[name] if x is network.entities[name] else national_reference_value(x, indicator, year, rules)
            for name, x in entities.items()
            if name in nrvs
        }

    own, nrvs = of(standing(network, year)), of(behind_the_cst(network, year))
    values = [(entity, nrv.value) for entity, nrv in nrvs.items() if nrv.value is not None]
    highest = max(values, key=lambda pair: pair[1], default=None)

    members = tuple(entity for entity, nrv in nrvs.items() if not nrv.series.gaps)
    pooled = pooled_series((nrvs[entity].series for entity in members), rules)
    given = in_force(network.supplied, "european_average", indicator, year)
    average = None
    if given:
        average = None if is_slip(given) else given.value
    elif pooled and pooled.zero_years <= rules.max_zero_years:
        average = pooled.value
    cap = None if average is None else rules.cst_multiple * average

    computed = None
    if highest and not is_slip(given):
        computed = highest[1] if cap is None else min(highest[1], cap)
    supplied = in_force(network.supplied, "cst", indicator, year)
    value = None if is_slip(supplied) else supplied.value if supplied else computed
    point = rules.points["cst"]
    target = Target(
        indicator, own, highest, pooled, members, given, average, cap, computed, supplied, value, point, counted=nrvs
    )
    carried = _carried(network.supplied, "cst", indicator, year, rules)
    if carried and not _gives_way(carried, target):
        return replace(target, value=_as_issued(carried, computed), carried=carried)
    return target


@dataclass(frozen=True)
class Reference:
    nrv: Fraction
    cst: Fraction
    value: Fraction
    limit: Fraction
    """The reference plus its tolerance."""
    indicative: bool
    """The NRV exceeds the CST, so the law leaves the result to an impact assessment (R7)."""
    point: str


def reference(nrv: Nrv, cst: Fraction | None, rules: Rules) -> Reference | None:
    """The lower of NRV and CST, or None when either is lacking."""
    if nrv.value is None or cst is None:
        return None
    value, above = min(nrv.value, cst), nrv.value > cst
    point = rules.points["nrv_above_cst" if above else "reference"]
    return Reference(nrv.value, cst, value, value * (1 + rules.tolerance), above, point)


def safety_targets(network: Network, year: int, codes: Iterable[str] = INDICATORS) -> dict[str, Target]:
    targets = {}
    for code in codes:
        nrvs = {
            entity.id: national_reference_value(entity, code, year, network.rules)
            for entity in network.entities.values()
        }
        targets[code] = safety_target(network, code, year, nrvs)
    return targets
