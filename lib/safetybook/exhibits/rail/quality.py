"""Doubts about the data, beside the verdicts that they touch."""

from collections.abc import Iterable, Sequence

from ...language import say, t
from ...message import msg, span
from ...names import alphabetical
from ...rail.assessment import Assessment
from ...rail.checks.quality import touches
from ...rail.law.data import Case, Network
from ...rail.law.verdicts import EntityResult, IndicatorResult
from ...rail.notes import Finding
from ..blocks import (
    Block,
    Box,
    Bullets,
    Heading,
    Inline,
    Paragraph,
    Row,
    Span,
    Table,
    joined,
    muted,
    note,
    strong,
    woven,
)
from ..exhibit import Exhibit
from . import terms

SECTION = "railways-quality"


MOST_IN_FULL = 3
Alike = Sequence[Finding]


def alike(findings: Iterable[Finding]) -> list[Alike]:
    """Findings that say the same of the same figures in many years make one group. One that decides stands alone."""
    groups: dict[object, list[Finding]] = {}
    for number, x in enumerate(findings):
        same = x.entity, x.kind, x.text.template, x.columns, x.indicator, x.grave
        groups.setdefault(number if x.decisive else same, []).append(x)
    return [each for own in groups.values() for each in ([own] if own[MOST_IN_FULL:] else [[x] for x in own])]


def _years(group: Alike) -> list[int]:
    return sorted({year for each in group for year in each.years})


def marked_years(group: Alike) -> str:
    first, years = group[0], _years(group)
    if first.of_assessments:
        return terms.DOUBTED * first.grave + t("Assessment {years}", years=span(years))
    return terms.DOUBTED * first.grave + t("Data {years}", years=span(years))


def told(group: Alike) -> str:
    if not group[1:]:
        return say(group[0].text)
    return t("For {years}: {finding} The other years are alike.", years=span(group[-1].years), finding=group[-1].text)


def in_order(findings: Iterable[Finding], network: Network) -> list[Finding]:
    """The grave ones first, and then by the entity's name."""
    return sorted(findings, key=lambda x: (not x.grave, alphabetical(network.entities[x.entity].name), x.years))


def chapter_link(assessment: Assessment, entity: str) -> Span:
    """An entity's name, linked to the chapter that has its figures, if there is one."""
    holder = assessment.holders.get(entity)
    return Span(assessment.network.entities[entity].name, link=terms.anchor(holder.case.entity.id) if holder else None)


def _touched(group: Alike, result: EntityResult | None) -> Inline:
    links = (
        [
            terms.badge_for(each, terms.anchor(result.case.entity.id, each.indicator))
            for each in map(result.indicators.__getitem__, terms.shown_indicators(result.case))
            if any(touches(finding, each) for finding in group)
        ]
        if result
        else []
    )
    return joined(links, " ") if links else muted(t("none this year"))


def _numbered(case: Case, private: bool) -> dict[int, Alike]:
    return dict(enumerate(alike(x for x in case.findings if not (private and x.names_others)), 1))


def _line(case: Case, group: Alike) -> str:
    part = next((f"{x.name}, " for x in case.entity.parts[1:] if x.id == group[0].entity), "")
    return f"{part}{marked_years(group)}: {told(group)}"


def own_findings(case: Case, private: bool = False) -> Exhibit:
    """Each stands once in a chapter, under the number by which the workings refer to it."""
    rows: list[Row] = [[strong(str(number)), _line(case, group)] for number, group in _numbered(case, private).items()]
    heading = Heading(3, t("Findings about its data"), f"{terms.anchor(case.entity.id)}--findings")
    return Exhibit(heading, Table([t("No."), t("Finding")], rows, "ll")) if rows else Exhibit()


def finding_notes(case: Case, result: IndicatorResult, private: bool, alone: bool) -> list[Block]:
    found = {n: group for n, group in _numbered(case, private).items() if any(touches(x, result) for x in group)}
    lines: list[Inline] = [_line(case, group) for group in found.values()]
    if found and not alone:
        numbers = ", ".join(terms.DOUBTED * group[0].grave + str(number) for number, group in found.items())
        link = Span(t("Findings about its data"), link=f"{terms.anchor(case.entity.id)}--findings")
        lines = [woven(msg("See “{section}”: {numbers}.", section=link, numbers=numbers))]
    if result.indicator in case.swayed:
        lines.append(
            t("⚑ A doubtful figure of another entity could change this verdict, through the CST or a pooled rate.")
        )
    return [note((strong(t("Data quality:")), " ", joined(lines, " ")))] if lines else []


def grave_findings(assessment: Assessment) -> Exhibit:
    """For a terminal, where no chapter has them."""
    network = assessment.network
    grave = (each for each in in_order(assessment.findings, network) if each.grave)
    lines = [f"{terms.entity_label(network.entities[x[0].entity])}, {marked_years(x)}: {told(x)}" for x in alike(grave)]
    rest = sum(not each.grave for each in assessment.findings)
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


def finding_line(*group: Finding) -> str:
    """For a terminal."""
    line = f"{group[0].entity}, {span(_years(group))}: {told(group)}"
    return t("Grave warning: {line}", line=line) if group[0].grave else t("Warning: {line}", line=line)


def data_quality(assessment: Assessment) -> Exhibit:
    rows: list[Row] = []
    for group in alike(in_order(assessment.findings, assessment.network)):
        touched = _touched(group, assessment.holders.get(group[0].entity))
        rows.append([chapter_link(assessment, group[0].entity), marked_years(group), told(group), touched])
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
