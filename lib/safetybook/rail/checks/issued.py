"""Today's values against those that earlier assessments were issued with (R9, R13)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Context
from fractions import Fraction
from functools import cache

from ...message import msg
from ..law.data import Case, Network, Supplied
from ..law.steps import earlier_result, first_two_steps
from ..law.succession import standing
from ..law.targets import Target, safety_targets
from ..law.verdicts import assess_indicator
from ..notes import Finding
from ..splitting import Key, split
from ..words import IN_WORDS, PRINTED_DIGITS, assessments, two_rates
from .adopted import agrees

SAVED_DIGITS = 14


def same_value(issued: Fraction, today: Fraction | None) -> bool:
    """To the digits that were recorded, and at least to those that a report prints."""
    digits = len(Context(SAVED_DIGITS).divide(issued.numerator, issued.denominator).normalize().as_tuple().digits)
    return today is not None and abs(today - issued) <= issued / 10 ** (max(digits, PRINTED_DIGITS) - 1)


def _explains(supplied: Supplied | None, today: Fraction | None, issued: Fraction, year: int) -> bool:
    """Whether a supplied row is why a value differs from the issued one: it is newer, or that value rounded."""
    return supplied is not None and (supplied.applies_from > year or (today is not None and agrees(today, issued)))


def _under(case: Case, code: str, nrv: Fraction | None, cst: Fraction | None) -> Case:
    """The case with these values in force throughout its reference set."""
    start, entity = case.rules.reference_set(case.year).applies_from, case.entity
    if nrv is not None:
        kept = (each for each in entity.supplied if each.indicator != code or each.applies_from < start)
        entity = replace(entity, supplied=(*kept, Supplied("nrv", code, start, nrv, "")))
    csts = {(year, code): cst for year, _ in case.csts if year >= start and cst is not None}
    return replace(case, entity=entity, csts={**case.csts, **csts})


def _drifted(
    case: Case, target: Target, years: list[int], nrv: Fraction | None, cst: Fraction | None
) -> Iterator[Finding]:
    name, code = case.entity.id, target.indicator
    now, then = (IN_WORDS[assess_indicator(each, code).verdict] for each in (case, _under(case, code, nrv, cst)))
    for kind, what, issued, today in (
        ("issued_nrv", msg("NRV"), nrv, target.nrvs[name].value),
        ("issued_cst", msg("CST"), cst, target.value),
    ):
        if issued is not None:
            before, after = two_rates(issued, today)
            text = msg(
                "The {what} of indicator {indicator} was issued as {before} in {years}, but is now {after}, and no "
                "newer supplied value explains that. Under the issued values the verdict is {then}; under today's, "
                "{now}. Supply the adopted value as a reference value.",
                **{"what": what, "indicator": code, "years": assessments(years)},
                **{"before": before, "after": after, "then": then, "now": now},
            )
            # The CST is often another entity's NRV.
            yield Finding(kind, name, tuple(years), (), text, code, names_others=kind == "issued_cst")


def _values(network: Network, bare: Mapping[Key, Case]) -> Iterator[Finding]:
    latest = network.years[-1]
    start = max(network.rules.reference_set(latest).applies_from, network.rules.first_assessment)

    @cache
    def target(year: int, code: str) -> Target:
        return safety_targets(network, year, [code])[code]

    for name, entity in standing(network, latest).items():
        drifts = defaultdict(list)
        for (year, code), recorded in sorted(entity.history.items()):
            nrv, cst = recorded.nrv, recorded.cst
            if start <= year <= latest and (nrv, cst) != (None, None):
                now, then = target(latest, code), target(year, code)
                own = now.nrvs[name]
                if nrv is not None and (same_value(nrv, own.value) or _explains(own.supplied, own.value, nrv, year)):
                    nrv = None
                # A CST that today's figures still give for that year can only have moved by a newer row.
                if cst is not None and (
                    any(same_value(cst, x.value) for x in (now, then)) or _explains(now.set_by, now.value, cst, year)
                ):
                    cst = None
                if (nrv, cst) != (None, None):
                    drifts[code, nrv, cst].append(year)
        for (code, nrv, cst), years in drifts.items():
            yield from _drifted(bare[name, latest], target(latest, code), years, nrv, cst)


def _steps(case: Case) -> Iterator[Finding]:
    """The record wins (R9), but a pass that today's figures deny should not win unseen."""
    for (year, code), recorded in case.entity.history.items():
        if recorded.passed and year >= case.rules.first_assessment and first_two_steps(case, code, year).failed:
            text = msg(
                "Step 2 of indicator {indicator} is recorded as passed, but fails on today's data.", indicator=code
            )
            owner = next((part for part in case.entity.parts if (year, code) in part.history), case.entity)
            yield Finding("history", owner.id, (year,), (), text, code)


def _parts(case: Case) -> Iterator[Finding]:
    """After a merger earlier steps are recomputed on the sums, which must not wipe a part's failure unseen (R15)."""
    for part in case.entity.parts:
        for (year, code), recorded in part.history.items():
            if not recorded.passed and year < case.entity.merged_from and not earlier_result(case, code, year).failed:
                text = msg(
                    "{part} failed step 2 of indicator {indicator} in the assessment of {year}. The sums after the "
                    "merger do not show that failure, so step 3 does not count it.",
                    part=part.name,
                    indicator=code,
                    year=year,
                )
                counted = replace(
                    case, entity=replace(case.entity, history={**case.entity.history, (year, code): recorded})
                )
                now, other = (assess_indicator(each, code).verdict for each in (case, counted))
                if now != other:
                    text = msg("{doubt} With it, the verdict would be {other}.", doubt=text, other=IN_WORDS[other])
                yield Finding("merger", case.entity.id, (year,), (), text, code, decisive=now != other)


def _carried(network: Network, bare: Mapping[Key, Case]) -> Iterator[Finding]:
    """A carried value holds, but not unseen once today's data gives another."""
    year, plain = network.years[-1], without_carried(network)
    if plain == network:
        return
    today, cases = safety_targets(plain, year), split(replace(plain, years=(year,)))
    for code, target in safety_targets(network, year).items():
        for name, nrv in target.nrvs.items():
            for what, carried, used, computed in (
                (msg("NRV"), nrv.carried, nrv.value, today[code].nrvs[name].value),
                (msg("CST"), target.carried, target.value, today[code].value),
            ):
                if carried is None or used is None or nrv.value is None or used == computed:
                    continue
                then, now = (assess_indicator(each[name, year], code).verdict for each in (bare, cases))
                if then == now and same_value(used, computed):
                    continue
                before, after = two_rates(used, computed)
                text = msg(
                    "The {what} of indicator {indicator} is carried as issued, {before}, but on today's data it is "
                    "{after}. Under the issued values the verdict is {then}; under today's, {now}.",
                    **{"what": what, "indicator": code, "before": before, "after": after},
                    **{"then": IN_WORDS[then], "now": IN_WORDS[now]},
                )
                years, shared = (carried.applies_from,), carried.kind == "cst"
                yield Finding("carried", name, years, (), text, code, decisive=then != now, names_others=shared)


def against_history(network: Network, bare: Mapping[Key, Case]) -> Iterator[Finding]:
    yield from _carried(network, bare)
    yield from _values(network, bare)
    for case in (case for case in bare.values() if case.reported_on):
        yield from _steps(case)
        yield from _parts(case)


def without_carried(network: Network) -> Network:
    """The network with its adopted values alone."""
    entities = {
        name: replace(entity, supplied=tuple(each for each in entity.supplied if not each.issued))
        for name, entity in network.entities.items()
    }
    return replace(network, entities=entities, supplied=tuple(each for each in network.supplied if not each.issued))
