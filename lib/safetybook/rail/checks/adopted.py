"""Adopted values are retyped from an order, so each is held against the computed or issued one (R13)."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction

from ...message import msg
from ...superseding import corrected
from ..law.data import Case, Entity, Network, Supplied
from ..law.indicators import INDICATORS
from ..law.succession import standing
from ..law.targets import Target, is_slip, national_reference_value, rounded_up, safety_targets
from ..law.verdicts import assess_indicator
from ..notes import Finding
from ..splitting import Key, split
from ..words import IN_WORDS, two_rates

LEAST_DIGITS = 2
Origins = Mapping[tuple[str | None, Supplied], Fraction]
"""What each adopted value was retyped from, by its entity and its row. A CST has no entity."""


@corrected
def agrees(typed: Fraction, exact: Fraction) -> bool:
    """Whether the exact value, rounded either way to the digits typed, is the typed one. Final zeros are no digits."""
    digits = len(Context(15).divide(typed.numerator, typed.denominator).normalize().as_tuple().digits)
    ways = (Context(max(digits, LEAST_DIGITS), way) for way in (ROUND_FLOOR, ROUND_CEILING))
    low, high = (Fraction(way.divide(exact.numerator, exact.denominator)) for way in ways)
    return low <= typed <= high


def _origin(typed: Fraction, candidates: Iterable[Fraction | None]) -> Fraction | None:
    """The first that agrees with it, or else the first."""
    known = [each for each in candidates if each is not None]
    return next((each for each in known if agrees(typed, each)), known[0] if known else None)


def _unadopted(rows: Iterable[Supplied], carried: bool) -> tuple[Supplied, ...]:
    return tuple(each for each in rows if carried and each.issued)


def _nrv_origin(network: Network, entity: Entity, given: Supplied) -> Fraction | None:
    """Under the reference set for which the value was adopted."""
    year = max(given.applies_from, network.rules.first_assessment)
    year = max(x for x in (year, *network.years) if network.rules.reference_set(x) == network.rules.reference_set(year))
    views = (replace(entity, supplied=_unadopted(entity.supplied, carried)) for carried in (True, False))
    return _origin(
        given.value, (national_reference_value(x, given.indicator, year, network.rules).value for x in views)
    )


def _replaced(network: Network, origins: Origins) -> Network:
    def rows(name: str | None, supplied: Iterable[Supplied]) -> tuple[Supplied, ...]:
        return tuple(replace(each, value=origins.get((name, each), each.value)) for each in supplied)

    entities = {name: replace(x, supplied=rows(name, x.supplied)) for name, x in network.entities.items()}
    return replace(network, entities=entities, supplied=rows(None, network.supplied))


def _cst_origin(networks: Iterable[Network], given: Supplied) -> Fraction | None:
    """It may have been computed from the exact NRVs, or from the adopted ones."""
    candidates = []
    for each in networks:
        year, code = max(given.applies_from, each.rules.first_assessment), given.indicator
        unadopted = tuple(x for x in each.supplied if x.kind != "cst" or x.issued)
        target = safety_targets(replace(each, supplied=unadopted), year, [code])[code]
        candidates += [target.value, target.computed]
    return _origin(given.value, candidates)


def _is_open(given: Supplied, origin: Fraction | None) -> bool:
    """A value that a proposal wrote has all its digits, and needs no second look."""
    return origin is not None and not is_slip(given) and given.value not in (origin, rounded_up(origin))


def _finding(name: str, given: Supplied, origin: Fraction, now: str, other: str) -> Finding:
    typed, exact = two_rates(given.value, origin)
    text = msg(
        "The adopted {what} of indicator {indicator} is {typed}, but the computed or issued one is {exact}.",
        what=msg("NRV") if given.kind == "nrv" else msg("CST"),
        indicator=given.indicator,
        typed=typed,
        exact=exact,
    )
    if now != other:
        text = msg(
            "{doubt} The adopted value decides, and gives {now}; under the other the verdict is {other}.",
            doubt=text,
            now=IN_WORDS[now],
            other=IN_WORDS[other],
        )
    text = msg("{doubt} Check it against its source: {source}.", doubt=text, source=given.source)
    years, shared = (given.applies_from,), given.kind == "cst"  # The CST is often another entity's NRV.
    return Finding("adopted", name, years, (), text, given.indicator, decisive=now != other, names_others=shared)


def _of_indicator(network: Network, bare: Mapping[Key, Case], target: Target) -> Iterator[Finding]:
    year, code = network.years[-1], target.indicator
    entities, nrvs = standing(network, year), dict[str, tuple[Supplied, Fraction]]()
    for name, nrv in target.nrvs.items():
        origin = _nrv_origin(network, entities[name], nrv.supplied) if nrv.supplied else None
        if nrv.supplied and origin is not None and _is_open(nrv.supplied, origin):
            nrvs[name] = nrv.supplied, origin
    # After a change of name, the row may be a predecessor's.
    exact = _replaced(network, {(x, row): value for name, (row, value) in nrvs.items() for x in entities[name].lineage})
    cst = _cst_origin((exact, network), target.supplied) if target.supplied else None
    csts: Origins = (
        {(None, target.supplied): cst} if target.supplied and cst is not None and _is_open(target.supplied, cst) else {}
    )
    if not (nrvs or csts):
        return

    def verdicts(cases: Mapping[Key, Case]) -> dict[str, str]:
        return {name: assess_indicator(cases[name, year], code).verdict for name in entities}

    now = verdicts(bare)
    by_nrvs, by_all = (verdicts(split(replace(x, years=(year,)), [code])) for x in (exact, _replaced(exact, csts)))
    # An NRV that sets the computed CST reaches the entities that have no doubtful NRV of their own.
    swayed = tuple((name, code) for name in entities if name not in nrvs and by_nrvs[name] != now[name])
    setter = max(nrvs, key=lambda name: max(nrvs[name][0].value, nrvs[name][1]), default=None)
    for name, (given, origin) in nrvs.items():
        found = _finding(name, given, origin, now[name], by_nrvs[name])
        if name == setter and swayed:
            yield replace(found, decisive=True, sways=swayed)
        elif found.decisive or not agrees(given.value, origin):
            yield found
    for (_, given), origin in csts.items():
        moved = [name for name in entities if by_all[name] not in (now[name], by_nrvs[name])]
        yield from (_finding(name, given, origin, now[name], by_all[name]) for name in moved)
        if not moved and not agrees(given.value, origin):
            name = max(entities, key=lambda each: target.nrvs[each].value or 0)
            yield _finding(name, given, origin, now[name], now[name])


@corrected
def retyped(network: Network, bare: Mapping[Key, Case]) -> Iterator[Finding]:
    rows = (*network.supplied, *(row for entity in network.entities.values() for row in entity.supplied))
    codes = {row.indicator for row in rows if not row.issued}
    for target in safety_targets(network, network.years[-1], [x for x in INDICATORS if x in codes]).values():
        yield from _of_indicator(network, bare, target)
