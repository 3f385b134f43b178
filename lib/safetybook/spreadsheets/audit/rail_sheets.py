"""The railway sheets together: verdicts first, and behind them all that they rest on."""

from collections.abc import Mapping
from dataclasses import replace

from ...exhibits.rail import terms
from ...rail.assessment import Assessment
from ...rail.law.data import Entity, Network
from ...rail.law.indicators import CATEGORIES
from ...rail.law.steps import first_two_steps
from ...rail.law.succession import behind_the_cst, standing
from ...rail.law.targets import Target, national_reference_value, safety_targets
from ...rail.law.verdicts import EntityResult
from ...rail.splitting import period_start, years_assessed, years_used
from ..book import Book
from ..sheet import Sheet
from . import rail_inputs
from .averages import scaled
from .rail_levels import LevelSheets
from .rail_targets import TargetSheets
from .rail_verdicts import VerdictSheets, history_sheet


def _label(entity: Entity) -> str:
    """A successor with what it has taken over has rows of its own, such as "Alfa + Beta"."""
    return " + ".join(entity.lineage)


def _labelled(result: EntityResult) -> EntityResult:
    case = result.case
    return replace(result, case=replace(case, entity=replace(case.entity, id=_label(case.entity))))


def _targets(network: Network, since: int, assessed: Mapping[str, Entity]) -> dict[str, Target]:
    """Those of one period, by label, with an NRV for each entity that is worked out in it."""
    counted = behind_the_cst(network, since)
    return {
        code: replace(
            target,
            counted={_label(counted[name]): nrv for name, nrv in target.counted.items()},
            nrvs={name: national_reference_value(x, code, since, network.rules) for name, x in assessed.items()},
        )
        for code, target in safety_targets(network, since).items()
    }


def rail_sheets(book: Book, standard: Assessment, reported: Assessment) -> list[Sheet]:
    """`standard` is the method's own assessment, and `reported` the notebooks'."""
    network, rules = standard.network, standard.network.rules
    codes = terms.shown_indicators(standard.latest[0].case)
    results = {place: _labelled(result) for place, result in standard.results.items()}
    entities = {year: {_label(x): x for x in standing(network, year).values()} for year in network.years}
    names = {year: list(own) for year, own in entities.items()}
    # Each assessment that is needed, with a result of the cycle whose case can work it out.
    within = {(each, x.case.entity.id): x for x in results.values() for each in years_assessed(rules, x.case.year)}
    within |= {(x.case.year, x.case.entity.id): x for x in results.values()}
    used = years_used(rules, *network.years)
    years = range(min(used), max(used) + 1)
    starts = {year: max(period_start(network, year), rules.first_assessment) for year, _ in sorted(within)}
    assessed: dict[int, dict[str, Entity]] = {since: {} for since in starts.values()}
    for (year, name), result in within.items():
        assessed[starts[year]][name] = entities[result.case.year][name]
    periods = {since: _targets(network, since, own) for since, own in assessed.items()}
    counted = {since: {_label(x): x for x in behind_the_cst(network, since).values()} for since in periods}
    pools = {rules.reference_set(since).years: own for since, own in counted.items()}
    sums = {name: x for own in (*counted.values(), *entities.values()) for name, x in own.items() if x.parts}
    whole = replace(network, entities={**network.entities, **sums})
    keys = sorted(((year, code, name) for code in codes for year, name in within), key=lambda key: -key[0])

    verdicts = VerdictSheets.add(book, network, codes, names)
    levels = LevelSheets.add(book, rules, keys)
    targets = TargetSheets.add(book, network, codes, periods)
    observed = rail_inputs.observations_sheet(book, whole, codes, years, list(pools))
    figures, register = rail_inputs.figures_sheet(book, whole, years), rail_inputs.accidents_sheet(book, network)
    history = history_sheet(book, [x.case for x in results.values()], codes)
    constants = rail_inputs.rules_sheet(book, rules)

    for code in codes:
        rail_inputs.write_observations(observed, figures, whole, code, years, pools)
        for since, found in periods.items():
            targets.write(observed, found[code], since, list(pools), years, list(whole.entities))
    for key in keys:
        year, code, name = key
        result, since = within[year, name], starts[year]
        case = result.case
        worked = result.indicators[code].levels if year == case.year else first_two_steps(case, code, year)
        cells = targets.nrv.cell((code, since, name), "nrv"), targets.cst.cell((code, since), "cst")
        levels.write(key, worked, *cells, scaled(periods[since][code].value), observed)
        levels.write_exclusion(key, worked, rules, register, observed, figures, case.entity.parts)
    for place, result in results.items():
        for code in codes:
            own, other = result.indicators[code], reported.results[place].indicators[code]
            verdicts.write_indicator(result.case, own, other, levels, history, observed, names[result.case.year])
        for category in CATEGORIES:
            verdicts.write_category(result, category, reported.results[place])
    return [
        *vars(verdicts).values(),
        *vars(levels).values(),
        *vars(targets).values(),
        observed,
        figures,
        register,
        history,
        constants,
    ]
