"""Doubts about the data, beside the verdicts that they touch."""

from collections.abc import Iterable

from ...language import say, t
from ...message import span
from ...names import alphabetical
from ...rail.assessment import Assessment
from ...rail.data import Case, Finding, Network
from ...rail.quality import touches
from ...rail.verdicts import EntityResult, IndicatorResult
from ..blocks import Block, Box, Bullets, Heading, Inline, Paragraph, Row, Span, Table, joined, muted, note, strong
from ..exhibit import Exhibit
from . import terms

SECTION = "railways-quality"


def marked_years(finding: Finding) -> str:
    return terms.DOUBTED * finding.grave + span(finding.years)


def in_order(findings: Iterable[Finding], network: Network) -> list[Finding]:
    """The grave ones first, and then by the entity's name."""
    return sorted(findings, key=lambda x: (not x.grave, alphabetical(network.entities[x.entity].name), x.years))


def chapter_link(assessment: Assessment, entity: str) -> Span:
    """An entity's name, linked to the chapter that has its figures, if there is one."""
    holder = assessment.holders.get(entity)
    return Span(assessment.network.entities[entity].name, link=terms.anchor(holder.case.entity.id) if holder else None)


def _touched(finding: Finding, result: EntityResult | None) -> Inline:
    if result is None:
        return muted(t("none this year"))
    case = result.case
    every = [result.indicators[code] for code in terms.shown_indicators(case)]
    links = [
        terms.badge_for(each, terms.anchor(case.entity.id, each.indicator)) for each in every if touches(finding, each)
    ]
    return joined(links, " ") if links else muted(t("none this year"))


def finding_notes(case: Case, result: IndicatorResult, private: bool) -> list[Block]:
    findings = (each for each in case.findings if touches(each, result) and not (private and each.names_others))
    lines = [f"{marked_years(each)}: {say(each.text)}" for each in findings]
    if result.indicator in case.swayed:
        lines.append(
            t("⚑ A doubtful figure of another entity could change this verdict, through the CST or a pooled rate.")
        )
    return [note((strong(t("Data quality")), " ", " ".join(lines)))] if lines else []


def grave_findings(assessment: Assessment) -> Exhibit:
    """For a terminal, where no chapter has them."""
    network = assessment.network
    grave = (each for each in in_order(assessment.findings, network) if each.grave)
    lines = [f"{terms.entity_label(network.entities[x.entity])}, {span(x.years)}: {say(x.text)}" for x in grave]
    rest = len(assessment.findings) - len(lines)
    return Exhibit(
        [Heading(3, t("Grave findings")), Bullets(lines)] if lines else None,
        note(t("Lesser findings, which are in results/rail_findings.csv: {n}.", n=rest)) if rest else None,
    )


def doubted_verdicts(assessment: Assessment) -> Exhibit:
    """One sentence for the summary, if a grave doubt touches a verdict."""
    doubted = [
        result.case.entity.name
        for result in assessment.latest
        if any(terms.doubted(result.case, each) for each in result.indicators.values())
    ]
    if not doubted:
        return Exhibit()
    text = t("⚑ These verdicts rest on a doubtful figure: {names}. See", names=", ".join(doubted))
    return Exhibit(Paragraph((text, " ", Span(t("Data quality"), link=SECTION), ".")))


def finding_line(finding: Finding) -> str:
    """For a terminal."""
    return f"{'Grave warning' if finding.grave else 'Warning'}: {finding.entity}, {span(finding.years)}: {finding.text}"


def data_quality(assessment: Assessment) -> Exhibit:
    rows: list[Row] = []
    for finding in in_order(assessment.findings, assessment.network):
        touched = _touched(finding, assessment.holders.get(finding.entity))
        rows.append([chapter_link(assessment, finding.entity), marked_years(finding), say(finding.text), touched])
    heading = (
        Box("chapter", [Heading(2, t("Data quality"), SECTION)])
        if len(rows) > 12
        else Heading(2, t("Data quality"), SECTION)
    )
    if not rows:
        return Exhibit(heading, Paragraph(t("The checks of sums, jumps, units, gaps and names found nothing.")))
    lead = t(
        "These findings are warnings: no figure has been altered. Those marked ⚑ are grave: they would change a "
        "verdict, or could move a rate or a reference far."
    )
    header = [t("Entity"), t("Years"), t("Finding"), t("Indicators touched, with their verdicts")]
    return Exhibit(heading, Paragraph(lead), Table(header, rows, "llll"))
