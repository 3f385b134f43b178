"""The duties and the watch list, cut short to end the minister's page."""

from fractions import Fraction

from ...language import say, t
from ...message import msg
from ...rail.assessment import Assessment
from ...rail.law.rules import VERDICTS
from ...rail.law.verdicts import IndicatorResult
from ..blocks import Box, Heading, Inline, Paragraph, Row, Span, Table, note, plain
from ..exhibit import Exhibit
from . import terms, toll
from .pending import pending
from .terms import signed
from .watch import toll_behind, toll_header, watched

SECTION = "railways-verdicts"
MOST_ROWS = 11
"""Of both tables together. More could push the summary past its page."""
LINE, NAME = 80, 40
"""About so many characters fill a line of the headline, and a line of a table's first column."""
_OWED = {"report": msg("A report on the causes"), "report_and_plan": msg("A report; a plan where appropriate")}


def _rest(hidden: int, marks: str = "") -> Box | None:
    more: Inline = t("And {n} more: see", n=hidden), " ", Span(t("Verdicts and duties"), link=SECTION), ". "
    return note((more if hidden > 0 else "", marks)) if hidden > 0 or marks else None


def _duties(assessment: Assessment, most: int) -> Exhibit:
    every = [(result, duty) for result in assessment.latest for duty in result.duties]
    shown = sorted(every, key=lambda pair: -VERDICTS.index(pair[1].verdict))[:most]
    rows: list[Row] = []
    for result, duty in shown:
        case = result.case
        doubted = terms.category_doubted(result, duty)
        rows.append(
            [
                Span(terms.debtor(assessment.network, case.entity.id), link=terms.anchor(case.entity.id)),
                terms.name(duty.category),
                (terms.category_badge(case, duty), terms.DOUBTED * doubted),
                say(_OWED[duty.action or ""]),
            ]
        )
    used = "".join(plain(row[2]) for row in rows)
    legend = t("Marks: † provisional; ‡ indicative; ⚑ it rests on a doubtful figure.")
    table = Table([t("Entity"), t("Category"), t("Verdict"), t("What is owed")], rows, "llll")
    return Exhibit(
        Heading(3, t("Duties, gravest first")),
        table if rows else Paragraph(t("None, in the categories that could be assessed this year.")),
        _rest(len(every) - most, legend if any(mark in used for mark in "†‡⚑") else ""),
    )


def _excess(result: IndicatorResult) -> Fraction | None:
    """Of the MWA over its limit, as a share. None if the limit is zero."""
    reference = result.levels.reference
    return result.levels.mwa.value / reference.limit - 1 if reference and reference.limit else None


def _watch_list(assessment: Assessment, most: int) -> Exhibit:
    every = sorted(watched(assessment.latest), key=lambda pair: -(_excess(pair[1]) or float("inf")))
    rows: list[Row] = [
        [
            Span(result.case.entity.name, link=terms.anchor(result.case.entity.id, each.indicator)),
            terms.indicator_name(each.indicator),
            t("the limit is 0") if (excess := _excess(each)) is None else signed(excess),
            *toll_behind(each),
        ]
        for result, each in every[:most]
    ]
    table = Table(
        [t("Entity"), t("Indicator"), t("Average against the limit"), *toll_header(assessment)], rows, "llrrr"
    )
    return Exhibit(
        Heading(3, t("Watch list: acceptable in law, but above the limit on average")),
        table if rows else Paragraph(t("None.")),
        _rest(len(every) - most),
    )


def _room(assessment: Assessment) -> int:
    """How many rows fit. No name is ever cut, so long ones leave room for fewer."""
    listed = [x.case.entity.name for x in assessment.latest if x.duties or watched([x])]
    longest = max(map(len, listed), default=0)
    above = sum(2 + len(line) // LINE for line in pending(assessment)) + min(len(listed), 8) * longest // (2 * LINE)
    return max((MOST_ROWS - above) // (1 + longest // NAME), 2)


def in_brief(assessment: Assessment) -> Exhibit:
    """It ends the page, and opens the chapter that has the tables in full."""
    owed, on_watch = sum(len(each.duties) for each in assessment.latest), len(watched(assessment.latest))
    room = _room(assessment)
    for_duties = min(owed, room - min(on_watch, 3, room // 2))
    sums = Span(t("The sums of casualties and accidents"), link=toll.SECTION)
    return Exhibit(
        _duties(assessment, for_duties),
        _watch_list(assessment, room - for_duties),
        note((t("For the figures behind this page, see"), " ", sums, ".")),
        Box("chapter", [Heading(2, t("Verdicts and duties"), SECTION)]),
    )
