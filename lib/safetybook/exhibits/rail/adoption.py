"""Which values the ministry has adopted, and when the next must be proposed."""

from ...language import say, t
from ...message import Message, msg, span
from ...rail.assessment import Assessment
from ...rail.data import Network, in_force
from ...rail.proposal import proposals_due
from ..blocks import Box, Heading, Paragraph, strong
from ..citing import cited
from ..exhibit import Exhibit


def due_warnings(network: Network) -> list[Message]:
    return [
        msg(
            "The values for the reference years {years} are due to be proposed by {date}, and none is on record as "
            "adopted. They apply from {year}: safetybook propose --for {year}",
            years=span(each.years),
            date=each.propose_by,
            year=each.applies_from,
        )
        for each in proposals_due(network)
    ]


def adoption(assessment: Assessment) -> Exhibit:
    network, results = assessment.network, assessment.latest
    used = [(code, x.levels.nrv) for each in results for code, x in each.indicators.items() if x.levels.reference]
    nrvs = [bool(nrv.supplied) for _, nrv in used]
    given = (in_force(network.supplied, "cst", code, assessment.year) for code in dict(used))
    csts = [bool(each) for each in given]
    text = t(
        "Adopted or set, of the values in use: NRVs, {a} of {b}; CSTs, {c} of {d}.",
        a=sum(nrvs),
        b=len(nrvs),
        c=sum(csts),
        d=len(csts),
    )
    if not all(nrvs + csts):
        text += " " + t(
            "The others are not yet adopted, although the law has entities assessed against adopted values. "
            "The tables of reference values mark each."
        )
    return Exhibit(
        Heading(3, t("Adoption of the reference values")),
        Paragraph((text, cited(network.rules.points["adopted_values"]))),
        [Box("notice", [Paragraph(strong(say(line)))]) for line in due_warnings(network)],
    )
