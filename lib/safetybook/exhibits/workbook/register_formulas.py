"""What the register adds to the audit workbook's formulas: which rows it can score, and what it says of each."""

from collections.abc import Iterable, Sequence

from ...ercs import tables
from ...ercs.data import Settings
from ...language import t
from .ercs_aircraft import aircraft_formulas, word
from .ercs_sheets import BEFORE_REVIEW, barrier_rules, loss_formulas, occurrence_formulas
from .register_fields import SHORTEST_REASON, Field
from .sheet import quoted

DOUBT = " ⚑"


def _first(cases: Iterable[tuple[str, str]]) -> str:
    """The text that goes with the first condition that holds."""
    opened = [f"IF({condition},{quoted(text)}," for condition, text in cases]
    return "".join(opened) + '""' + ")" * len(opened)


def _trimmed(cell: str) -> str:
    return f'TRIM(CLEAN(SUBSTITUTE({cell},"\u00a0"," ")))'


def _unknown(field: Field) -> str | None:
    """Pasting gets past a drop-down, and the formulas know only the lists' own words."""
    cell, options = f"[{field.key}]", f"list_{field.key}"
    found = f'SUMPRODUCT(ISNUMBER(FIND(", "&{options}&",",", "&{cell}&","))*(LEN({options})+2))'
    stated = f'AND([key_risk_area]<>"",[key_risk_area]<>{quoted(word(tables.NO_ACCIDENT) or "")})'
    same_type = f"{'ISNUMBER' if field.key == 'arms_index' else 'ISTEXT'}({cell})"
    sound = {
        "list": f'AND({same_type},SUMPRODUCT(1*EXACT({options}&"",{cell}&""))>0)',
        "codes": f"OR({stated},{found}=LEN({cell})+2)",
        "whole": f"AND(ISNUMBER({cell}),{cell}>=0,{cell}=INT({cell}))",
        "number": f"AND(ISNUMBER({cell}),{cell}>=0)",
        "reason": f"LEN({_trimmed(cell)})>={SHORTEST_REASON}",
    }.get(field.kind)
    return (
        None
        if not sound or field.key == "occurrence_class"
        else f"IF(ISBLANK({cell}),FALSE,NOT(IFERROR({sound},FALSE)))"
    )


def _message(settings: Settings) -> str:
    no, green = quoted(t("no")), quoted(t("Green"))
    one, order, low, complete = (f"AND([valid]={no},NOT({rule}))" for rule in barrier_rules())
    unscored = 'AND([score]="",{})'.format
    explained = 'AND([score]=[reviewed_score],[review_reason]<>"")'
    letters, letter = quoted(tables.LETTERS), "LEFT([score],1)"
    possible = f'IFERROR(COUNTIF(INDEX(severities,MATCH([area],areas,0),0),{letter})>0,{letter}="A")'

    def of(score: str, column: int, otherwise: str) -> str:
        return f"IFERROR(VLOOKUP({score},scores,{column},FALSE),{otherwise})"

    def unless_explained(*conditions: str) -> str:
        return f"AND(NOT({explained}),{','.join(conditions)})"

    cases = [
        (one, t("More than one barrier is stopped; only one can be.")),
        (f"AND({order},[stop]=0)", t("Barriers are remaining, but none is stopped.")),
        (order, t("A barrier before the stopping one cannot be remaining.")),
        (low, t("Barrier 8 holds only for ground damage, excursion and other injuries.")),
        (complete, t("Give a state to each barrier after the stopping one, or to all if none stopped it.")),
        (f"[class]={quoted(t('Invalid'))}", t("The ARMS-ERC index contradicts the stated effectiveness.")),
        (
            unless_explained('[key_risk_area]<>""', '[area]=""'),
            t("No likelihood of an accident is stated, but the barriers, category, RAT or ARMS-ERC show risk."),
        ),
        (unscored('[area]=""'), t("Choose the key risk area.")),
        (unscored('[severity]=""'), t("Choose the potential loss of life, or give the aircraft's size.")),
        (
            unless_explained('[upto]<>""', f'OR([score]="",{letter}=[severity])'),
            t("The severity could be graver. Give the aircraft's capacity and mass, or the loss of life."),
        ),
        (
            unless_explained('[class]<>""', '[digit]=""', '[severity]<>"A"'),
            t("The conversion table is missing or mistyped. Assess the barriers, or see the guide."),
        ),
        (
            unscored('[digit]="",COUNTA([rat_overall],[rat_ground],[arms_index])>0'),
            t("This RAT or ARMS-ERC score cannot be converted. Assess the barriers."),
        ),
        ('[score]=""', t("Assess the barriers, or give a RAT or ARMS-ERC score.")),
        (
            f'AND([reviewed_score]<>"",[review_reason]="",{BEFORE_REVIEW}<>"",{BEFORE_REVIEW}<>[reviewed_score])',
            t("The review has no reason, so the graver score stands. Give the reason."),
        ),
        (
            unless_explained('[area]<>""', f"NOT({possible})"),
            t("This key risk area cannot have the score's severity. Check both."),
        ),
        (
            unless_explained(f'IF([severity]="",FALSE,FIND({letter},{letters})<FIND([severity],{letters}))'),
            t("The severity found is graver than the score's. Review it."),
        ),
        (
            unless_explained(
                f"{of('[reported_score]', 2, green)}<>{green}",
                f"{of('[reported_score]', 2, green)}<>[colour]",
                f"{of('[reported_score]', 4, '0')}>{of('[score]', 4, '0')}",
            ),
            t("A graver score was reported. Review it."),
        ),
        (
            unless_explained(
                '[valid]&[class]<>""', '[severity]<>"A"', "[score]<>[computed]", "[score]=[reported_score]"
            ),
            t("The reported score stands in for one that cannot be computed yet."),
        ),
        (
            f'OR([key]="#",NOT(ISNUMBER([date])),{_trimmed("[entity]")}="")',
            t("Fill in the id, the date and the entity."),
        ),
    ]
    if settings.conversion.made_up:
        converted = unless_explained('[class]<>""', '[severity]<>"A"')
        cases.append((converted, t("The values that convert RAT and ARMS-ERC are made up.")))
    return _first(cases)


def register_formulas(fields: Sequence[Field], settings: Settings) -> dict[str, str]:
    """By column. Each is blank in a blank row, and the scoring is blank in a row that has an obstacle."""
    unknown = _first((test, field.header) for field in fields if (test := _unknown(field)))
    shared = 'IF([key]="#",FALSE,MAX(COUNTIF(all_keys,[key]),COUNTIF(all_ids,[id]))>1)'
    several = quoted(t("Several rows share this id. The kit scores them as one occurrence: use safetybook explain."))
    correct = quoted(t("Choose from the list, or correct the cell:") + " ")
    doubt = f'IF([message]="","",{quoted(DOUBT)})'
    band = f'IF([score]="",[status],IF([score]="A",{quoted(t("Severity A"))},[colour])&{doubt})'
    in_any_row = {
        "unknown": unknown,
        "obstacle": f'IF({shared},{several},IF([unknown]="","",{correct}&[unknown]))',
        "shown_colour": f'IF([obstacle]="",{band},{quoted(t("Not scored live"))})',
        "message": f'IF([obstacle]="",{_message(settings)},[obstacle])',
    }
    scoring = {
        "lowest": 'IF([mass_group]="","",VLOOKUP([mass_group],mass_groups,2,FALSE))',
        "highest": 'IF([mass_group]="","",IF(VLOOKUP([mass_group],mass_groups,3,FALSE)=0,"",'
        "VLOOKUP([mass_group],mass_groups,3,FALSE)))",
        **aircraft_formulas(),
        **loss_formulas("[{}]".format, several=False),
        **occurrence_formulas(),
        "shown_severity": 'IF([score]="",[severity],LEFT([score],1))',
    }
    del scoring["equivalent"]
    # The id as the reader takes it, and with nothing that COUNTIF would take for a number or an escape.
    key = f'"#"&SUBSTITUTE({_trimmed("[id]")},"~","-")'
    formulas = {"key": f'IF(COUNTA([id],[date]:[approved_on])=0,"",{key})'}
    formulas |= {name: f'IF([key]="","",{text})' for name, text in in_any_row.items()}
    formulas |= {name: f'IF(OR([key]="",[obstacle]<>""),"",{text})' for name, text in scoring.items()}
    return {name: text.replace("[unread]", '""') for name, text in formulas.items()}
