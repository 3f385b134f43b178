"""An entity's verdicts in the assessments before the one reported on. No verdict depends on them."""

from collections.abc import Iterator, Mapping

from .checks.late import issued_action
from .law.data import Case, Entity, Network
from .law.indicators import CATEGORIES
from .law.rules import NOT_APPLICABLE, NOT_ASSESSED, VERDICTS
from .law.verdicts import assess_indicator, category_verdict
from .notes import EarlierVerdicts
from .splitting import Key


def _as_issued(network: Network, entity: Entity, year: int, category: str) -> str:
    """The history has the duty, and the rules say which verdict that follows from."""
    action = issued_action(entity, year, category)
    none = NOT_ASSESSED if any(map(entity.applies, CATEGORIES[category])) else NOT_APPLICABLE
    return next((verdict for verdict in VERDICTS if network.rules.actions[verdict] == action), none)


def earlier_verdicts(network: Network, bare: Mapping[Key, Case], entity: Entity) -> Iterator[EarlierVerdicts]:
    """Its own and its predecessors': as issued or, for another year of the cycle, as recomputed."""
    for year in sorted(x for x in {*network.issued, *network.years} if x < network.years[-1]):
        for part in map(network.entities.__getitem__, entity.lineage):
            if year in network.issued and part.existed(year - network.rules.data_lag):
                yield EarlierVerdicts(
                    year, part.name, True, {x: _as_issued(network, part, year, x) for x in CATEGORIES}
                )
            elif case := bare.get((part.id, year)):
                results = {code: assess_indicator(case, code) for codes in CATEGORIES.values() for code in codes}
                verdicts = {x: category_verdict(x, results, network.rules).verdict for x in CATEGORIES}
                yield EarlierVerdicts(year, part.name, False, verdicts)
