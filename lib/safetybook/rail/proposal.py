"""The NRVs and CSTs that the authority proposes for one reference set (Reg. 5, 1.1.3)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from .assessment import Assessment
from .checks.contradictions import contradictions
from .checks.quality import findings, gravest_first
from .law.data import Entity, Network, Supplied
from .law.indicators import INDICATORS
from .law.rules import ReferenceSet
from .law.succession import standing
from .law.targets import Target, national_reference_value, safety_targets
from .law.verdicts import assess_case
from .notes import Finding
from .splitting import split


@dataclass(frozen=True)
class Proposal:
    reference_set: ReferenceSet
    assessment: Assessment
    """Of the reference years alone. It has the NRVs, and no verdict that counts."""
    targets: Mapping[str, Target]
    in_force: Mapping[str, Target]
    """Under the reference set before this one. Empty for the first."""
    findings: list[Finding]


def propose(network: Network, year: int) -> Proposal:
    """For the reference set that the assessment of `year` uses."""
    rules = network.rules
    chosen = rules.reference_set(year)
    start = max(chosen.applies_from, rules.first_assessment)

    def agreed(values: Iterable[Supplied]) -> tuple[Supplied, ...]:
        return tuple(each for each in values if chosen.applies_from <= each.applies_from <= year and not each.issued)

    def alone(entity: Entity) -> Entity:
        figures = {each: found for each, found in entity.figures.items() if each in chosen.years}
        flags = {each: text for each, text in entity.flags.items() if each in figures}
        return replace(entity, figures=figures, flags=flags, accidents=(), supplied=(), history={})

    bare = {name: alone(entity) for name, entity in network.entities.items()}
    whole = {name: x for x in standing(replace(network, entities=bare), year).values() for name in x.lineage}

    def with_agreed(name: str) -> Entity:
        """A supplied NRV counts only where none can be computed."""
        nrvs = {code: national_reference_value(whole.get(name, bare[name]), code, year, rules) for code in INDICATORS}
        rows = (each for each in network.entities[name].supplied if nrvs[each.indicator].value is None)
        return replace(bare[name], supplied=agreed(rows))

    averages = agreed(each for each in network.supplied if each.kind == "european_average")
    own = replace(network, years=(year,), entities={x: with_agreed(x) for x in bare}, supplied=averages, issued=())
    found = [*findings(own, set(chosen.years)), *contradictions(own, set(chosen.years))]
    return Proposal(
        chosen,
        Assessment(own, {key: assess_case(case) for key, case in split(own).items()}),
        safety_targets(own, year),
        safety_targets(network, start - 1) if start > rules.first_assessment else {},
        sorted(found, key=gravest_first),
    )


def proposals_due(network: Network) -> list[ReferenceSet]:
    """The sets to be proposed by next year at the latest, for which no CST has been adopted."""
    year, adopted = network.years[-1], [each for each in network.supplied if each.kind == "cst" and not each.issued]
    return [
        each
        for each in network.rules.sets_in_force
        if each.propose_by and each.propose_by.year <= year + 1
        if each.applies_from >= network.rules.reference_set(year).applies_from
        if not any(value.applies_from >= each.applies_from for value in adopted)
    ]
