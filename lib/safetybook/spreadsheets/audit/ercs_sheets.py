"""The aviation sheets together, with a row for each occurrence: its results, its working and its inputs."""

from functools import partial
from heapq import nlargest

from ...ercs.assessment import Assessment
from ...ercs.findings import conclude
from ...ercs.law import doubts, tables
from ...ercs.law.approval import LATE, is_approved
from ...ercs.law.scoring import Scored, combined
from ...exhibits.aviation.terms import BAND_NAMES, CLASS_NAMES, entity_name
from ...exhibits.records import Value
from ...language import exact, say, t
from ..book import DATE, Book
from ..sheet import Column, Line, Sheet
from .ercs_aircraft import aircraft_of, aircraft_sheet, flag, word
from .ercs_formulas import TYPED, loss_formulas, occurrence_formulas
from .ercs_tables import tables_sheet

MOST_OCCURRENCES = 20_000
"""Each has some 36 formulas. More would make a workbook that takes minutes to write, and to recalculate."""
_NUMBERS = range(1, 9)
_AS_GIVEN = (
    *("arms_index", "rat_overall", "rat_ground", "reported_score", "reviewed_from", "reviewed_score"),
    *("review_reason", "approved_score", "approved_by"),
)


def _columns() -> list[Column]:
    return [
        *(Column("id", t("Occurrence"), 24), Column("date", t("Date"), 12, DATE), Column("entity", t("Entity"), 22)),
        *(Column("score", t("Score"), 9, checked=True), Column("status", t("Status"), checked=True)),
        *(Column("colour", t("Colour"), checked=True), Column("equivalent", t("Numerical equivalent"), checked=True)),
        Column("approved", t("Approved"), checked=True),
        Column("findings", t("The kit's findings"), 40),
        *(Column("area", t("Key risk area"), 28), Column("loss", t("Loss of life"), 36)),
        Column("loss_upto", t("If that is a floor, at most"), 36),
        *(Column("severity", t("Severity"), 10, checked=True), Column("upto", t("If that is a floor, at most"))),
        Column("stop", t("Stopping barrier")),
        *(Column("valid", t("Assessment valid")), Column("sum", t("Barrier weight sum"))),
        *(Column("class", t("RAT or ARMS-ERC class"), 14), Column("digit", t("Barrier score"), 10, checked=True)),
        *(Column("computed", t("Computed score")), Column("instead", t("Converted, beside an invalid assessment"), 14)),
        *(Column("decisive", t("Rests on an unreadable cell")), Column("unreviewed", t("Stands without a review"))),
        *(Column(name, t("{column}, unless it is an accident's A", column=f"{name}_score"), 16) for name in TYPED),
        *(Column("before", t("Score before the review")), Column("stale", t("The review is stale"))),
        *(Column(name, name, 28) for name in ("key_risk_area", "occurrence_category", "occurrence_class")),
        *(Column(f"b{n}", f"barrier_{n}", 19) for n in _NUMBERS),
        *(Column(name, name, 15) for name in ("atm_specific", "arms_effectiveness", *_AS_GIVEN)),
        *(Column("approved_on", "approved_on", 15, DATE), Column("late", t("Approval dated after the report"))),
        Column("unread", t("Unreadable cells (* for a whole row, or rows that disagree)"), 22),
    ]


def _inputs(line: Line, scored: Scored) -> None:
    given = scored.occurrence
    findings = " ".join(say(each.text) for each in scored.findings)
    line.labels(id=given.id, date=given.date, entity=entity_name(given.entity), findings=findings)
    line.inputs(
        key_risk_area=word(given.key_risk_area),
        occurrence_category=", ".join(given.categories),
        occurrence_class=say(CLASS_NAMES[given.occurrence_class]) if given.occurrence_class else None,
        approved_on=given.approved_on,
        late=flag(LATE in given.faults),
        atm_specific=flag(given.atm_specific),
        arms_effectiveness=word(given.arms_effectiveness),
        unread=", ".join(dict.fromkeys(fault.column for fault in given.faults if fault.column)),
        **{f"b{n}": word(state) for n, state in zip(_NUMBERS, given.barriers, strict=True)},
        **{name: getattr(given, name) for name in _AS_GIVEN},
    )


def _values(scored: Scored) -> dict[str, Value]:
    given, chance = scored.occurrence, scored.probability
    steps, converted = (scored.area, scored.loss, scored.severity, chance), chance.instead or chance
    effectiveness = given.arms_effectiveness or tables.EFFECTIVENESS_OF_INDEX.get(int(given.arms_index or 0))
    classes = {"rat": given.rat_overall, "arms": t("Invalid") if converted.invalid else word(effectiveness)}
    unreviewed = conclude(given._replace(reviewed_score=None), *steps) if given.reviewed_score else scored
    return {
        "area": word(scored.area.value),
        "loss": word(scored.loss.value),
        "loss_upto": word(scored.loss.upto),
        "severity": scored.severity.value,
        "upto": scored.severity.upto,
        "stop": given.barriers.index("stopped") + 1 if "stopped" in given.barriers else 0,
        "valid": flag(not chance.invalid) if chance.route == "barriers" else None,
        "sum": chance.barrier_sum,
        "class": classes.get(converted.route or ""),
        "digit": chance.barrier_score,
        "computed": scored.computed,
        "instead": combined(scored.severity, chance.instead)[0] if chance.instead else None,
        "decisive": flag(bool(doubts.decisive_faults(given, *steps[1:]))),
        "unreviewed": unreviewed.score,
        **dict(zip(TYPED, doubts.given_scores(given), strict=True)),
        "before": scored.before_review,
        "stale": flag(scored.stale_review),
        "approved": flag(is_approved(scored)),
        "status": t("Scored") if scored.score else say(BAND_NAMES[scored.status]),
        "score": scored.score,
        "colour": say(BAND_NAMES[scored.colour]) if scored.colour else None,
        "equivalent": None if scored.status == "invalid" else scored.equivalent,
    }


def _claim(scored: Scored) -> tuple[int, bool, bool, str]:
    """To a row, if not all can have one."""
    given, notable = scored.occurrence, doubts.is_elevated(scored.score) or bool(scored.findings)
    return given.year or 0, scored.colour == "red", notable, str(given.date)


def ercs_sheets(book: Book, standard: Assessment, reported: Assessment) -> list[Sheet]:
    settings, every = standard.register.settings, standard.scored
    shown = sorted(nlargest(MOST_OCCURRENCES, range(len(every)), key=lambda index: _claim(every[index])))
    note = t("Results come first, then the working, then the inputs. The aircraft are on the next sheet.")
    if len(shown) < len(every):
        note += " " + t(
            "Only {n} of {total} occurrences are here. The latest year comes first, and within a year the red, the "
            "yellow and those with a finding, and then the latest.",
            n=exact(len(shown)),
            total=exact(len(every)),
        )
    if settings.conversion.made_up:
        note += " " + t("The values that convert RAT and ARMS-ERC are made up.")
    sheet = Sheet(book, t("ERCS scores"), note, _columns(), shown)
    aircraft = aircraft_sheet(book, {index: every[index].occurrence for index in shown}, settings)
    tables_sheet(book, settings)
    shared = occurrence_formulas()
    for index in shown:
        last = len(aircraft_of(every[index].occurrence)) - 1
        formulas = shared | loss_formulas(partial(aircraft.cells, (index, 0), (index, last)), last > 0)
        score = reported.scored[index].score
        line = sheet[index]
        _inputs(line, every[index])
        for column, value in _values(every[index]).items():
            other = (score or "") if column == "score" and score != value else None
            line.formula(column, formulas[column], value, other)
    return [sheet, aircraft]
