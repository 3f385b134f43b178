"""Railways that close, merge or change their name (R15). A network holds its entities as they reported."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby

from .data import Entity, Figures, Network, reported
from .indicators import FIGURES, INDICATORS, SCALING_FIGURES
from .rules import Rules


def gone_from(entity: Entity, rules: Rules) -> int | None:
    """The first assessment that uses a year after the entity ended."""
    return None if entity.ended is None else entity.ended + rules.data_lag + 1


def is_gone(entity: Entity, year: int, rules: Rules) -> bool:
    return (first := gone_from(entity, rules)) is not None and year >= first


def heir(network: Network, name: str) -> Entity:
    """The entity that answers for this one's duties: its last successor, or else itself."""
    entity = network.entities[name]
    return heir(network, entity.successor) if entity.successor else entity


def unneeded(entity: Entity) -> set[str]:
    """The scaling figures that serve only indicators that do not apply to it. In a sum, it has none of them."""
    return set(SCALING_FIGURES) - {
        column for code, x in INDICATORS.items() if entity.applies(code) for column in x.base
    }


def summed(parts: Sequence[Entity], year: int) -> Figures:
    """Over the parts that existed in that year. A blank in any of them makes the sum blank."""
    rows = [dict.fromkeys(unneeded(x), Fraction()) | dict(x.figures.get(year, {})) for x in parts if x.existed(year)]
    values = {column: [reported(row, column) for row in rows] for column in FIGURES}
    return {column: sum(filter(None, own), Fraction()) for column, own in values.items() if own and None not in own}


def _is_renaming(successor: Entity, predecessors: Sequence[Entity]) -> bool:
    return len(predecessors) == 1 and not successor.existed(predecessors[0].ended or 0)


def _with(successor: Entity, predecessors: Sequence[Entity], rules: Rules) -> Entity:
    """The successor, with the figures and accidents of predecessors that ended in one year."""
    every, first = (successor, *predecessors), gone_from(predecessors[0], rules) or 0
    parts = tuple(part for each in every for part in each.parts or (each,))
    theirs = (replace(x, id=f"{x.id} ({each.id})") for each in predecessors for x in each.accidents)
    whole = replace(
        successor,
        parts=parts,
        began=min(each.began for each in every),
        figures={year: summed(parts, year) for year in sorted({year for each in parts for year in each.figures})},
        accidents=(*successor.accidents, *theirs),
        not_applicable=tuple(code for code in INDICATORS if not any(each.applies(code) for each in every)),
    )
    if _is_renaming(successor, predecessors):
        (old,) = predecessors
        history, supplied = {**old.history, **successor.history}, (*successor.supplied, *old.supplied)
        return replace(whole, history=history, supplied=supplied, merged_from=old.merged_from)
    # What was issued or adopted before a merger was for a part, and not for the sum.
    history = {key: found for key, found in successor.history.items() if key[0] >= first}
    supplied = tuple(each for each in successor.supplied if each.applies_from >= first)
    return replace(whole, history=history, supplied=supplied, merged_from=first)


def _joined(network: Network, entity: Entity, year: int, mergers: bool = True) -> Entity:
    gone = (x for x in network.entities.values() if x.successor == entity.id and is_gone(x, year, network.rules))
    for _, same_year in groupby(sorted(gone, key=lambda x: x.ended or 0), lambda x: x.ended):
        predecessors = [_joined(network, each, year, mergers) for each in same_year]
        if mergers or _is_renaming(entity, predecessors):
            entity = _with(entity, predecessors, network.rules)
    return entity


def standing(network: Network, year: int) -> dict[str, Entity]:
    """The entities that the assessment of a year is about, each with what it has taken over."""
    successors = {each.successor for each in network.entities.values()}
    return {
        name: _joined(network, entity, year) if name in successors else entity
        for name, entity in network.entities.items()
        if not is_gone(entity, year, network.rules)
        if name not in successors or entity.began <= year - network.rules.data_lag
    }


def behind_the_cst(network: Network, year: int) -> dict[str, Entity]:
    """The entities as they reported, so that no merger moves a CST. A change of name does not part one in two."""
    rules, successors, found = network.rules, {x.successor for x in network.entities.values()}, {}
    for name, entity in network.entities.items():
        whole = _joined(network, entity, year) if name in successors else entity
        own = _joined(network, entity, year, mergers=False) if name in successors else entity
        # Its NRVs stay as they were on its last day, and lapse with their reference set.
        until = whole.merged_from or gone_from(entity, rules)
        if until and until <= year:
            lapsed = until <= rules.reference_set(year).applies_from
            own = replace(own, supplied=tuple(x for x in own.supplied if x.applies_from < until and not lapsed))
        found[name] = own
    renamed = {part.id for each in found.values() for part in each.parts[1:]}
    return {name: each for name, each in found.items() if name not in renamed}
