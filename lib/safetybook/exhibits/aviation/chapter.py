"""An entity's chapter: each red and yellow occurrence with its working, and the others in sum."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from ...ercs.assessment import EntityResult, tally
from ...ercs.backlog import urgency
from ...ercs.law.approval import awaited
from ...ercs.law.data import Settings, Step
from ...ercs.law.probability import CALCULATION, Probability
from ...ercs.law.scoring import SCORING, Scored
from ...ercs.law.severity import DETERMINATION, IDENTIFICATION
from ...ercs.law.tables import BARRIER_WEIGHTS, EQUIVALENT, HELD
from ...ercs.words import BARRIERS, WORDS
from ...ercs.working import REVIEW, working
from ...language import date, exact, say, t
from ..blocks import Block, Box, Heading, Inline, Paragraph, Row, Table, joined, muted, note, strong, together
from ..citing import cited, point
from ..exhibit import Exhibit
from . import terms
from .faults import worded

MOST_STEP_ROWS = 15
_SYMBOLS: dict[str | None, Inline] = {
    "stopped": strong("●"),
    "remaining_known": "○",
    "remaining_assumed": "(○)",
    "failed_known": "×",
    "failed_assumed": "(×)",
    "not_applicable": "–",
    None: "",
}


def step_table(steps: Iterable[Step | Probability]) -> Exhibit:
    """The commonest findings of one step, for the reader of an entity's notebook."""
    counts = Counter((step.why, step.point) for step in steps).most_common(MOST_STEP_ROWS)
    rows: list[Row] = [[say(why), point(where), exact(number)] for (why, where), number in counts]
    return Exhibit(Table([t("Finding"), t("Point"), t("Number")], rows, "llr"))


def chapter_heading(result: EntityResult) -> Exhibit:
    case, total = result.case, tally(result.scored)
    rest = " " + t("Summed numerical equivalent: {value}.", value=terms.summed(total)) if total.scores else ""
    mark = terms.mark(result.scored, case.settings)
    return Exhibit(
        Heading(2, terms.entity_name(case.entity), terms.anchor(case.entity)),
        Box("lead", [Paragraph((terms.counted(case.year, total), rest, mark))]),
        terms.made_up_note(result.scored, case.settings),
    )


def _barrier_table(scored: Scored) -> Table:
    rows: list[Row] = []
    for number, (name, weight, state) in enumerate(
        zip(BARRIERS, BARRIER_WEIGHTS, scored.occurrence.barriers, strict=True), 1
    ):
        word = say(WORDS[state]) if state else "–"
        counted = str(weight) if state in HELD else muted("·")
        rows.append([f"{number} {say(name)}", strong(word) if state == "stopped" else word, str(weight), counted])
    return Table([t("Barrier"), t("State"), t("Weight"), t("Counted")], rows, "llrr")


def _approval(scored: Scored) -> str:
    occurrence = scored.occurrence
    if task := awaited(scored):
        return f"{t('Not approved')}. {say(task)}"
    if occurrence.approved_by and occurrence.approved_on and scored.route != "reviewed":
        return t("Approved by {who} on {day}.", who=occurrence.approved_by, day=occurrence.approved_on)
    return t("Approved by the review.")


def occurrence_working(scored: Scored) -> Iterator[Block]:
    occurrence = scored.occurrence
    title = (
        terms.score_badge(scored.score),
        f" {terms.occurrence_name(scored)}",
        " ",
        muted(f"· {date(occurrence.date)}" if occurrence.date else ""),
    )
    route = t("Route: {route}.", route=terms.ROUTES[scored.route]) if scored.route else ""
    steps: list[Row] = [[say(step.why), point(step.point)] for step in working(scored)]
    steps.append([_approval(scored), point(REVIEW)])
    about = "".join(f"{text} · " for text in (occurrence.title, terms.class_name(scored)) if text)
    blocks: list[Block] = [
        Heading(4, title, terms.anchor(occurrence.entity, occurrence.id) if occurrence.id else None),
        Box("lead", [Paragraph((about, muted(route)))]),
        *([_barrier_table(scored)] if occurrence.has_assessment else []),
        Table([t("Working"), t("Point")], steps, "ll"),
    ]
    long_text = len(occurrence.title or "") + sum(len(str(row[0])) for row in steps) > 2000
    yield from blocks if long_text else [together(*blocks)]


def _remaining_steps(scored: Scored, settings: Settings) -> Iterator[str]:
    """The steps of the working that no column holds."""
    occurrence, chance, converted = scored.occurrence, scored.probability, scored.conversion
    for step in working(scored):
        if step is scored.area and occurrence.key_risk_area == step.value is not None:
            continue
        if step is scored.severity and len(step.why.values) == 1:  # Only the letter, with no reading.
            continue
        if step.point == SCORING or (step.why is chance.why and chance.barrier_sum is not None):
            continue
        if converted and step.why is converted.why:
            values = dict(step.why.values)
            text = t("{what} gives barrier score {score}.", what=values["what"], score=values["score"])
            yield f"{text}{terms.MADE_UP * settings.conversion.made_up} [{point(step.point).text}]"
        else:
            yield say(worded(step.why, occurrence))


def _elevated_row(scored: Scored, settings: Settings) -> Row:
    occurrence, chance = scored.occurrence, scored.conversion or scored.probability
    about = " · ".join(filter(None, (occurrence.title, terms.class_name(scored))))
    steps = [*_remaining_steps(scored, settings), _approval(scored)]
    if scored.route != "barriers":
        steps.insert(0, t("Route: {route}.", route=terms.ROUTES[scored.route or ""]))
    return [
        (strong(terms.occurrence_name(scored)), " ", muted(date(occurrence.date) if occurrence.date else "")),
        terms.area_name(scored.area.value),
        scored.severity.value or "–",
        *(_SYMBOLS[state] for state in occurrence.barriers),
        *("–" if number is None else str(number) for number in (chance.barrier_sum, chance.barrier_score)),
        terms.final_badge(scored, settings),
        exact(scored.equivalent),
        (f"{about} · " if about else "", muted(" ".join(steps))),
    ]


def elevated_working(result: EntityResult) -> Exhibit:
    """One table. In the report, its last column becomes a second row under each occurrence."""
    elevated = sorted((each for each in result.scored if each.colour in ("red", "yellow")), key=urgency)
    if not elevated:
        return Exhibit()
    header: Row = [
        *(t("Occurrence"), t("Key risk area"), t("Severity")),
        *((f"B{number} ", muted(f"({weight})")) for number, weight in enumerate(BARRIER_WEIGHTS, 1)),
        *(t("Sum"), t("Barrier score"), t("Score"), t("Equivalent"), t("Working")),
    ]
    rows = [_elevated_row(each, result.case.settings) for each in elevated]
    symbols = joined(((mark, f"\u00a0{say(WORDS[state]).lower()}") for state, mark in _SYMBOLS.items() if state), "; ")
    rule = t(
        "B1 to B8 are the barriers, with their weights. Add the weights of those stopped or remaining; half the sum, "
        "rounded up, is the barrier score. The area is as stated and the route is the barrier assessment, unless the "
        "row says otherwise."
    )
    legend = (rule, " ", symbols, ".", cited(IDENTIFICATION, DETERMINATION, CALCULATION, SCORING, REVIEW))
    return Exhibit(
        Heading(3, t("Red and yellow occurrences")),
        Box("lead", [note(legend)]),
        Box("workings", [Table(header, rows, "ll" + "c" * 12 + "rl")]),
    )


def low_risk_summary(result: EntityResult) -> Exhibit:
    groups = defaultdict(list)
    for each in result.scored:
        if each.score and each.band in ("green", "A"):
            groups[each.score].append(each)
    if not groups:
        return Exhibit()
    rows: list[Row] = [
        [
            (terms.score_badge(score), terms.mark(groups[score], result.case.settings)),
            exact(len(groups[score])),
            exact(EQUIVALENT[score]),
            muted(terms.some_ids(sorted(groups[score], key=lambda each: not each.findings))),
        ]
        for score in sorted(groups, key=lambda score: -EQUIVALENT[score])
    ]
    text = t("Their working is in results/ercs_working.csv.")
    if bare := sum(each.route == "reported" for group in groups.values() for each in group):
        text += " " + t("Taken as reported, and unchecked: {n}.", n=exact(bare))
    return Exhibit(
        Heading(3, t("Green occurrences, and severity A")),
        Table([t("Score"), t("Number"), t("Equivalent of each"), t("Occurrences")], rows, "lrrl"),
        note(text),
    )
