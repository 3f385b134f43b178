"""The railway method as 0.2.0 had it."""

from ..exhibits.rail.records import without_trace
from ..rail.checks import adopted, late
from ..rail.firmness import needs_consulting
from ..superseding import StandIns

STAND_INS: StandIns = {
    adopted.agrees: lambda typed, exact: False,  # A value that was rightly rounded counted as a change.
    adopted.retyped: lambda network, bare: iter(()),
    late.reassessed: lambda network: [],
    late.unreported: lambda network: [],
    needs_consulting: lambda case, indicator, nrv: nrv.basis == "needs_discretion",  # A new entity got no letter.
    without_trace: lambda history, issued: [],
}
