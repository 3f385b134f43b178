"""The railway sheets together: verdicts first, and behind them all that they rest on."""

from ...rail.assessment import Assessment
from ...rail.indicators import CATEGORIES
from ...rail.splitting import period_start, safety_targets, years_assessed, years_used
from ...rail.steps import first_two_steps
from ..rail import terms
from . import rail_inputs
from .averages import scaled
from .rail_levels import LevelSheets
from .rail_targets import TargetSheets
from .rail_verdicts import VerdictSheets, history_sheet
from .sheet import Sheet, Styles


def rail_sheets(styles: Styles, standard: Assessment, reported: Assessment) -> list[Sheet]:
    """`standard` is the method's own assessment, and `reported` the notebooks'."""
    network, rules, sample = standard.network, standard.network.rules, standard.latest[0].case
    codes, categories, names = terms.shown_indicators(sample), list(CATEGORIES), list(network.entities)
    # Each assessment that is needed, with a year of the cycle whose cases can work it out.
    within = {each: year for year in network.years for each in years_assessed(rules, year)} | {
        y: y for y in network.years
    }
    used = years_used(rules, *network.years)
    years = range(min(used), max(used) + 1)
    starts = {year: max(period_start(network, year), rules.first_assessment) for year in sorted(within)}
    periods = {since: safety_targets(network, since) for since in dict.fromkeys(starts.values())}
    pools = list(dict.fromkeys(rules.reference_set(since).years for since in periods))
    keys = [(year, code, name) for year in sorted(within, reverse=True) for code in codes for name in names]

    verdicts = VerdictSheets.add(styles, network, codes, categories)
    levels = LevelSheets.add(styles, rules, keys)
    targets = TargetSheets.add(styles, network, codes, periods)
    observed = rail_inputs.observations_sheet(styles, network, codes, years, pools)
    figures, register = rail_inputs.figures_sheet(styles, network, years), rail_inputs.accidents_sheet(styles, network)
    history, constants = history_sheet(styles, network, codes), rail_inputs.rules_sheet(styles, rules)

    for code in codes:
        rail_inputs.write_observations(observed, figures, network, code, years, pools)
        for since, found in periods.items():
            targets.write(observed, found[code], since, pools, years)
    for key in keys:
        year, code, name = key
        result, since = standard.results[name, within[year]], starts[year]
        worked = result.indicators[code].levels if year == within[year] else first_two_steps(result.case, code, year)
        cells = targets.nrv.cell((code, since, name), "nrv"), targets.cst.cell((code, since), "cst")
        levels.write(key, worked, *cells, scaled(periods[since][code].value), observed)
        levels.write_exclusion(key, worked, rules, register, observed, figures)
    for place, result in standard.results.items():
        for code in codes:
            own, other = result.indicators[code], reported.results[place].indicators[code]
            verdicts.write_indicator(result.case, own, other, levels, history, observed, names)
        for category in categories:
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
