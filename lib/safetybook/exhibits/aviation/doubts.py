"""What is in doubt: pending and invalid occurrences, and findings."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce

from ...ercs.assessment import Assessment, overview
from ...ercs.backlog import urgency
from ...ercs.law.scoring import Scored
from ...ercs.law.tables import GRAVITY, LETTERS
from ...language import exact, say, t
from ...message import Either, Message, msg
from ..blocks import Heading, Paragraph, Row, Table, muted, note
from ..exhibit import Exhibit
from . import terms
from .faults import worded
from .summary import headline

MOST_CATEGORIES, MOST_IN_REPORT, MOST_ON_TERMINAL, LONGEST_FINDING = 10, 40, 12, 600
EXAMPLES = 3


def _general(reason: Message) -> Message:
    values = dict(reason.values)
    if "row" in values and isinstance(why := values["why"], Message):
        column = (("column", values["column"]),) if "column" in values else ()
        return Message("{column}: {why}" if column else "{why}", (*column, ("why", _general(why))))
    return Message(reason.template, tuple((name, _general_value(name, value)) for name, value in reason.values))


def _general_value(name: str, value: object) -> object:
    if isinstance(value, Either):
        return Either(_general_value(name, value.analyst), _general_value(name, value.reader))
    if name in ("column", "key", "other", "letter", "upto", "options", "advice") or value == "":
        return value
    return _general(value) if isinstance(value, Message) else "…"


def _kind(reason: Message, scored: Scored) -> str:
    """A reason without its particulars, so that like reasons are counted together."""
    return say(_general(worded(reason, scored.occurrence))).replace(" (…)", "")


def _gravest_first(scored: Sequence[Scored]) -> list[Scored]:
    return sorted(scored, key=lambda each: (-GRAVITY.get(each.score or "", 0), -LETTERS.find(each.letter or "?")))


def _unfinished(scored: Sequence[Scored]) -> Exhibit:
    groups: dict[tuple[str, str], list[Scored]] = defaultdict(list)
    for each in scored:
        for kind in dict.fromkeys(_kind(reason, each) for reason in each.reasons):
            groups[each.status, kind].append(each)
    heading = Heading(3, t("Pending and invalid, by reason"))
    if not groups:
        return Exhibit(heading, Paragraph(t("None.")))
    rows: list[Row] = [
        [terms.band_badge(status), kind, exact(len(group)), muted(terms.some_ids(_gravest_first(group)))]
        for (status, kind), group in sorted(groups.items(), key=lambda item: (item[0][0] != "pending", -len(item[1])))
    ]
    text = t("An occurrence may have several reasons. Each has its own in results/ercs_occurrences.csv.")
    unplaced = Counter(
        code
        for x in scored
        if x.status == "pending" and not (x.area.value or x.occurrence.key_risk_area)
        for code in x.occurrence.categories
    )
    if unplaced:
        common = ", ".join(f"{code} ({exact(n)})" for code, n in unplaced.most_common(MOST_CATEGORIES))
        text += " " + t("Commonest categories among those with no key risk area: {codes}.", codes=common)
    header = [t("Status"), t("Reason"), t("Number"), t("Occurrences, gravest first")]
    return Exhibit(heading, Table(header, rows, "llrl"), note(text))


def _findings(scored: Sequence[Scored], most: int) -> Exhibit:
    """Each in full or, if there are more than `most`, the commonest kinds."""
    doubted = _gravest_first([each for each in scored if each.findings])
    if not (total := sum(len(each.findings) for each in doubted)):
        return Exhibit()
    rows: list[Row] = []
    if total <= most:
        for each in doubted:
            badge = terms.score_badge(each.score) if each.score else terms.band_badge(each.status)
            texts = (say(worded(found.text, each.occurrence)) for found in each.findings)
            shortened = (terms.shortened(text, LONGEST_FINDING) for text in texts)
            rows += [[each.occurrence.id or "?", badge, text] for text in shortened]
        table = Table([t("Occurrence"), t("Score"), t("Finding")], rows, "lll")
    else:
        groups: dict[str, list[Scored]] = defaultdict(list)
        for each in doubted:
            for kind in dict.fromkeys(_kind(found.text, each) for found in each.findings):
                groups[kind].append(each)
        commonest = sorted(groups.items(), key=lambda item: -len(item[1]))
        rows = [[kind, exact(len(group)), muted(terms.some_ids(group))] for kind, group in commonest[:most]]
        if others := [each for _, group in commonest[most:] for each in group]:
            rows.append([t("Other findings"), exact(len(others)), muted(terms.some_ids(_gravest_first(others)))])
        table = Table([t("Finding"), t("Number"), t("Occurrences, gravest first")], rows, "lrl")
    text = t("An occurrence with a finding is marked ⚑. Each finding is in results/ercs_findings.csv.")
    return Exhibit(Heading(3, t("Findings")), table, note(text))


def open_cases(scored: Sequence[Scored]) -> Exhibit:
    return Exhibit(_unfinished(scored), _findings(scored, MOST_IN_REPORT))


def terminal_summary(assessment: Assessment) -> Exhibit:
    latest = assessment.of_year(assessment.year)
    return Exhibit(headline(assessment, overview(assessment)), _unfinished(latest), _findings(latest, MOST_ON_TERMINAL))


def _particulars(text: Message) -> Iterator[str]:
    for name, value in text.values:
        if isinstance(value, Message):
            yield from _particulars(value)
        elif name == "row":
            yield t("row {row}", row=value)
        elif name in ("cell", "codes"):
            yield t("“{title}”", title=value)


def _state(scored: Scored) -> str:
    return scored.score or (t("invalid") if scored.status == "invalid" else t("pending"))


def _grouped(group: Sequence[tuple[Scored, Message]], invalid: bool) -> Iterator[str]:
    if len(group) <= EXAMPLES:
        for each, text in group:
            name = each.occurrence.id
            if invalid:
                yield t("Invalid occurrence '{id}': {text}", id=name, text=text)
            else:
                yield t("Warning: occurrence '{id}' ({state}): {text}", id=name, state=_state(each), text=text)
        return
    group = sorted(group, key=lambda pair: urgency(pair[0]))
    examples = tuple(f"'{x.occurrence.id}' ({', '.join([_state(x), *_particulars(y)])})" for x, y in group[:EXAMPLES])
    if invalid:
        lead = t("Invalid occurrences of one kind: {n}, such as {examples}.", n=len(group), examples=examples)
    else:
        lead = t("Warning: findings of one kind: {n}, such as {examples}.", n=len(group), examples=examples)
    yield t(
        "{lead} Of the first: {text} All are in {file}, which `safetybook assess` writes.",
        lead=lead,
        text=group[0][1],
        file="results/ercs_occurrences.csv" if invalid else "results/ercs_findings.csv",
    )


def _overdue(assessment: Assessment) -> list[str]:
    backlog = assessment.register.backlog.items()
    counts = tuple(t("{count} of {year}", count=each.red, year=year) for year, each in backlog if each.red)
    line = t(
        "Warning: red occurrences from before the cycle's years are not approved: {counts}. Add those years to "
        "aviation.years to see them in the queue.",
        counts=counts,
    )
    return [line] * bool(counts)


def warnings(assessment: Assessment) -> list[str]:
    """The invalid occurrences and the findings of all the cycle's years, by kind."""
    groups: dict[tuple[bool, str, str], list[tuple[Scored, Message]]] = defaultdict(list)
    for each in assessment.scored:
        if each.status == "invalid":
            reasons = reduce(lambda text, why: msg("{text} {why}", text=text, why=why), each.reasons)
            groups[True, str(_general(each.reasons[0])), ""].append((each, reasons))
        for found in each.findings:
            groups[False, found.kind, found.column].append((each, found.text))
    return [*_overdue(assessment), *(line for key, group in groups.items() for line in _grouped(group, key[0]))]


def alerts(assessment: Assessment) -> list[str]:
    """What a run ends with."""
    count = sum(len(each.findings) + (each.status == "invalid") for each in assessment.scored)
    line = t("Findings and invalid occurrences: {n}. The report and `safetybook check` list them.", n=count)
    return [*_overdue(assessment), *[line] * bool(count)]
