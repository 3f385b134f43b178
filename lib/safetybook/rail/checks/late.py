"""Figures that have not come, or that came after their assessment was issued (R16)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...message import msg
from ...superseding import corrected
from ..law.data import Entity, Network
from ..law.indicators import CATEGORIES, INDICATORS
from ..law.rules import ACTIONS
from ..law.succession import standing
from ..law.verdicts import CategoryResult, assess_indicator, category_verdict
from ..notes import Finding
from ..splitting import split, years_used
from ..words import CATEGORY_NAMES, IN_WORDS, OWED


def has_reported(entity: Entity, year: int) -> bool:
    """The zeros of a category that does not apply are the kit's, and not a return."""
    return any(column.partition("_")[2] not in entity.not_applicable for column in entity.figures.get(year, {}))


def missing_years(network: Network, entity: Entity, year: int) -> list[int]:
    """The years without figures that this assessment needs, or that an issued one did."""
    rules = network.rules
    needed = years_used(rules, year, *(x for x in network.issued if rules.first_assessment <= x < year))
    return [each for each in sorted(needed) if entity.existed(each) and not has_reported(entity, each)]


@corrected
def unreported(network: Network) -> list[Entity]:
    """The entities with no figures for the latest data year."""
    latest = network.years[-1] - network.rules.data_lag
    return [each for each in network.by_name if each.existed(latest) and not has_reported(each, latest)]


@dataclass(frozen=True)
class Reassessed:
    """A category of an issued assessment that owes more, or less, on today's figures."""

    entity: str
    year: int
    issued: str | None
    """What was owed as issued. None if the category was not assessed."""
    now: CategoryResult

    @property
    def owes_more(self) -> bool:
        return ACTIONS.index(self.now.action or "none") > ACTIONS.index(self.issued or "none")


def issued_action(entity: Entity, year: int, category: str) -> str | None:
    actions = (x.action for code in CATEGORIES[category] if (x := entity.history.get((year, code))) and x.action)
    return max(actions, key=ACTIONS.index, default=None)


@corrected
def reassessed(network: Network) -> list[Reassessed]:
    """Every earlier assessment that was issued is worked out again, whether or not the cycle has that year."""
    years = tuple(x for x in network.issued if network.rules.first_assessment <= x < network.years[-1])
    entities, found = {year: standing(network, year) for year in years}, []
    for (name, year), case in split(replace(network, years=years)).items() if years else ():
        results = {code: assess_indicator(case, code) for code in INDICATORS}
        for category in CATEGORIES:
            now = category_verdict(category, results, network.rules)
            issued = issued_action(entities[year][name], year, category)
            if now.action and now.action != (issued or "none"):
                found.append(Reassessed(name, year, issued, now))
    return found


def late_findings(network: Network) -> Iterator[Finding]:
    for each in reassessed(network):
        text = msg(
            "{category}: the assessment of {year} was issued with {issued}. On today's figures it is {verdict}, "
            "with {owed}. {effect}",
            category=CATEGORY_NAMES[each.now.category],
            year=each.year,
            issued=OWED[each.issued] if each.issued else msg("no verdict"),
            verdict=IN_WORDS[each.now.verdict],
            owed=OWED[each.now.action or "none"],
            effect=msg("That duty is not yet notified, and needs a corrected assessment.")
            if each.owes_more
            else msg("The issued duty stands until a corrected assessment is issued."),
        )
        yield Finding("owes_more" if each.owes_more else "owes_less", each.entity, (each.year,), (), text)
