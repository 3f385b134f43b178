"""Today's values against those that earlier assessments were issued with (R9, R13)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Context
from fractions import Fraction
from functools import cache

from ..message import Message, msg, span
from .data import Case, Finding, Network, Supplied
from .rereading import IN_WORDS
from .splitting import Key, assess_indicator, safety_targets, split
from .steps import first_two_steps
from .targets import Target, without_carried

PRINTED_DIGITS, SAVED_DIGITS = 6, 14


def same_value(issued: Fraction, today: Fraction | None) -> bool:
    """To the digits that were recorded, and at least to those that a report prints."""
    digits = len(Context(SAVED_DIGITS).divide(issued.numerator, issued.denominator).normalize().as_tuple().digits)
    return today is not None and abs(today - issued) <= issued / 10 ** (max(digits, PRINTED_DIGITS) - 1)


def _rates(issued: Fraction, today: Fraction | None) -> tuple[Message, Message]:
    """With as many digits as it takes to tell the two apart."""
    digits = PRINTED_DIGITS
    while today is not None and digits < 15 and f"{float(issued):.{digits}g}" == f"{float(today):.{digits}g}":
        digits += 1

    def shown(rate: Fraction) -> Message:
        """Three decimals would be printed with a fourth, so that one must be true."""
        more = digits == PRINTED_DIGITS and 100 <= rate < 1000
        return msg("{rate} × 10⁻⁹", rate=float(f"{float(rate):.{digits + more}g}"))

    first, second = (msg("lacking") if x is None else shown(x * 10**9) for x in (issued, today))
    return first, second


def _newer(supplied: Supplied | None, year: int) -> bool:
    return supplied is not None and supplied.applies_from > year


def _cst_is_newer(target: Target, year: int) -> bool:
    """Whether a row supplied since that year is what sets the CST."""
    if target.supplied or not target.highest:
        return _newer(target.supplied, year)
    holder, highest = target.highest
    return _newer(target.nrvs[holder].supplied if target.value == highest else target.supplied_average, year)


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
            before, after = _rates(issued, today)
            text = msg(
                "The {what} of indicator {indicator} was issued as {before} in {years}, but is now {after}, and no "
                "newer supplied value explains that. Under the issued values the verdict is {then}; under today's, "
                "{now}. Supply the adopted value as a reference value.",
                **{"what": what, "indicator": code, "years": span(years)},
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

    for name, entity in network.entities.items():
        drifts = defaultdict(list)
        for (year, code), recorded in sorted(entity.history.items()):
            nrv, cst = recorded.nrv, recorded.cst
            if start <= year <= latest and (nrv, cst) != (None, None):
                now, then = target(latest, code), target(year, code)
                if nrv is not None and (same_value(nrv, now.nrvs[name].value) or _newer(now.nrvs[name].supplied, year)):
                    nrv = None
                # A CST that today's figures still give for that year can only have moved by a newer row.
                if cst is not None and (any(same_value(cst, x.value) for x in (now, then)) or _cst_is_newer(now, year)):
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
            yield Finding("history", case.entity.id, (year,), (), text, code)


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
                before, after = _rates(used, computed)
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
    for name in network.entities:
        yield from _steps(bare[name, network.years[-1]])
