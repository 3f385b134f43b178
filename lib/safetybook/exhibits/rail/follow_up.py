"""The duties of earlier assessments: what has come in, and what is still outstanding."""

from collections.abc import Iterable
from dataclasses import replace

from ...language import date, say, t
from ...message import Either, msg
from ...rail.assessment import Assessment
from ...rail.follow_up import Duty, duties
from ...rail.law.succession import heir
from ...rail.notes import Receipt
from ..blocks import Box, Heading, Inline, Paragraph, Row, Span, Table, muted, note, strong
from ..citing import cited
from ..exhibit import Exhibit
from . import terms
from .quality import chapter_link

_NAMES = {
    "report": msg("Report"),
    "plan": msg("Safety enhancement plan"),
    "no_plan": msg("No plan is needed"),
    "opinion": msg("Technical opinion"),
}


def _received(receipts: Iterable[Receipt]) -> str:
    parts = ([say(_NAMES[each.received]), date(each.date), each.reference] for each in receipts)
    return "; ".join(", ".join(filter(None, each)) for each in parts) or "–"


def _row(assessment: Assessment, duty: Duty) -> Row:
    missing = "; ".join(say(_NAMES[each]) for each in duty.outstanding)
    state: Inline = (Span("▲", "warn"), f" {missing}") if missing else t("Nothing")
    if duty.change:
        state = state, ". ", t("Less on later figures") if duty.notified else strong(t("Not yet notified"))
    link = chapter_link(assessment, duty.entity.id)
    return [
        replace(link, text=terms.debtor(assessment.network, duty.entity.id)),
        (str(duty.year), muted("" if duty.issued or duty.change else "*")),
        terms.name(duty.category),
        _received(duty.receipts),
        state,
    ]


def follow_up(assessment: Assessment) -> Exhibit:
    """A duty leaves the table once it is met and a report has shown that."""
    network, year = assessment.network, assessment.year
    every = duties(assessment)
    earlier = [each for each in every if each.year < year or each.receipts]
    shown = [x for x in earlier if x.outstanding or x.change or any(each.date.year >= year - 1 for each in x.receipts)]
    matched = {
        (x.id, each) for duty in every for x in (duty.entity, heir(network, duty.entity.id)) for each in duty.receipts
    }
    strays = [
        t(
            "{entity}, assessment of {year}: this matches no duty on record: {what}.",
            entity=entity.name,
            year=each.year,
            what=_received([each]),
        )
        for entity in network.by_name
        for each in entity.receipts
        if (entity.id, each) not in matched
    ]
    if not (earlier or strays):
        return Exhibit()
    lead = t(
        "Duties still outstanding: {n} of {total}.", n=sum(bool(x.outstanding) for x in earlier), total=len(earlier)
    )
    if not network.follows_up:
        lead += " " + t(
            "No record is kept of what was received.{cure}", cure=Either(msg(" Add the table follow_up."), "")
        )
    points = dict.fromkeys(network.rules.points[key] for key in ("actions", "opinions"))
    header = [t("Entity"), t("Assessment"), t("Category"), t("Received"), t("Outstanding")]
    recomputed = any(not (each.issued or each.change) for each in shown)
    changed = t(
        "Each issued assessment is worked out again on today's figures. A duty that is new or greater is not yet "
        "notified, and one that is less stands as issued, until a corrected assessment is issued (reading R16)."
    )
    return Exhibit(
        Heading(3, t("Follow-up of earlier duties")),
        Box("lead", [Paragraph((lead, cited(*points)))]),
        Table(header, [_row(assessment, each) for each in shown], "lllll") if shown else None,
        note(t("* Recomputed, as the history has no record of it.")) if recomputed else None,
        note(changed) if any(each.change for each in shown) else None,
        map(Paragraph, strays),
    )
