"""The aviation sheets: each occurrence's score as formulas, and the law's tables that they look up."""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_range_abs

from ...ercs import tables
from ...ercs.assessment import Assessment
from ...ercs.data import Aircraft, Settings, Step
from ...ercs.scoring import Scored
from ...ercs.severity import largest, severity
from ...ercs.words import WORDS
from ...language import exact, say, t
from ...message import msg
from ..aviation.terms import BAND_NAMES
from ..records import Value
from .sheet import DATE, Column, Line, Sheet, Styles, new_sheet, quoted, write

MOST_OCCURRENCES = 20_000
"""More would make a workbook that no one could open. The latest are taken."""
_NUMBERS = range(1, 9)
_BARRIERS = "[b1]:[b8]"


def _word(code: str | None) -> str | None:
    return say(WORDS[code]) if code else None


def _q(code: str) -> str:
    return quoted(say(WORDS[code]))


def _flag(value: bool | None) -> str | None:
    return None if value is None else t("yes") if value else t("no")


def _tables(styles: Styles, settings: Settings) -> None:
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

    def letter(area: str, loss: str) -> str | None:
        return severity(Step(area, msg(""), ""), Step(loss, msg(""), "")).value

    rows: list[Any] = [[_word(area), *(letter(area, loss) for loss in tables.LOSSES)] for area in tables.AREAS]
    table(
        [t("Severity, with the gaps filled by reading A2"), *map(_word, tables.LOSSES)],
        rows,
        {"areas": (0, 0), "severities": (1, 5)},
        "losses",
    )
    table([t("Barrier"), *_NUMBERS], [[t("Weight"), *tables.BARRIER_WEIGHTS]], {"weights": (1, 8)}, "barrier_numbers")
    table(
        [t("Take-off mass, kg"), t("Small, up to"), t("Medium, up to")],
        [["", settings.small_aircraft_kg, settings.medium_aircraft_kg]],
        {"small_kg": (1, 1), "medium_kg": (2, 2)},
    )
    rows = [[code, tables.AREAS.index(area) + 1, _word(area)] for code, area in settings.categories.items()] or [
        ["–", 0]
    ]
    table(
        [t("Category"), t("Row in the severity table"), t("Key risk area")],
        rows,
        {"category_codes": (0, 0), "category_rows": (1, 1)},
    )
    conversion = settings.conversion
    rows = [[name, conversion.rat.get(name)] for name in tables.RAT_CLASSES]
    rows += [[_word(name), conversion.arms.get(name)] for name in tables.EFFECTIVENESS]
    source = t("made-up values, not the law's") if conversion.made_up else conversion.source
    table([t("RAT or ARMS-ERC class"), t("Barrier score"), source], rows, {"classes": (0, 0), "class_scores": (1, 1)})
    rows = [[index, _word(name)] for index, name in tables.EFFECTIVENESS_OF_INDEX.items()]
    table([t("ARMS-ERC index"), t("Effectiveness")], rows, {"arms_indexes": (0, 1)})
    rows = [[score, say(BAND_NAMES[colour]), tables.EQUIVALENT[score]] for score, colour in tables.COLOUR.items()]
    table([t("Score"), t("Colour"), t("Numerical equivalent")], rows, {"scores": (0, 2)})


def _columns() -> list[Column]:
    return [
        *(Column("id", t("Occurrence"), 14), Column("date", t("Date"), 12, DATE), Column("entity", t("Entity"), 22)),
        *(Column("score", t("Score"), 9, checked=True), Column("status", t("Status"), checked=True)),
        *(Column("colour", t("Colour"), checked=True), Column("equivalent", t("Numerical equivalent"), checked=True)),
        *(Column("area", t("Key risk area"), 28), Column("loss", t("Loss of life"), 36)),
        *(Column("severity", t("Severity"), 10, checked=True), Column("stop", t("Stopping barrier"))),
        *(Column("valid", t("Assessment valid")), Column("sum", t("Barrier weight sum"))),
        *(Column("class", t("RAT or ARMS-ERC class"), 14), Column("digit", t("Barrier score"), 10, checked=True)),
        Column("computed", t("Computed score")),
        *(Column(name, name, 28) for name in ("key_risk_area", "occurrence_category", "loss_of_life")),
        *(Column(name, name, 14) for name in ("high_risk_area", "certified", "passenger_capacity", "mass_kg")),
        *(Column("lowest", t("Mass group, from")), Column("highest", t("Mass group, to"))),
        *(Column(f"b{n}", f"barrier_{n}", 19) for n in _NUMBERS),
        *(Column(name, name, 15) for name in ("rat_overall", "atm_specific", "arms_effectiveness", "arms_index")),
        *(Column(name, name, 15) for name in ("reported_score", "reviewed_score", "review_reason")),
        Column("unreadable", t("A cell is unreadable")),
    ]


def _inputs(line: Line, scored: Scored, settings: Settings) -> None:
    given = scored.occurrence
    aircraft = given.aircraft[largest(given.aircraft, settings)] if given.aircraft else Aircraft()
    lowest = highest = None
    if group := aircraft.mass_group:
        small, medium = settings.small_aircraft_kg, settings.medium_aircraft_kg
        sizes = {"2_to_19": (0, small), "20_to_100": (small + 1, medium), "over_100": (medium + 1, None)}
        lowest, highest = (
            sizes[group.loss] if group.loss else (group.lowest, int(group.highest) if group.highest < 1e12 else None)
        )
    line.labels(id=given.id, date=given.date, entity=given.entity)
    line.inputs(
        key_risk_area=_word(given.key_risk_area),
        occurrence_category=", ".join(given.categories),
        loss_of_life=_word(aircraft.loss_of_life),
        high_risk_area=_flag(aircraft.high_risk_area),
        certified=_flag(aircraft.certified),
        passenger_capacity=aircraft.passenger_capacity,
        mass_kg=aircraft.mass_kg,
        lowest=lowest,
        highest=highest,
        atm_specific=_flag(given.atm_specific),
        arms_effectiveness=_word(given.arms_effectiveness),
        unreadable=t("yes") if given.faults else None,
        **{f"b{n}": _word(state) for n, state in zip(_NUMBERS, given.barriers, strict=True)},
        **{
            name: getattr(given, name)
            for name in ("rat_overall", "arms_index", "reported_score", "reviewed_score", "review_reason")
        },
    )


def _formulas() -> dict[str, str]:
    yes, no, invalid = quoted(t("yes")), quoted(t("no")), quoted(t("Invalid"))
    listed = 'ISNUMBER(FIND(", "&category_codes&",",", "&[occurrence_category]&","))'
    row = f"SUMPRODUCT(MAX({listed}*category_rows))"
    by_category = f'IF(AND({row}>0,SUMPRODUCT({listed}*(category_rows<>{row}))=0),INDEX(areas,{row}),"")'

    def size(mass: str) -> str:
        return f"3+({mass}>small_kg)+({mass}>medium_kg)"

    top = 'IF([highest]="",1E+12,[highest])'
    by_group = f'IF(AND([lowest]<>"",{size("[lowest]")}={size(top)}),INDEX(losses,{size("[lowest]")}),"")'
    by_size = f"IF(N([mass_kg])>0,INDEX(losses,{size('[mass_kg]')}),{by_group})"
    by_size = (
        f"IF(N([passenger_capacity])>0,INDEX(losses,3+([passenger_capacity]>19)+([passenger_capacity]>100)),{by_size})"
    )
    remaining = "(" + "+".join(f"({_BARRIERS}={_q(state)})" for state in tables.REMAINING) + ")"
    low = "OR(" + ",".join(f"[area]={_q(area)}" for area in tables.LOW_ENERGY_AREAS) + ")"
    rules = (
        f"COUNTIF({_BARRIERS},{_q('stopped')})<=1",
        f"SUMPRODUCT({remaining}*((barrier_numbers<[stop])+([stop]=0)))=0",
        f'OR({low},[area]="",AND({",".join(f"[b8]<>{_q(state)}" for state in tables.HELD)}))',
        f'SUMPRODUCT(({_BARRIERS}="")*(barrier_numbers>[stop])*((barrier_numbers<8)+{low}))=0',
    )
    implied = 'IFERROR(VLOOKUP([arms_index],arms_indexes,2,FALSE),"")'
    arms = (
        f'IF(OR([arms_index]="",[arms_index]=1),[arms_effectiveness]&"",IF({implied}="","",'
        f'IF(OR([arms_effectiveness]="",[arms_effectiveness]={implied}),{implied},{invalid})))'
    )
    rat = "OR(" + ",".join(f'[rat_overall]="{name}"' for name in tables.RAT_CLASSES) + ")"
    converted = "INDEX(class_scores,MATCH([class],classes,0))"
    unexplained = 'AND([computed]<>"",[computed]<>[reviewed_score],[review_reason]="")'
    scored, pending = quoted(t("Scored")), quoted(t("Pending"))
    bare = 'AND([reported_score]<>"",[valid]="",[class]="")'
    unreviewed = f"IF(OR([valid]={no},[class]={invalid}),{invalid},IF({bare},{scored},{pending}))"
    unreviewed = f'IF([computed]<>"",{scored},{unreviewed})'
    readable = f'IF([reviewed_score]<>"",IF({unexplained},{invalid},{scored}),{unreviewed})'
    derived = f"IF([high_risk_area]={yes},INDEX(losses,5),IF([certified]={no},INDEX(losses,2),{by_size}))"
    letter = "INDEX(severities,MATCH([area],areas,0),MATCH([loss],losses,0))"
    first = 'IF([reviewed_score]<>"",[reviewed_score],IF([computed]<>"",[computed],[reported_score]))'
    return {
        "area": f'IF([key_risk_area]<>"",[key_risk_area],{by_category})',
        "loss": f'IF([loss_of_life]<>"",[loss_of_life],{derived})',
        "severity": f'IF([area]={_q("none")},"A",IF(OR([area]="",[loss]=""),"",{letter}))',
        "stop": f"IFERROR(MATCH({_q('stopped')},{_BARRIERS},0),0)",
        "valid": f'IF(COUNTA({_BARRIERS})=0,"",IF(AND({",".join(rules)}),{yes},{no}))',
        "sum": f'IF([valid]={yes},SUMPRODUCT((({_BARRIERS}={_q("stopped")})+{remaining})*weights),"")',
        "class": f'IF([valid]<>"","",IF(AND({rat},[atm_specific]<>{yes}),[rat_overall],{arms}))',
        "digit": f'IF([sum]<>"",ROUNDUP([sum]/2,0),IF(ISNUMBER({converted}),{converted},""))',
        "computed": 'IF([severity]="A","A",IF(OR([severity]="",[digit]=""),"",[severity]&[digit]))',
        "status": f"IF([unreadable]={yes},{invalid},{readable})",
        "score": f'IF([status]={scored},{first},"")',
        "colour": 'IFERROR(VLOOKUP([score],scores,2,FALSE),"")',
        "equivalent": f'IF([status]={invalid},"",IFERROR(VLOOKUP([score],scores,3,FALSE),0))',
    }


def _values(scored: Scored) -> dict[str, Value]:
    given, chance = scored.occurrence, scored.probability
    effectiveness = given.arms_effectiveness or tables.EFFECTIVENESS_OF_INDEX.get(int(given.arms_index or 0))
    classes = {"rat": given.rat_overall, "arms": t("Invalid") if chance.invalid else _word(effectiveness)}
    return {
        "area": _word(scored.area.value),
        "loss": _word(scored.loss.value),
        "severity": scored.severity.value,
        "stop": given.barriers.index("stopped") + 1 if "stopped" in given.barriers else 0,
        "valid": _flag(not chance.invalid) if chance.route == "barriers" else None,
        "sum": chance.barrier_sum,
        "class": classes.get(chance.route or ""),
        "digit": chance.barrier_score,
        "computed": scored.computed,
        "status": t("Scored") if scored.score else say(BAND_NAMES[scored.status]),
        "score": scored.score,
        "colour": say(BAND_NAMES[scored.colour]) if scored.colour else None,
        "equivalent": None if scored.status == "invalid" else scored.equivalent,
    }


def ercs_sheets(styles: Styles, standard: Assessment, reported: Assessment) -> list[Sheet]:
    settings, every = standard.register.settings, standard.scored
    latest_first = sorted(range(len(every)), key=lambda index: str(every[index].occurrence.date), reverse=True)
    shown = sorted(latest_first[:MOST_OCCURRENCES])
    note = t("Results come first, then the working, then the inputs. Of several aircraft, the largest is shown.")
    if len(shown) < len(every):
        note += " " + t(
            "Only the latest {n} of {total} occurrences are here.", n=exact(len(shown)), total=exact(len(every))
        )
    if settings.conversion.made_up:
        note += " " + t("The values that convert RAT and ARMS-ERC are made up.")
    sheet, formulas = Sheet(styles, t("ERCS scores"), note, _columns(), shown), _formulas()
    _tables(styles, settings)
    for index in shown:
        _inputs(sheet[index], every[index], settings)
        for column, value in _values(every[index]).items():
            other = (
                (reported.scored[index].score or "")
                if column == "score" and reported.scored[index].score != value
                else None
            )
            sheet[index].formula(column, formulas[column], value, other)
    return [sheet]
