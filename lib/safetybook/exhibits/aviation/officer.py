"""What the officer looks at first: the red occurrences, and what awaits approval."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from ...ercs.assessment import BANDS, Assessment
from ...ercs.backlog import backlog, names_no_score, queue, urgency
from ...ercs.law.approval import awaited, is_approved
from ...ercs.law.data import Settings
from ...ercs.law.scoring import Scored
from ...ercs.working import REVIEW
from ...language import date, exact, say, t
from ...message import Either, msg
from ..blocks import Box, Heading, Inline, Paragraph, Row, Span, Table, muted, note
from ..citing import cited
from ..exhibit import Exhibit
from . import terms

MOST_RED, MOST_WAITING, MOST_CATEGORIES, MOST_IDS, LONGEST_TITLE = 20, 15, 10, 3, 90


def _first_cells(scored: Scored, settings: Settings) -> Row:
    occurrence = scored.occurrence
    state: Inline = terms.final_badge(scored, settings)
    if not scored.score:
        upto = f"–{scored.severity.upto}" if scored.severity.upto else ""
        state = f"{scored.letter}{upto}, {say(terms.BAND_NAMES[scored.status]).lower()}"
    return [
        terms.occurrence_name(scored),
        Span(date(occurrence.date), "day") if occurrence.date else "–",
        Span(terms.entity_name(occurrence.entity), link=terms.anchor(occurrence.entity)),
        state,
    ]


def _facts(scored: Scored) -> str:
    return " · ".join(filter(None, (terms.area_name(scored.area.value), terms.class_name(scored))))


def _what(scored: Scored) -> Inline:
    title, facts = scored.occurrence.title, _facts(scored)
    return (terms.shortened(title, LONGEST_TITLE), " ", muted(f"· {facts}")) if title else facts


def red_occurrences(scored: Sequence[Scored], settings: Settings) -> Exhibit:
    if not (red := sorted((each for each in scored if each.colour == "red"), key=urgency)):
        return Exhibit()
    rows = [[*_first_cells(x, settings), _what(x), t("Yes") if is_approved(x) else t("No")] for x in red[:MOST_RED]]
    header = [t("Occurrence"), t("Date"), t("Entity"), t("Score"), t("What happened"), t("Approved")]
    more = t(
        "These are the gravest. The other {n} are in the entities' chapters and in results/ercs_occurrences.csv.",
        n=exact(len(red) - MOST_RED),
    )
    return Exhibit(
        Heading(3, t("Red occurrences")), Table(header, rows, "llllll"), note(more) if red[MOST_RED:] else None
    )


def _counts(scored: Sequence[Scored]) -> Exhibit:
    counts = Counter((each.band, is_approved(each)) for each in scored if each.score)
    if not counts:
        return Exhibit(Paragraph(t("No occurrence has a score, so none is approved.")))
    bands = [band for band in BANDS if counts[band, True] or counts[band, False]]
    rows: list[Row] = [
        [name, *(exact(counts[band, state]) for band in bands), exact(sum(counts[band, state] for band in bands))]
        for name, state in ((t("Approved"), True), (t("Not approved"), False))
    ]
    lead = t("A score is approved once the authority has reviewed it, or has recorded who approved it and when.")
    unnamed = sum(map(names_no_score, scored))
    caution = t(
        "Approvals that name no score, so that a later change to the record would pass unseen: {n}.{cure}",
        n=exact(unnamed),
        cure=Either(msg(" Fill in approved_score, or reviewed_from for a review."), ""),
    )
    return Exhibit(
        Box("lead", [Paragraph((lead, cited(REVIEW)))]),
        Table([t("Scores"), *map(terms.band_badge, bands), t("Total")], rows, "l" + "r" * (len(bands) + 1)),
        note(caution) if unnamed else None,
    )


def lowered(assessment: Assessment) -> Exhibit:
    """Of all the cycle's years, since a review may come after its year was reported on."""
    rows: list[Row] = [
        [
            terms.occurrence_name(each),
            Span(date(each.occurrence.date), "day") if each.occurrence.date else "–",
            terms.entity_name(each.occurrence.entity),
            terms.badge_before_review(each, assessment.register.settings),
            terms.score_badge(each.score),
            each.occurrence.review_reason or "–",
        ]
        for each in assessment.scored
        if each.lowered_by_review
    ]
    header = [t("Occurrence"), t("Date"), t("Entity"), t("Before"), t("After"), t("Reason")]
    return Exhibit(Heading(3, t("Reviews that lowered a colour")), Table(header, rows, "llllll")) if rows else Exhibit()


def _earlier(assessment: Assessment, waiting: Sequence[Scored]) -> Exhibit:
    """What is not approved of the years before the one reported on, whether the cycle has them or not."""
    outside = assessment.register.backlog
    within = backlog(each for each in waiting if each.occurrence.year != assessment.year)
    rows: list[Row] = [
        [str(year), *map(terms.count, counts), t("No") if year in outside else t("Yes")]
        for year, counts in sorted({**outside, **within}.items())
        if any(counts)
    ]
    if not rows:
        return Exhibit()
    red, yellow = terms.band_badge("red"), terms.band_badge("yellow")
    header: Row = [t("Year"), red, t("No score, and may be X or S"), yellow, t("The rest"), t("Listed in the queue")]
    return Exhibit(Box("lead", [Paragraph(t("Not approved, of earlier years:"))]), Table(header, rows, "lrrrrl"))


def _by_category(unknown: Sequence[Scored]) -> Exhibit:
    groups = defaultdict(list)
    for each in sorted(unknown, key=terms.class_rank):
        groups[", ".join(sorted(each.occurrence.categories)) or t("No category")].append(each)
    shown = sorted(groups.items(), key=lambda item: -len(item[1]))
    if rest := [each for _, group in shown[MOST_CATEGORIES:] for each in group]:
        shown[MOST_CATEGORIES:] = [(t("Other categories"), sorted(rest, key=terms.class_rank))]
    kinds = [x for x in ("accident", "serious_incident") if any(y.occurrence.occurrence_class == x for y in unknown)]
    rows: list[Row] = [
        [
            terms.shortened(name, LONGEST_TITLE),
            exact(len(group)),
            *(terms.count(sum(each.occurrence.occurrence_class == kind for each in group)) for kind in kinds),
            muted(terms.some_ids(group, MOST_IDS)),
        ]
        for name, group in shown
    ]
    header = [
        t("Category"),
        t("Number"),
        *(say(terms.CLASS_NAMES[kind]).capitalize() for kind in kinds),
        t("Occurrences"),
    ]
    lead = t("With no severity yet, and so of any gravity: {n}.", n=exact(len(unknown)))
    return Exhibit(Box("lead", [Paragraph(lead)]), Table(header, rows, "lr" + "r" * len(kinds) + "l"))


def approvals(assessment: Assessment) -> Exhibit:
    scored, every = assessment.of_year(assessment.year), queue(assessment.scored)
    outside = sum(map(sum, assessment.register.backlog.values()))
    if not (assessment.scored or outside):
        return Exhibit()
    waiting = [each for each in every if each.occurrence.year == assessment.year]
    exhibit = Exhibit(Heading(3, t("Approval, and what awaits the officer")), _counts(scored))
    if known := [each for each in waiting if each.letter]:
        rows = [
            [*_first_cells(each, assessment.register.settings), _facts(each), say(task)]
            for each in known[:MOST_WAITING]
            if (task := awaited(each))
        ]
        lead = t("Waiting, with a score or a severity: {n}. Gravest first:", n=exact(len(known)))
        if known[MOST_WAITING:]:
            lead = t(
                "Waiting, with a score or a severity: {n}. The gravest {most}:", n=exact(len(known)), most=MOST_WAITING
            )
        header = [t("Occurrence"), t("Date"), t("Entity"), t("Score or severity"), t("Key risk area"), t("To do")]
        exhibit.add(Box("lead", [Paragraph(lead)]), Table(header, rows, "llllll"))
    if unknown := [each for each in waiting if not each.letter]:
        exhibit.add(_by_category(unknown))
    text = t(
        "The whole queue is in results/ercs_queue.csv: {n} of {year}, and {earlier} of earlier years.",
        n=exact(len(waiting)),
        year=assessment.year,
        earlier=exact(len(every) - len(waiting)),
    )
    if outside:
        text = t(
            "results/ercs_queue.csv lists the {n} of the cycle's years. The {outside} from before them are only "
            "counted, in results/ercs_backlog.csv: add their years to the cycle to list them.",
            n=exact(len(every)),
            outside=exact(outside),
        )
    exhibit.add(_earlier(assessment, every), note(text) if every or outside else None)
    return exhibit
