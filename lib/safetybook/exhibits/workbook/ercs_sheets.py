"""The aviation sheets: each occurrence's score as formulas, and the law's tables that they look up."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import combinations
from typing import Any

from xlsxwriter.utility import xl_range_abs

from ...ercs import doubts, tables
from ...ercs.approval import LATE, is_approved
from ...ercs.assessment import Assessment
from ...ercs.data import Conversion, Settings, Step
from ...ercs.probability import mistyped
from ...ercs.scoring import Scored, combined, conclude
from ...ercs.severity import severity
from ...ercs.words import WORDS
from ...language import exact, say, t
from ...message import msg
from ..aviation.terms import BAND_NAMES, CLASS_NAMES, entity_name
from ..records import Value
from .ercs_aircraft import aircraft_of, aircraft_sheet, flag, unread, word
from .sheet import DATE, Column, Line, Sheet, Styles, new_sheet, quoted, write

MOST_OCCURRENCES = 20_000
"""More would make a workbook that no one could open. The latest are taken."""
_NUMBERS = range(1, 9)
_BARRIERS = "[b1]:[b8]"
_TYPED = ("reviewed", "reported")
_AS_GIVEN = (
    *("arms_index", "rat_overall", "rat_ground", "reported_score", "reviewed_from", "reviewed_score"),
    *("review_reason", "approved_score", "approved_by"),
)


def _q(code: str) -> str:
    return quoted(say(WORDS[code]))


def _among(cell: str, options: Iterable[str]) -> str:
    return "OR(" + ",".join(f"{cell}={quoted(option)}" for option in options) + ")"


def _used_conversions(sheet: Any, style: Any, first: int, conversion: Conversion) -> None:
    """Beside each typed barrier score, from this row down: that score, unless its table is mistyped (A6)."""
    for route, keys, table in (
        ("rat", tables.RAT_CLASSES, conversion.rat),
        ("arms", tables.EFFECTIVENESS, conversion.arms),
    ):
        cells = [f"B{first + 1 + place}" for place in range(len(keys))]
        gravest_first = cells if route == "rat" else cells[::-1]
        rules = [
            f"OR(COUNT({graver},{milder})<2,{graver}<={milder})" for graver, milder in combinations(gravest_first, 2)
        ]
        rules += [f"COUNTIF({cells[0]}:{cells[-1]},0)=0"] * (route == "rat")
        for key, cell in zip(keys, cells, strict=True):
            value = "" if mistyped(route, conversion) else table.get(key, "")
            sheet.write_formula(first, 2, f'IF(AND(ISNUMBER({cell}),{",".join(rules)}),{cell},"")', style, value)
            first += 1


def tables_sheet(styles: Styles, settings: Settings) -> Any:
    """Each table's columns get names, which the formulas use."""
    sheet = new_sheet(
        styles, t("ERCS tables"), t("From the Annex to Regulation (EU) 2020/2034, and from the cycle's settings.")
    )
    sheet.set_column(0, 0, 40)
    sheet.set_column(1, 8, 17)
    top = 3

    def table(
        header: Sequence[Value], rows: Sequence[Sequence[Value]], names: dict[str, tuple[int, int]], across: str = ""
    ) -> None:
        nonlocal top
        sheet.set_row(top, 46)
        for number, row in enumerate((header, *rows)):
            for place, value in enumerate(row):
                write(
                    sheet,
                    top + number,
                    place,
                    value,
                    styles.get("header" if not number else "input" if place else "label"),
                )
        areas = {name: (top + 1, first, top + max(len(rows), 1), last) for name, (first, last) in names.items()}
        areas |= {across: (top, 1, top, len(header) - 1)} if across else {}
        for name, corners in areas.items():
            styles.book.define_name(name, f"='{sheet.name}'!{xl_range_abs(*corners)}")
        top += len(rows) + 3

    def tabled(area: str, loss: str) -> str | None:
        return severity(Step(area, msg(""), ""), Step(loss, msg(""), "")).value

    rows: list[Any] = [[word(area), *(tabled(area, loss) for loss in tables.LOSSES)] for area in tables.AREAS]
    table(
        [t("Severity, with the gaps filled by reading A2"), *map(word, tables.LOSSES)],
        rows,
        {"areas": (0, 0), "severities": (1, 5)},
        "losses",
    )
    table([t("Barrier"), *_NUMBERS], [[t("Weight"), *tables.BARRIER_WEIGHTS]], {"weights": (1, 8)}, "barrier_numbers")
    table(
        [t("Take-off mass, kg"), t("Small, up to"), t("Medium, up to"), t("Freighter, a seat, above")],
        [["", settings.small_aircraft_kg, settings.medium_aircraft_kg, settings.freighter_kg_per_seat]],
        {"small_kg": (1, 1), "medium_kg": (2, 2), "seat_kg": (3, 3)},
    )
    categories = {**settings.categories, **{area: area for area in tables.AREAS}}
    rows = [[code, tables.AREAS.index(area) + 1, word(area)] for code, area in categories.items()]
    table(
        [t("Category"), t("Row in the severity table"), t("Key risk area")],
        rows,
        {"category_codes": (0, 0), "category_rows": (1, 1)},
    )
    conversion = settings.conversion
    rows = [[name, conversion.rat.get(name)] for name in tables.RAT_CLASSES]
    rows += [[word(name), conversion.arms.get(name)] for name in tables.EFFECTIVENESS]
    source = t("made-up values, not the law's") if conversion.made_up else conversion.source
    _used_conversions(sheet, styles.get("label"), top + 1, conversion)
    header = [t("RAT or ARMS-ERC class"), t("Barrier score"), t("Used, unless mistyped"), source]
    table(header, rows, {"classes": (0, 0), "class_scores": (2, 2)})
    rows = [[index, word(name)] for index, name in tables.EFFECTIVENESS_OF_INDEX.items()]
    table([t("ARMS-ERC index"), t("Effectiveness")], rows, {"arms_indexes": (0, 1)})
    rows = [
        [score, say(BAND_NAMES[colour]), tables.EQUIVALENT[score], tables.GRAVITY[score]]
        for score, colour in tables.COLOUR.items()
    ]
    table([t("Score"), t("Colour"), t("Numerical equivalent"), t("Order of gravity")], rows, {"scores": (0, 3)})
    return sheet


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
        *(Column(name, t("{column}, unless it is an accident's A", column=f"{name}_score"), 16) for name in _TYPED),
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


def accident() -> str:
    return f"[occurrence_class]={quoted(say(CLASS_NAMES['accident']))}"


def letter(loss: str) -> str:
    """The severity of the row's area with this loss of life."""
    return f"INDEX(severities,MATCH([area],areas,0),MATCH({loss},losses,0))"


def _severity_formulas() -> dict[str, str]:
    listed = 'ISNUMBER(FIND(", "&category_codes&",",", "&[occurrence_category]&","))'
    row = f"SUMPRODUCT(MAX({listed}*category_rows))"
    by_category = f'IF(AND({row}>0,SUMPRODUCT({listed}*(category_rows<>{row}))=0),INDEX(areas,{row}),"")'
    incident = _among('IF([rat_overall]="",[rat_ground],[rat_overall])', tables.RAT_INCIDENTS)
    signs = f"{_assessed()},{row}>0,{incident},N([arms_index])>1,{accident()}"
    contradicted = f"AND([key_risk_area]={_q('none')},OR({signs}))"
    graver = f'IF({letter("[loss_upto]")}=[severity],"",{letter("[loss_upto]")})'
    return {
        "area": f'IF([key_risk_area]="",{by_category},IF({contradicted},"",[key_risk_area]))',
        "severity": f'IF([area]={_q("none")},"A",IF(OR([area]="",[loss]=""),"",{letter("[loss]")}))',
        "upto": f'IF(OR([severity]="",[severity]="A",[loss_upto]=""),"",{graver})',
    }


def loss_formulas(cells: Callable[[str], str], several: bool) -> dict[str, str]:
    """`cells` gives the occurrence's cells in a column of the aircraft's."""
    least, most, stated, lost = map(cells, ("least", "most", "loss_of_life", "unread"))
    alone = "OR(" + ",".join(f"[area]={_q(area)}" for area in tables.PARTIAL_AREAS) + ")"
    top, rank = f"MAX({most})", f"IF({alone},MAX({least}),MAX({cells('gravest')}))"
    if several:
        top = f'IF(SUMPRODUCT(1*({stated}=[loss]))>0,SUMPRODUCT(MAX(({lost}<>"")*{most})),{top})'
    return {
        "loss": f'IF(MAX({least})=0,"",INDEX(losses,{rank}))',
        "loss_upto": f'IF([loss]="","",IF({top}>MATCH([loss],losses,0),INDEX(losses,{top}),""))',
    }


def _assessed() -> str:
    return f"COUNTA({_BARRIERS})>COUNTIF({_BARRIERS},{_q('not_applicable')})"


def _remaining() -> str:
    return "(" + "+".join(f"({_BARRIERS}={_q(state)})" for state in tables.REMAINING) + ")"


def barrier_rules() -> tuple[str, str, str, str]:
    """One stops at most; none remains before it; barrier 8 holds only at low energy; none after it is blank (A3)."""
    low = "OR(" + ",".join(f"[area]={_q(area)}" for area in tables.LOW_ENERGY_AREAS) + ")"
    return (
        f"COUNTIF({_BARRIERS},{_q('stopped')})<=1",
        f"SUMPRODUCT({_remaining()}*((barrier_numbers<[stop])+([stop]=0)))=0",
        f'OR({low},[area]="",AND({",".join(f"[b8]<>{_q(state)}" for state in tables.HELD)}))',
        f'SUMPRODUCT(({_BARRIERS}="")*(barrier_numbers>[stop])*((barrier_numbers<8)+{low}))=0',
    )


def _probability_formulas() -> dict[str, str]:
    yes, no, invalid = quoted(t("yes")), quoted(t("no")), quoted(t("Invalid"))
    remaining, rules = _remaining(), barrier_rules()
    implied = 'IFERROR(VLOOKUP([arms_index],arms_indexes,2,FALSE),"")'
    arms = (
        f'IF(OR([arms_index]="",[arms_index]=1),[arms_effectiveness]&"",IF({implied}="","",'
        f'IF(OR([arms_effectiveness]="",[arms_effectiveness]={implied}),{implied},{invalid})))'
    )
    rat = _among("[rat_overall]", tables.RAT_CLASSES)
    converted = "INDEX(class_scores,MATCH([class],classes,0))"
    return {
        "stop": f"IFERROR(MATCH({_q('stopped')},{_BARRIERS},0),0)",
        "valid": f'IF({_assessed()},IF(AND({",".join(rules)}),{yes},{no}),"")',
        "sum": f'IF([valid]={yes},SUMPRODUCT((({_BARRIERS}={_q("stopped")})+{remaining})*weights),"")',
        "class": f'IF([valid]={yes},"",IF(AND({rat},[atm_specific]<>{yes}),[rat_overall],{arms}))',
        "digit": f'IF([sum]<>"",ROUNDUP([sum]/2,0),IF(AND([valid]="",ISNUMBER({converted})),{converted},""))',
        "computed": 'IF([severity]="A","A",IF(OR([severity]="",[digit]=""),"",[severity]&[digit]))',
        "instead": f'IF(AND([valid]={no},[severity]<>"",ISNUMBER({converted})),[severity]&{converted},"")',
    }


def _score_formulas() -> dict[str, str]:
    yes, no, invalid, green = (quoted(text) for text in (t("yes"), t("no"), t("Invalid"), t("Green")))

    def elevated(score: str) -> str:
        return f"IFERROR(VLOOKUP({score},scores,2,FALSE),{green})<>{green}"

    def gravity(score: str) -> str:
        return f"IFERROR(VLOOKUP({score},scores,4,FALSE),0)"

    routeless, in_review = '[valid]&[class]=""', unread(*doubts.REVIEW_COLUMNS)
    size_open = 'OR([upto]<>"",AND([severity]="",OR([loss]="",[loss_upto]<>"")))'
    in_severity = f"OR({unread('key_risk_area')},AND({size_open},{unread(*doubts.SIZE_COLUMNS)}))"
    in_conversion = (
        f"IF({_among('[class]', tables.RAT_CLASSES)},{unread('atm_specific')},"
        f'OR({unread("rat_overall")},AND([class]="",{unread("arms_")})))'
    )
    decisive = (
        in_review,
        f"AND([valid]<>{yes},{unread('barrier_')})",
        f'AND(OR(NOT({routeless}),[severity]="A",[reported_score]=""),{in_severity})',
        f'AND([severity]<>"A",[valid]="",{in_conversion})',
    )
    broken, contradicted = f"OR([valid]={no},[class]={invalid})", 'AND([key_risk_area]<>"",[area]="")'
    firm = f"NOT(OR([decisive]={yes},{broken},{contradicted}))"
    letters = quoted(tables.LETTERS)
    milder = (
        f'OR(IF([severity]="",FALSE,FIND(LEFT([reported],1),{letters})<FIND([severity],{letters})),'
        'IF([digit]="",FALSE,IF([reported]="A",10,VALUE(RIGHT([reported],1)))>[digit]))'
    )
    stands = f'OR({elevated("[reported]")},AND({firm},OR({routeless},[computed]="A",NOT({milder}))))'
    fallback = f'IF({elevated("[instead]")},[instead],IF([reported]="","",IF({stands},[reported],"")))'
    computed = (
        'AND([computed]<>"",OR([computed]<>"A",[reported]="",[reported]="A"),'
        f'OR({elevated("[computed]")},AND({firm},[upto]="")))'
    )
    reviewed = (
        f'AND([reviewed]<>"",OR(AND([review_reason]<>"",[stale]={no}),{gravity("[reviewed]")}>={gravity("[before]")}),'
        f"OR({elevated('[reviewed]')},NOT({in_review})))"
    )
    unscored = f"IF(OR([decisive]={yes},AND({broken},NOT({contradicted}))),{invalid},{quoted(t('Pending'))})"
    changed = f'OR({unread("reviewed_from")},AND([reviewed_from]<>"",[reviewed_from]<>[before]))'
    return {
        **{name: f'IF(AND({accident()},[{name}_score]="A"),"",[{name}_score]&"")' for name in _TYPED},
        "decisive": f'IF([unread]="",{no},IF(OR({",".join(decisive)}),{yes},{no}))',
        "unreviewed": f"IF({computed},[computed],{fallback})",
        "before": 'IF([unreviewed]<>"",[unreviewed],IF([computed]<>"",[computed],[reported]))',
        "stale": f'IF(AND([reviewed_score]<>"",[reviewed_score]<>[before],{changed}),{yes},{no})',
        "score": f"IF({reviewed},[reviewed],[unreviewed])",
        "status": f'IF([score]<>"",{quoted(t("Scored"))},{unscored})',
        "colour": 'IFERROR(VLOOKUP([score],scores,2,FALSE),"")',
        "equivalent": f'IF([status]={invalid},"",IFERROR(VLOOKUP([score],scores,3,FALSE),0))',
    }


def _approved() -> str:
    yes, no = quoted(t("yes")), quoted(t("no"))
    holds = (
        f'[score]<>"",[stale]={no},[late]={no},NOT({unread(*doubts.REVIEW_COLUMNS, "approved_score")})',
        *(f'OR([{name}_score]="",[{name}_score]=[score])' for name in ("reviewed", "approved")),
    )
    by_review = 'AND([reviewed_score]<>"",OR([review_reason]<>"",[before]="",[before]=[score]))'
    signed = 'AND([approved_by]<>"",ISNUMBER([approved_on]),INT(N([approved_on]))>=INT(N([date])))'
    return f"IF(AND({','.join(holds)},OR({by_review},{signed})),{yes},{no})"


def occurrence_formulas() -> dict[str, str]:
    return _severity_formulas() | _probability_formulas() | _score_formulas() | {"approved": _approved()}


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
        **dict(zip(_TYPED, doubts.given_scores(given), strict=True)),
        "before": scored.before_review,
        "stale": flag(scored.stale_review),
        "approved": flag(is_approved(scored)),
        "status": t("Scored") if scored.score else say(BAND_NAMES[scored.status]),
        "score": scored.score,
        "colour": say(BAND_NAMES[scored.colour]) if scored.colour else None,
        "equivalent": None if scored.status == "invalid" else scored.equivalent,
    }


def ercs_sheets(styles: Styles, standard: Assessment, reported: Assessment) -> list[Sheet]:
    settings, every = standard.register.settings, standard.scored
    days = [(each.occurrence.year or 0, str(each.occurrence.date)) for each in every]
    shown = sorted(sorted(range(len(every)), key=days.__getitem__, reverse=True)[:MOST_OCCURRENCES])
    note = t("Results come first, then the working, then the inputs. The aircraft are on the next sheet.")
    if len(shown) < len(every):
        note += " " + t(
            "Only the latest {n} of {total} occurrences are here.", n=exact(len(shown)), total=exact(len(every))
        )
    if settings.conversion.made_up:
        note += " " + t("The values that convert RAT and ARMS-ERC are made up.")
    sheet = Sheet(styles, t("ERCS scores"), note, _columns(), shown, alike=True)
    aircraft = aircraft_sheet(styles, {index: every[index].occurrence for index in shown}, settings)
    tables_sheet(styles, settings)
    shared = occurrence_formulas()
    for index in shown:
        last = len(aircraft_of(every[index].occurrence)) - 1
        formulas = shared | loss_formulas(partial(aircraft.cells, (index, 0), (index, last)), last > 0)
        score = reported.scored[index].score
        with sheet[index] as line:
            _inputs(line, every[index])
            for column, value in _values(every[index]).items():
                other = (score or "") if column == "score" and score != value else None
                line.formula(column, formulas[column], value, other)
    return [sheet, aircraft]
