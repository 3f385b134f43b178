"""An entity's chapter: each red and yellow occurrence with its working, and the others in sum."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from ...ercs.assessment import EntityResult, tally
from ...ercs.data import Step
from ...ercs.probability import Probability
from ...ercs.scoring import Scored
from ...ercs.tables import BARRIER_WEIGHTS, EQUIVALENT, HELD
from ...ercs.words import BARRIERS, WORDS
from ...ercs.working import working
from ...language import date, exact, say, t
from ..blocks import Block, Box, Heading, Paragraph, Row, Table, muted, note, strong, together
from ..citing import point
from ..exhibit import Exhibit
from . import terms

MOST_STEP_ROWS = 15


def step_table(steps: Iterable[Step | Probability]) -> Exhibit:
    """The commonest findings of one step, for the reader of an entity's notebook."""
    counts = Counter((step.why, step.point) for step in steps).most_common(MOST_STEP_ROWS)
    rows: list[Row] = [[say(why), point(where), exact(number)] for (why, where), number in counts]
    return Exhibit(Table([t("Finding"), t("Point"), t("Number")], rows, "llr"))


def chapter_heading(result: EntityResult) -> Exhibit:
    case, total = result.case, tally(result.scored)
    rest = " " + t("Summed numerical equivalent: {value}.", value=terms.summed(total)) if total.scores else ""
    return Exhibit(
        Heading(2, terms.entity_name(case.entity), terms.anchor(case.entity)),
        Box("lead", [Paragraph((terms.counted(case.year, total), rest))]),
        terms.made_up_warning(result.scored, case.settings),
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
    blocks: list[Block] = [
        Heading(4, title, terms.anchor(occurrence.entity, occurrence.id) if occurrence.id else None),
        Box("lead", [Paragraph((f"{occurrence.title} · " if occurrence.title else "", muted(route)))]),
        *([_barrier_table(scored)] if occurrence.has_assessment else []),
        Table([t("Working"), t("Point")], steps, "ll"),
    ]
    long_text = len(occurrence.title or "") + sum(len(str(row[0])) for row in steps) > 2000
    yield from blocks if long_text else [together(*blocks)]


def elevated_working(result: EntityResult) -> Exhibit:
    elevated = [each for each in result.scored if each.colour in ("red", "yellow")]
    if not elevated:
        return Exhibit()
    elevated.sort(key=lambda each: (each.colour != "red", -each.equivalent))
    return Exhibit(Heading(3, t("Red and yellow occurrences")), *map(occurrence_working, elevated))


def low_risk_summary(result: EntityResult) -> Exhibit:
    groups = defaultdict(list)
    for each in result.scored:
        if each.score and each.band in ("green", "A"):
            groups[each.score].append(each)
    if not groups:
        return Exhibit()
    rows: list[Row] = [
        [
            terms.score_badge(score),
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
        terms.made_up_warning((each for group in groups.values() for each in group), result.case.settings),
    )
