"""The opening of an entity's chapter: its verdicts, its duties and its path through the steps."""

from ...language import t
from ...rail.law.data import Case
from ...rail.law.indicators import CATEGORIES
from ...rail.law.rules import NOT_APPLICABLE, NOT_ASSESSED
from ...rail.law.verdicts import CategoryResult, EntityResult, IndicatorResult
from ..blocks import Box, Bullets, Heading, Inline, Paragraph, Row, Table, muted, note, strong, together
from ..citing import cited
from ..exhibit import Exhibit
from . import terms
from .terms import outcome, rate


def duty_list(result: EntityResult) -> Bullets:
    points = result.case.rules.points
    return Bullets(
        [
            (
                strong(f"{terms.name(duty.category)}:"),
                " ",
                terms.category_badge(result.case, duty),
                " " + t("Owed: {duty}.", duty=terms.name(duty.action or "none")),
                cited(points.get(duty.action or "", points["actions"])),
                " " + t("Provisional: {why}.", why=duty.doubts) if duty.doubts else "",
            )
            for duty in result.duties
        ]
    )


def chapter_heading(result: EntityResult) -> Exhibit:
    case = result.case
    latest = case.rules.mwa_years(case.year)[-1]
    text = t("Assessment of {year}, on data up to {latest}.", year=case.year, latest=latest)
    if not any(each.assessed for each in result.indicators.values()):
        text += " " + t("No indicator could be assessed.")
    elif not result.duties:
        text += " " + t("Every category that could be assessed is acceptable, and no duty follows.")
    for verdict, lead in ((NOT_ASSESSED, t("Not assessed")), (NOT_APPLICABLE, t("Not applicable"))):
        if names := [terms.name(name) for name, each in result.categories.items() if each.verdict == verdict]:
            text += f" {lead}: {', '.join(names)}."
    remark = [Paragraph(line) for line in case.entity.remarks.get(case.year, "").splitlines() if line.strip()]
    heading = Heading(2, terms.entity_label(case.entity), terms.anchor(case.entity.id))
    return Exhibit(
        Box("chapter", [heading]),
        Paragraph(text),
        duty_list(result) if result.duties else None,
        Box("headline", [Paragraph(strong(t("The authority's remark"))), *remark]) if remark else None,
    )


def _marks_explained(result: EntityResult) -> str:
    """The meaning of each mark that this entity has."""
    every: list[IndicatorResult | CategoryResult] = [*result.indicators.values(), *result.categories.values()]
    marks = [t("† Provisional.")] * any(each.provisional for each in every)
    marks += [t("‡ Indicative: the NRV exceeds the CST.")] * any(each.indicative for each in every)
    marks += [t("◆ On the watch list.")] * any(each.watch for each in result.indicators.values())
    marks += [t("⚑ It rests on a doubtful figure.")] * any(
        terms.doubted(result.case, x) for x in result.indicators.values()
    )
    return " ".join(each.replace(" ", "\u00a0", 1) for each in marks)  # A line must not end with the mark.


def path_taken(result: EntityResult) -> Exhibit:
    case, rows = result.case, []
    for code in terms.shown_indicators(case):
        each = result.indicators[code]
        reference, first = each.levels.reference, each.levels.step1
        row: list[Inline] = [terms.indicator_name(code), rate(reference.value) if reference else "–"]
        row += [rate(first.obs), rate(first.mwa)] if first else ["–", "–"]
        badge = terms.verdict_badge(each, terms.anchor(case.entity.id, code))
        row += [
            *map(outcome, each.path),
            (badge, terms.WATCHED * bool(each.watch) + terms.DOUBTED * terms.doubted(case, each)),
        ]
        rows.append(row)
    header = [t("Indicator"), t("Reference"), t("Latest OBS"), "MWA"]
    header += [*(t("Step {n}", n=n) for n in range(1, 5)), t("Verdict")]
    notes: list[Inline] = [t("Rates are in 10⁻⁹ FWSI per unit of base. A dot marks a step not reached.")]
    for category, codes in CATEGORIES.items():
        verdict = result.categories[category]
        if verdict.decided_by and len({result.indicators[c].verdict for c in codes if c not in case.without_data}) > 1:
            text = t(
                "{category}: meeting one indicator is enough, and {indicator} decides.",
                category=terms.name(category),
                indicator=verdict.decided_by,
            )
            notes += [" ", text, cited(verdict.point)]
    return Exhibit(Table(header, rows, "lrrrccccl"), note((*notes, " ", _marks_explained(result))))


def earlier_table(case: Case) -> Exhibit:
    if not case.earlier:
        return Exhibit()
    rows: list[Row] = [
        [
            (str(each.year), muted("*" * (not each.issued)), f" · {each.name}" * bool(case.entity.parts)),
            str(each.year - case.rules.data_lag),
            *(terms.badge(verdict, short=True) for verdict in each.by_category.values()),
        ]
        for each in case.earlier
    ]
    header = [t("Earlier assessment"), t("On data up to"), *map(terms.name, CATEGORIES)]
    legend = t("▲ Possible deterioration. ■ Probable deterioration.")
    if not all(each.issued for each in case.earlier):
        legend += " " + t("* Recomputed from today's figures, as there is no record of what was issued.")
    return Exhibit(together(Box("grid", [Table(header, rows, "l" * len(header))]), note(legend)))
