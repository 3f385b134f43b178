"""A whole network through the method: the same steps that the notebooks take one by one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ..names import alphabetical
from ..superseding import corrected
from .checks.adopted import retyped
from .checks.contradictions import contradictions
from .checks.issued import against_history
from .checks.late import Reassessed, late_findings, reassessed
from .checks.quality import findings, gravest_first
from .checks.rereading import weighed
from .earlier import earlier_verdicts
from .firmness import Alternative, other_settings, under_setting
from .law.data import Case, Network
from .law.verdicts import EntityResult, assess_case
from .notes import Finding
from .splitting import Key, split, years_used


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
