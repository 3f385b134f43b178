"""A network as one case for each entity and year."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import product

from ..names import Key
from .law.averages import observations_of
from .law.data import Baseline, Case, Entity, Network
from .law.indicators import INDICATORS
from .law.poisson import baseline
from .law.rules import Rules
from .law.succession import gone_from, standing
from .law.targets import Target, safety_targets


def indicators_without_data(network: Network) -> tuple[str, ...]:
    def has_data(entity: Entity, code: str) -> bool:
        return bool(observations_of(entity.figures, code, entity.figures, network.rules)[0])

    entities = network.entities.values()
    return tuple(code for code in INDICATORS if not any(has_data(entity, code) for entity in entities))


def years_assessed(rules: Rules, year: int) -> list[int]:
    return [each for each in (*rules.earlier_years(year), year) if each >= rules.first_assessment]


def years_used(rules: Rules, *years: int) -> set[int]:
    assessed = {each for year in years for each in years_assessed(rules, year)}
    return {used for each in assessed for used in (*rules.reference_set(each).years, *rules.mwa_years(each))}


def as_needed(entity: Entity, rules: Rules, year: int) -> Entity:
    """Leave out what cannot bear on this year, so that correcting it does not rerun this case."""
    used = years_used(rules, year)
    span = range(min(used), max(used) + 1)
    return replace(
        entity,
        flags={},
        dashes=(),
        revisions=(),
        receipts=(),
        parts=tuple(as_needed(each, rules, year) for each in entity.parts),
        remarks={each: text for each, text in entity.remarks.items() if each == year},
        figures={each: figures for each, figures in entity.figures.items() if each in span},
        places={key: place for key, place in entity.places.items() if key[0] in span},
        accidents=tuple(accident for accident in entity.accidents if accident.date.year in span),
        supplied=tuple(value for value in entity.supplied if value.applies_from <= year),
        history={key: found for key, found in entity.history.items() if key[0] in rules.earlier_years(year)},
    )


def period_start(network: Network, year: int) -> int:
    """NRVs and CSTs change only in a year from which something applies. This is the last such year."""
    begins = [value.applies_from for value in network.supplied]
    begins += [value.applies_from for entity in network.entities.values() for value in entity.supplied]
    begins += [each.applies_from for each in network.rules.sets_in_force]
    begins += filter(None, (gone_from(entity, network.rules) for entity in network.entities.values()))
    return max(begin for begin in begins if begin <= year)


def pooled_baselines(network: Network, year: int) -> dict[str, Baseline | None]:
    if network.rules.readings.poisson_rate != "pooled":
        return {}
    entities = standing(network, year).values()
    return {code: baseline(entities, code, network.rules.baseline_years(year)) for code in INDICATORS}


def split(network: Network, codes: Iterable[str] = INDICATORS) -> dict[Key, Case]:
    """The cases without their findings, ready for the indicators in `codes`."""
    rules, without_data = network.rules, indicators_without_data(network)
    targets: dict[int, dict[str, Target]] = {}
    found = {}
    for year in network.years:
        csts: dict[tuple[int, str], Fraction | None] = {}
        for each in years_assessed(rules, year):
            since = period_start(network, each)
            if since not in targets:
                targets[since] = safety_targets(network, each, codes)
            csts |= {(each, code): target.value for code, target in targets[since].items()}
        pooled = pooled_baselines(network, year)
        for entity in standing(network, year).values():
            needed, last = as_needed(entity, rules, year), year == network.years[-1]
            found[entity.id, year] = Case(needed, year, rules, csts, pooled, without_data, last)
    return {key: found[key] for key in product(network.entities, network.years) if key in found}
