"""Whether a doubt matters: the assessment again, on the other reading of the doubted figures."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...message import Message, msg
from ..law.data import Case, Entity, Network
from ..law.indicators import INDICATORS
from ..law.verdicts import assess_indicator
from ..notes import Finding
from ..splitting import Key, as_needed, split
from ..words import IN_WORDS

_READINGS = {
    "parts": msg("On the parts"),
    "register": msg("On the register"),
    "dash": msg("With 0 for the dashes"),
    "accidents": msg("Without that figure"),
    "zero": msg("Without that figure"),
    "unattributed": msg("With no accident excluded"),
    "history": msg("As recomputed"),
    "revision": msg("On the other version"),
}


def _reread(entity: Entity, doubts: Sequence[Finding]) -> Entity:
    if doubts[0].kind == "unattributed":
        return replace(entity, accidents=())
    if doubts[0].kind == "history":
        doubted = {(each.years[0], each.indicator) for each in doubts}
        return replace(entity, history={key: found for key, found in entity.history.items() if key not in doubted})
    figures = {year: dict(own) for year, own in entity.figures.items()}
    for year, column, value in (change for each in doubts for change in each.instead):
        figures[year].pop(column, None)
        figures[year] |= {} if value is None else {column: value}
    out, back = zip(*(each.swapped for each in doubts), strict=True)
    accidents = (*(each for each in entity.accidents if each not in out), *filter(None, back))
    return replace(entity, figures=figures, accidents=accidents)


def _indicators(doubts: Sequence[Finding]) -> list[str]:
    """Those that the other reading can touch. Society may be the sum of the categories (R2)."""
    columns = {column for each in doubts for column in [x[1] for x in each.instead] or each.columns}
    return [
        code
        for code, spec in INDICATORS.items()
        if any(each.indicator == code or each.kind == "revision" for each in doubts)
        or columns & {*spec.casualties, spec.accidents}
        or (spec.persons == "total" and any(column.startswith(("killed", "injured")) for column in columns))
    ]


def _other_cases(network: Network, bare: Mapping[Key, Case], doubts: Sequence[Finding]) -> dict[Key, Case]:
    """One entity's figures reach the others through the CST and a pooled accident rate."""
    rules, entity = network.rules, _reread(network.entities[doubts[0].entity], doubts)
    years = {change[0] for each in doubts for change in each.instead}
    shared = rules.readings.poisson_rate == "pooled" or any(years & set(x.years) for x in rules.reference_sets)
    succession = entity.ended or any(each.successor == entity.id for each in network.entities.values())
    if (years and shared) or succession:
        return split(replace(network, entities={**network.entities, entity.id: entity}), _indicators(doubts))
    return {
        (entity.id, year): replace(bare[entity.id, year], entity=as_needed(entity, rules, year))
        for year in network.years
    }


class _Change(NamedTuple):
    entity: str
    year: int
    indicator: str
    text: Message


def _changes(network: Network, bare: Mapping[Key, Case], doubts: Sequence[Finding]) -> list[_Change]:
    """Each verdict that would differ, the latest year first."""
    changes, codes, name = [], _indicators(doubts), doubts[0].entity
    for key, other in sorted(_other_cases(network, bare, doubts).items(), key=lambda item: -item[0][1]):
        unmoved = other.csts.items() <= bare[key].csts.items() and other.pooled_baselines == bare[key].pooled_baselines
        for code in () if unmoved and name not in other.entity.lineage else codes:
            before, after = (assess_indicator(case, code).verdict for case in (bare[key], other))
            if before != after:
                text = msg(
                    "indicator {indicator} in the assessment of {year} would be {after} instead of {before}",
                    indicator=code,
                    year=key[1],
                    after=IN_WORDS[after],
                    before=IN_WORDS[before],
                )
                changes.append(_Change(*key, code, text))
    return changes


def _decisive(doubt: Finding, reading: Message, changes: Sequence[_Change], latest: int) -> Finding:
    others = [x for x in changes if x.entity != doubt.entity]
    told = tuple(
        x.text if x.entity == doubt.entity else msg("for {entity}, {change}", entity=x.entity, change=x.text)
        for x in changes
    )
    text = msg("{doubt} {reading}, {changes}.", doubt=doubt.text, reading=reading, changes=told)
    sways = tuple((x.entity, x.indicator) for x in others if x.year == latest)
    return replace(doubt, text=text, decisive=True, names_others=bool(others), sways=sways)


def weighed(network: Network, bare: Mapping[Key, Case], found: Iterable[Finding]) -> Iterator[Finding]:
    """Each doubt is tried alone, and together with the entity's others of its kind."""
    groups = defaultdict(list)
    for each in found:
        if each.kind in _READINGS:
            groups[each.entity, each.kind].append(each)
        else:
            yield each
    for (_, kind), doubts in groups.items():
        alone = [_changes(network, bare, [each]) for each in doubts]
        known = [change for changes in alone for change in changes]
        joint = [x for x in _changes(network, bare, doubts) if x not in known] if len(doubts) > 1 else []
        together = msg("{reading}, here and in the like findings", reading=_READINGS[kind])
        for each, changes in zip(doubts, alone, strict=True):
            if changes:
                yield _decisive(each, _READINGS[kind], changes, network.years[-1])
            else:
                yield _decisive(each, together, joint, network.years[-1]) if joint else each
