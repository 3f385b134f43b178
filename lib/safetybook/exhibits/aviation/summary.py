"""A set of scored occurrences, counted in the ways that an authority asks about."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ...ercs.assessment import BANDS, Assessment, Overview, Tally, tally, with_barriers
from ...ercs.law.approval import is_approved
from ...ercs.law.data import CLASSES, Settings
from ...ercs.law.scoring import Scored
from ...ercs.law.tables import BARRIER_WEIGHTS, COLOUR, SEVERITIES
from ...ercs.words import BARRIERS
from ...language import exact, percent, say, t
from ...message import span
from ...names import alphabetical
from ..blocks import Box, Heading, Inline, Paragraph, Row, Span, Table, muted, note, strong, together
from ..exhibit import Exhibit
from . import terms
from .officer import approvals, lowered, red_occurrences
from .terms import MADE_UP, count
from .traffic import rates


def _cautions(scored: Sequence[Scored], overview: Overview) -> Iterator[str]:
    """What the counts alone would hide."""
    if not scored:
        yield t("No occurrence is on record for this year. That may mean missing data, and is no sign of safety.")
    if floors := sum(
        x.status == "pending" and x.letter not in ("X", "S") and x.severity.upto in ("X", "S") for x in scored
    ):
        yield t("Further pending occurrences that could be X or S, as a size is unknown: {n}.", n=exact(floors))
    if invalid := [x for x in scored if x.status == "invalid"]:
        yield t(
            "Invalid occurrences are in no sum, and must not be read as low risk. Of the {n}, those of severity X "
            "or S: {grave}.",
            n=exact(len(invalid)),
            grave=exact(sum(x.letter in ("X", "S") for x in invalid)),
        )
    if (unplaced := overview.areas.get(None)) and unplaced.equivalent:
        share = percent(unplaced.equivalent / overview.total.equivalent, 1)
        yield t("Occurrences with no key risk area carry {share} of the summed numerical equivalent.", share=share)
    if doubted := [x for x in scored if x.findings]:
        yield t(
            "⚑ Occurrences with a finding: {n}, of which green or of severity A: {low}.",
            n=exact(len(doubted)),
            low=exact(sum(x.band in ("green", "A") for x in doubted)),
        )


def _classes(scored: Sequence[Scored]) -> Iterator[str]:
    counts = Counter(each.occurrence.occurrence_class for each in scored)
    if parts := [f"{say(terms.CLASS_NAMES[kind])} {exact(counts[kind])}" for kind in CLASSES if counts[kind]]:
        parts += [t("not given {n}", n=exact(counts[None]))] * bool(counts[None])
        yield t("By occurrence class: {counts}.", counts="; ".join(parts))


def _scheme() -> str:
    return t(
        "The European Risk Classification Scheme (ERCS) scores an occurrence by its worst likely outcome, from E up to "
        "X, and by the barriers that still stood in the way, from 0 for none to 9. "
        "Red is high risk, yellow elevated and green low."
    )


def headline(assessment: Assessment, overview: Overview) -> Exhibit:
    total, register, year = overview.total, assessment.register, assessment.year
    latest = assessment.of_year(assessment.year)
    mark = terms.mark(latest, register.settings)
    lines = [Paragraph((terms.counted(assessment.year, total), mark)), *map(Paragraph, _classes(latest))]
    area, first = next(iter(overview.areas.items()), (None, total))
    if area and first.equivalent:
        share = percent(first.equivalent / total.equivalent, 1)
        text = t(
            "The key risk area with the most risk is “{area}”, with {share} of the summed numerical equivalent.",
            area=terms.area_name(area),
            share=share,
        )
        lines.append(Paragraph(text + mark))
    if pending := total.bands["pending"]:
        text = t(
            "Pending occurrences have no score yet, and must not be read as low risk. "
            "Of the {n}, {known} have a severity, and {grave} of those are X or S: assess them first.",
            n=exact(pending),
            known=exact(pending - total.pending[None]),
            grave=exact(total.pending["X"] + total.pending["S"]),
        )
        lines.append(Paragraph(text))
    if register.unmatched:
        lines.append(
            Paragraph(t("Rows of aircraft or categories that match no occurrence: {n}.", n=register.unmatched))
        )
    lines += map(Paragraph, _cautions(latest, overview))
    earlier_red = sum(x.colour == "red" and not is_approved(x) for x in assessment.scored if x.occurrence.year != year)
    if overdue := earlier_red + sum(each.red for each in register.backlog.values()):
        lines.append(
            Paragraph(t("Red occurrences of earlier years that are still not approved: {n}.", n=exact(overdue)))
        )
    text = _scheme()
    if register.outside:
        text += " " + t(
            "Left out, as they fall outside {years}: {n}.", years=span(register.years), n=exact(register.outside)
        )
    if earlier := sum(bool(x.findings) for x in assessment.scored if x.occurrence.year != assessment.year):
        text += " " + t(
            "Occurrences of earlier years with findings, in results/ercs_findings.csv: {n}.", n=exact(earlier)
        )
    return Exhibit(
        Box("chapter", [Heading(2, t("Aviation risk: summary"), "ercs-summary")]),
        Box("headline", lines),
        terms.made_up_note(assessment.scored, register.settings),
        Paragraph(text),
        red_occurrences(latest, register.settings),
        lowered(assessment),
        approvals(assessment),
    )


def matrix(scored: Sequence[Scored], settings: Settings) -> Exhibit:
    total, digits = tally(scored), range(9, -1, -1)
    marked = {each.score for each in terms.made_up(scored, settings)}

    def cell(score: str) -> Span:
        if number := total.scores[score]:
            return terms.coloured(COLOUR[score], exact(number) + MADE_UP * (score in marked))
        return muted(terms.EMPTY_CELLS[COLOUR[score]])

    rows: list[Row] = []
    for letter in SEVERITIES:
        cells = [cell(f"{letter}{digit}") for digit in digits]
        rows.append([strong(letter), *cells, count(total.pending[letter])])
    legend = t(
        "Rows are severity and columns the barrier score. ■ Red, ▲ yellow, ✓ green. "
        "Outside the grid: severity A, {a}; pending with no severity, {unknown}; invalid, {invalid}.",
        a=exact(total.bands["A"]),
        unknown=exact(total.pending[None]),
        invalid=exact(total.bands["invalid"]),
    )
    legend += " " + t("An empty cell shows □ if red, △ if yellow and · if green.")
    table = Table([t("Severity"), *map(str, digits), t("Pending")], rows, "c" * 12, even=True)
    return Exhibit(Heading(3, t("The ERCS matrix")), together(Box("matrix", [table]), note(legend)))


def _by_band(title: str, groups: Sequence[tuple[Inline, Tally]]) -> Table:
    bands = [band for band in BANDS if any(each.bands[band] for _, each in groups)]
    header: Row = [title, t("Occurrences"), *map(terms.band_badge, bands), t("Summed equivalent")]
    rows: list[Row] = [
        [name, exact(each.count), *(count(each.bands[band]) for band in bands), terms.summed(each)]
        for name, each in groups
    ]
    return Table(header, rows, "l" + "r" * (len(header) - 1))


def _by_severity(title: str, groups: Sequence[tuple[Inline, Tally]]) -> Table:
    header = [title, *(t("Severity {letter}", letter=letter) for letter in SEVERITIES), t("No severity")]
    rows: list[Row] = [[name, *(count(each.pending[x]) for x in (*SEVERITIES, None))] for name, each in groups]
    return Table(header, rows, "lrrrrrr")


def _tables(title: str, groups: Sequence[tuple[Inline, Tally]]) -> Exhibit:
    """By colour and, where most is pending, by the severity that is known all the same."""
    pending, every = sum(each.bands["pending"] for _, each in groups), sum(each.count for _, each in groups)
    if not every:
        return Exhibit(Paragraph(t("There are no occurrences.")))
    exhibit = Exhibit(_by_band(title, groups) if pending < every else None)
    if pending > every / 2:
        exhibit.add(Box("lead", [note(t("The pending occurrences, by severity:"))]), _by_severity(title, groups))
    return exhibit


def areas(tallies: Mapping[str | None, Tally], scored: Sequence[Scored], settings: Settings) -> Exhibit:
    """As a `lead`, it stays on one page with the chart that follows."""
    marked = {each.area.value for each in terms.made_up(scored, settings)}
    groups = [(terms.area_name(area) + MADE_UP * (area in marked), each) for area, each in tallies.items()]
    return Exhibit(Heading(3, t("Key risk areas")), Box("lead", _tables(t("Key risk area"), groups).blocks))


def trend(assessment: Assessment, overview: Overview) -> Exhibit:
    caveat = t("Counts follow traffic and the readiness to report as well as safety.")
    if empty := [year for year, each in overview.years.items() if not each.count]:
        caveat += " " + t("There are none in {years}, which may mean that data is missing.", years=span(empty))
    marked = {each.occurrence.year for each in terms.made_up(assessment.scored, assessment.register.settings)}
    groups = [(str(year) + MADE_UP * (year in marked), each) for year, each in overview.years.items()]
    before_chart = Box("lead", [*_tables(t("Year"), groups), note(caveat)])
    return Exhibit(rates(assessment), Heading(3, t("Year by year")), before_chart)


def entities(assessment: Assessment) -> Exhibit:
    converted = terms.made_up(assessment.of_year(assessment.year), assessment.register.settings)
    marked = {each.occurrence.entity for each in converted}
    results = {name: result for (name, year), result in assessment.results.items() if year == assessment.year}
    groups = [
        (Span(terms.entity_name(x) + MADE_UP * (x in marked), link=terms.anchor(x)), tally(results[x].scored))
        for x in sorted(results, key=lambda name: alphabetical(terms.entity_name(name)))
    ]
    return Exhibit(Heading(3, t("Entities")), _tables(t("Entity"), groups))


def barriers(counts: Sequence[Counter[str]], scored: Sequence[Scored]) -> Exhibit:
    heading, assessed = Heading(3, t("Which barriers stop occurrences, and which fail")), len(with_barriers(scored))
    if not assessed:
        return Exhibit(heading, Paragraph(t("No occurrence has a valid barrier assessment.")))
    rows: list[Row] = [
        [
            f"{number} {say(name)}",
            str(weight),
            *(count(each[kind]) for kind in ("stopped", "remaining", "failed", "other")),
        ]
        for number, (name, weight, each) in enumerate(zip(BARRIERS, BARRIER_WEIGHTS, counts, strict=True), 1)
    ]
    lead = t("Valid barrier assessments: {n}.", n=exact(assessed))
    for kind, sentence in (("stopped", t("Stopped most often:")), ("failed", t("Failed most often:"))):
        if most := max(each[kind] for each in counts):
            names = "; ".join(say(name) for name, each in zip(BARRIERS, counts, strict=True) if each[kind] == most)
            lead += f" {sentence} {names} ({exact(most)})."
    header = [t("Barrier"), t("Weight"), t("Stopped"), t("Remaining"), t("Failed"), t("Blank or not applicable")]
    return Exhibit(heading, Box("lead", [Paragraph(lead)]), Table(header, rows, "lrrrrr"))


def reviews(scored: Sequence[Scored], settings: Settings) -> Exhibit:
    changed: list[Row] = [
        [
            terms.occurrence_name(x),
            terms.entity_name(x.occurrence.entity),
            terms.badge_before_review(x, settings),
            terms.score_badge(x.score),
            x.occurrence.review_reason or "–",
        ]
        for x in scored
        if x.changed_by_review
    ]
    differing: list[Row] = [
        [
            terms.occurrence_name(each),
            terms.entity_name(each.occurrence.entity),
            terms.score_badge(each.occurrence.reported_score),
            terms.final_badge(each, settings),
            t("as reported, though the severity found is {letter}", letter=each.severity.value)
            if each.route == "reported"
            else say(terms.ROUTES[each.route or ""]),
        ]
        for each in scored
        if each.reported_differs
    ]
    first = [t("Occurrence"), t("Entity")]
    exhibit = Exhibit(
        Heading(3, t("Reviews that changed a score")),
        Table([*first, t("Before"), t("After"), t("Reason")], changed, "lllll") if changed else Paragraph(t("None.")),
    )
    if differing:
        header = [*first, t("Reported"), t("Final"), t("Route")]
        exhibit.add(Heading(3, t("Reported scores that differ")), Table(header, differing, "lllll"))
    return exhibit
