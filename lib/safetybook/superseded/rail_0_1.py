"""The railway method as 0.1.0 had it."""

from collections.abc import Mapping
from fractions import Fraction

from ..inputs.rail.section import total_rows
from ..inputs.rail.tables import is_issued
from ..message import msg
from ..rail.assessment import data_findings
from ..rail.checks import quality
from ..rail.law import steps, targets
from ..rail.law.data import Case, Entity, Network
from ..rail.law.indicators import FIGURES
from ..rail.law.rules import Rules
from ..rail.notes import Finding
from ..rail.splitting import Key, years_used
from ..superseding import StandIns

_AGGREGATES = ("total", "totals", "all", "sum", "eu", "eu27", "eu28", "eu27_2020")


def _period(entity: Entity, indicator: str, years: tuple[int, ...], rules: Rules) -> steps.Period:
    """Any one row of the register would do, and a period with none always lacked details."""
    return steps.Period(years, steps.worst_accident(entity, indicator, years, rules), Fraction(), figures_missing=True)


def _findings(network: Network, _: Mapping[Key, Case]) -> list[Finding]:
    """There were fewer checks, and the kind alone made a finding grave."""
    found = quality.findings(network, years_used(network.rules, *network.years))
    found += [
        Finding("name", name, tuple(entity.figures), FIGURES, msg("{text}", text="This looks like a total."))
        for name, entity in network.entities.items()
        if name.casefold() in _AGGREGATES
    ]
    return sorted(found, key=quality.gravest_first)


STAND_INS: StandIns = {
    steps.period: _period,
    data_findings: _findings,
    targets.is_slip: lambda supplied: False,  # It was used, however large.
    is_issued: lambda status: False,  # The column was passed over.
    total_rows: lambda entities, excluded: [],  # A total was assessed as a railway.
}
