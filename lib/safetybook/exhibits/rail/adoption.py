"""Which values the ministry has adopted, and when the next must be proposed."""

from ...language import say, t
from ...message import Either, Message, msg, span
from ...rail.assessment import Assessment
from ...rail.law.data import Network, in_force
from ...rail.proposal import proposals_due
from ..blocks import Box, Heading, Paragraph, strong
from ..citing import cited
from ..exhibit import Exhibit


def due_warnings(network: Network) -> list[Message]:
    return [
        msg(
            "The values for the reference years {years} are due to be proposed by {date}, and none is on record as "
            "adopted. They apply from the assessment of {year}.{cure}",
            cure=Either(msg(" Run: safetybook propose --for {year}", year=each.applies_from), ""),
            years=span(each.years),
            date=each.propose_by,
            year=each.applies_from,
        )
        for each in proposals_due(network)
    ]


def _adopted(assessment: Assessment) -> tuple[list[bool], list[bool]]:
    """Whether each NRV in use is adopted, and each CST."""
    network, results = assessment.network, assessment.latest
    used = [(code, x.levels.nrv) for each in results for code, x in each.indicators.items() if x.levels.reference]
    csts = [bool(in_force(network.supplied, "cst", code, assessment.year)) for code in dict(used)]
    return [bool(nrv.supplied) for _, nrv in used], csts


def not_yet_adopted(assessment: Assessment) -> list[str]:
    """For the covering letter."""
    nrvs, csts = _adopted(assessment)
    text = t(
        "The verdicts rest on values that you have not yet adopted. This is so for {a} of the {b} reference values, "
        "and "
        "for {c} of the {d} safety targets.",
        a=nrvs.count(False),
        b=len(nrvs),
        c=csts.count(False),
        d=len(csts),
    )
    return [] if all(nrvs + csts) else [text]


def adoption(assessment: Assessment) -> Exhibit:
    network, (nrvs, csts) = assessment.network, _adopted(assessment)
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
