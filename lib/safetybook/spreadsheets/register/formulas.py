"""What the register adds to the audit workbook's formulas: which rows it can score, and what it says of each."""

from collections.abc import Iterable, Sequence

from ...ercs.law import tables
from ...ercs.law.data import Settings
from ...language import t
from ..audit.ercs_aircraft import aircraft_formulas, word
from ..audit.ercs_formulas import accident, barrier_rules, letter, loss_formulas, occurrence_formulas
from ..sheet import quoted
from .fields import SHORTEST_REASON, Field

DOUBT, ROW_SPAN = " ⚑", 10**6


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
        "date": f"ISNUMBER({cell})" if field.key == "approved_on" else None,
        "reason": f"LEN({_trimmed(cell)})>={SHORTEST_REASON}",
    }.get(field.kind)
    return f"IF(ISBLANK({cell}),FALSE,NOT(IFERROR({sound},FALSE)))" if sound else None


def _message(settings: Settings) -> str:
    yes, no, green = quoted(t("yes")), quoted(t("no")), quoted(t("Green"))
    one, order, low, complete = (f"AND([valid]={no},NOT({rule}))" for rule in barrier_rules())
    unscored = 'AND([score]="",{})'.format
    explained = f'AND([score]=[reviewed],[review_reason]<>"",[stale]={no})'
    unreviewed = 'OR([score]="",[score]<>[reviewed])'
    letters, own = quoted(tables.LETTERS), "LEFT([score],1)"
    low_score = f'AND([score]<>"",OR([score]="A",[colour]={green}))'
    possible = f'IFERROR(COUNTIF(INDEX(severities,MATCH([area],areas,0),0),{own})>0,{own}="A")'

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
            f"[stale]={yes}",
            t("The record has changed since the review, so the graver score stands. Review it again."),
        ),
        (
            'AND([approved_score]<>"",[score]<>"",[approved_score]<>[score])',
            t("This is not the score that was approved. Approve it again."),
        ),
        (
            f'AND({accident()},OR([reviewed_score]="A",[reported_score]="A",'
            f'AND([key_risk_area]<>"",[area]="",NOT({explained}))))',
            t("An accident cannot have severity A. Correct the area, the score or the class."),
        ),
        (
            unless_explained('[key_risk_area]<>""', '[area]=""'),
            t("No likelihood of an accident is stated, but the barriers, category, RAT or ARMS-ERC show risk."),
        ),
        (unscored('[area]=""'), t("Choose the key risk area.")),
        (unscored('[severity]=""'), t("Choose the potential loss of life, or give the aircraft's size.")),
        (
            unless_explained('[upto]<>""', f'OR([score]="",{own}=[severity])'),
            t("The severity could be graver. Give the aircraft's capacity and mass, or the loss of life."),
        ),
        (
            f'AND({unreviewed},[class]<>"",[digit]="",[severity]<>"A")',
            t("The conversion table is missing or mistyped. Assess the barriers, or see the guide."),
        ),
        (
            unscored('[digit]="",COUNTA([rat_overall],[rat_ground],[arms_index])>0'),
            t("This RAT or ARMS-ERC score cannot be converted. Assess the barriers."),
        ),
        ('[score]=""', t("Assess the barriers, or give a RAT or ARMS-ERC score.")),
        (
            unless_explained(
                f'IF(OR([loss_of_life]="",[severity]="",[severity]="A"),FALSE,{letter("[loss_of_life]")}<>[severity])'
            ),
            t("The aircraft's size or the place overrules the stated loss of life. Correct one, or review the score."),
        ),
        (f"AND({accident()},{low_score})", t("This is an accident, yet it is green. Check its barriers.")),
        (
            f'AND(SUM([deaths],[serious_injuries])>0,NOT({accident()}),OR({low_score},[occurrence_class]<>""))',
            t("Someone died or was seriously injured, yet this is not classed as an accident. Check the class."),
        ),
        (f"[late]={yes}", t("The approval is dated in the future. Correct it.")),
        (
            'AND([reviewed_score]<>"",[review_reason]="",[before]<>"",[before]<>[reviewed_score])',
            t("The review has no reason, so the graver score stands. Give the reason."),
        ),
        (
            unless_explained('[area]<>""', f"NOT({possible})"),
            t("This key risk area cannot have the score's severity. Check both."),
        ),
        (
            unless_explained(f'IF([severity]="",FALSE,FIND({own},{letters})<FIND([severity],{letters}))'),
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
            f'AND({unreviewed},[valid]&[class]<>"",[severity]<>"A",[score]<>[computed],[score]=[reported_score])',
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


def _approval() -> str:
    yes = quoted(t("yes"))
    named = 'OR([approved_score]<>"",AND([reviewed_score]<>"",[reviewed_from]<>""))'
    lapsed = f'OR([stale]={yes},AND([approved_score]<>"",[approved_score]<>[score]))'
    return _first(
        [
            (f"AND([approved]={yes},{named})", t("Approved")),
            (f"[approved]={yes}", t("Give the approved score")),
            (lapsed, t("No longer holds")),
            ("TRUE", t("Not approved")),
        ]
    )


def _order() -> str:
    """A row's place in the queue, as a number that ends in the row's own. One that cannot be scored live is first."""
    gravest = 'IF([upto]="",[severity],[upto])'
    place = f"FIND({gravest},{quoted(tables.LETTERS)})"
    unscored = f'IF([severity]="",700,IF(OR({gravest}="X",{gravest}="S"),200,400)-{place})'
    band = f"IF([colour]={quoted(t('Red'))},1,IF([colour]={quoted(t('Yellow'))},3,IF({accident()},5,6)))"
    scored = f"{band}*100-IFERROR(VLOOKUP([score],scores,4,FALSE),0)"
    rank = f'IF([obstacle]<>"",0,IF([score]="",{unscored},{scored}))'
    return f'IF([approved]={quoted(t("yes"))},"",({rank})*{ROW_SPAN}+ROW([id]))'


def _repeated(key: str) -> str:
    """As text. COUNTIF takes 2025.1 and 2025.10 for one, so it serves only to spare most rows the slow comparison."""
    return f"IF(COUNTIF(all_{key}s,[{key}])=1,FALSE,SUMPRODUCT(1*EXACT(all_{key}s,[{key}]))>1)"


def working_formulas(fields: Sequence[Field], settings: Settings) -> dict[str, str]:
    """By hidden column. Each is blank in a blank row, and the scoring is blank in a row that has an obstacle."""
    unknown = _first((test, field.header) for field in fields if (test := _unknown(field)))
    # The ids themselves are compared too, as a row that was inserted has no key.
    twins = f"OR({_repeated('key')},{_repeated('id')})"
    several = quoted(t("Several rows share this id. The kit scores them as one occurrence: use safetybook explain."))
    correct = quoted(t("Choose from the list, or correct the cell:") + " ")
    in_any_row = {
        "unknown": unknown,
        "obstacle": f'IF(IF([key]="#",FALSE,{twins}),{several},IF([unknown]="","",{correct}&[unknown]))',
        "advice": f'IF([obstacle]="",{_message(settings)},[obstacle])',
        "order": _order(),
    }
    scoring = {
        "lowest": 'IF([mass_group]="","",VLOOKUP([mass_group],mass_groups,2,FALSE))',
        "highest": 'IF([mass_group]="","",IF(VLOOKUP([mass_group],mass_groups,3,FALSE)=0,"",'
        "VLOOKUP([mass_group],mass_groups,3,FALSE)))",
        "late": f"IF(INT(N([approved_on]))>this_day,{quoted(t('yes'))},{quoted(t('no'))})",
        **aircraft_formulas(),
        **loss_formulas("[{}]".format, several=False),
        **occurrence_formulas(),
    }
    del scoring["equivalent"]
    formulas = {"key": f'IF(COUNTA([id]:[{fields[-1].key}])=0,"","#"&{_trimmed("[id]")})'}
    formulas |= {name: f'IF([key]="","",{text})' for name, text in in_any_row.items()}
    formulas |= {name: f'IF(OR([key]="",[obstacle]<>""),"",{text})' for name, text in scoring.items()}
    return {name: text.replace("[unread]", '""') for name, text in formulas.items()}


def result_formulas(fields: Sequence[Field], working: Sequence[str]) -> dict[str, str]:
    """By visible column. None shows a result once a value has been pasted over the row's working."""
    doubt = f'IF([advice]="","",{quoted(DOUBT)})'
    band = f'IF([score]="",[status],IF([score]="A",{quoted(t("Severity A"))},[colour])&{doubt})'
    blank = f"COUNTA([id]:[{fields[-1].key}])=0"
    intact = f"SUMPRODUCT(1*_xlfn.ISFORMULA([{working[0]}]:[{working[-1]}]))={len(working)}"
    results = {
        "shown_severity": ('IF([score]="",[severity],LEFT([score],1))', ""),
        "shown_score": ("[score]", ""),
        "shown_colour": (f'IF([obstacle]="",{band},{quoted(t("Not scored live"))})', t("Not scored")),
        "message": ("[advice]", t("This row has lost its formulas. The guide says how to mend it.")),
        "approval": (f'IF([obstacle]="",{_approval()},"")', ""),
    }
    return {key: f'IF({blank},"",IF({intact},{text},{quoted(lost)}))' for key, (text, lost) in results.items()}
