"""A whole network through the method: the same steps that the notebooks take one by one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ..corrections import corrected
from ..names import alphabetical
from .adopted import retyped
from .contradictions import contradictions
from .data import Case, Finding, Network
from .earlier import earlier_verdicts
from .firmness import Alternative, other_settings, under_setting
from .indicators import CATEGORIES, INDICATORS
from .issued import against_history
from .late import Reassessed, late_findings, reassessed
from .quality import findings, gravest_first
from .rereading import weighed
from .splitting import Key, assess_indicator, split, years_used
from .verdicts import EntityResult, category_verdict


@corrected
def data_findings(network: Network, bare: Mapping[Key, Case]) -> list[Finding]:
    """The gravest first. `bare` has the network's cases, as `split` gives them."""
    used = years_used(network.rules, *network.years)
    found = [*findings(network, used), *contradictions(network, used), *against_history(network, bare)]
    told = {(each.entity, each.indicator) for each in found if each.kind in ("high_nrv", "issued_nrv", "issued_cst")}
    found += (each for each in retyped(network, bare) if each.decisive or (each.entity, each.indicator) not in told)
    found += late_findings(network)
    return sorted(weighed(network, bare, found), key=gravest_first)


def cases(network: Network) -> dict[Key, Case]:
    """Split a network into one self-contained case per entity and year."""
    found = split(network)
    holders = {name: key for key, case in found.items() if case.reported_on for name in case.entity.lineage}
    for key in dict.fromkeys(holders.values()):
        found[key] = replace(found[key], earlier=tuple(earlier_verdicts(network, found, found[key].entity)))
    for finding in data_findings(network, found):
        if own := holders.get(finding.entity):
            found[own] = replace(found[own], findings=(*found[own].findings, finding))
        for entity, code in finding.sways:
            key = entity, network.years[-1]
            found[key] = replace(found[key], swayed=tuple(sorted({*found[key].swayed, code})))
    return found


def assess_case(case: Case) -> EntityResult:
    indicators = {code: assess_indicator(case, code) for code in INDICATORS}
    categories = {name: category_verdict(name, indicators, case.rules) for name in CATEGORIES}
    return EntityResult(case, indicators, categories)


@dataclass(frozen=True)
class Assessment:
    network: Network
    results: Mapping[Key, EntityResult]

    @property
    def year(self) -> int:
        """The year reported on."""
        return self.network.years[-1]

    @property
    def latest(self) -> list[EntityResult]:
        return self.of_year(self.year)

    def of_year(self, year: int) -> list[EntityResult]:
        """Sorted by the entities' names."""
        found = (result for key, result in self.results.items() if key[1] == year)
        return sorted(found, key=lambda result: alphabetical(result.case.entity.name))

    @cached_property
    def holders(self) -> dict[str, EntityResult]:
        """For each entity, the latest result that has its figures. One that has closed has none."""
        return {name: result for result in self.latest for name in result.case.entity.lineage}

    @cached_property
    def findings(self) -> list[Finding]:
        found = [finding for result in self.latest for finding in result.case.findings]
        if closed := self.network.entities.keys() - self.holders.keys():
            found += (x for x in data_findings(self.network, split(self.network)) if x.entity in closed)
        return sorted(found, key=gravest_first)

    @cached_property
    def reassessed(self) -> list[Reassessed]:
        return reassessed(self.network)

    @cached_property
    def alternatives(self) -> list[Alternative]:
        return [under_setting(self.network, self.results, *setting) for setting in other_settings(self.network.rules)]


def alternatives(assessment: Assessment) -> list[Alternative]:
    """The verdicts that each other setting of a reading would change."""
    return assessment.alternatives


def assess(network: Network) -> Assessment:
    return Assessment(network, {key: assess_case(case) for key, case in cases(network).items()})
