"""An occurrence's score as formulas, which the register uses too. `[name]` is a cell of the same row."""

from collections.abc import Callable, Iterable

from ...ercs.law import doubts, tables
from ...ercs.words import WORDS
from ...exhibits.aviation.terms import CLASS_NAMES
from ...language import say, t
from ..sheet import quoted
from .ercs_aircraft import unread

_BARRIERS = "[b1]:[b8]"
TYPED = ("reviewed", "reported")


def _q(code: str) -> str:
    return quoted(say(WORDS[code]))


def _among(cell: str, options: Iterable[str]) -> str:
    return "OR(" + ",".join(f"{cell}={quoted(option)}" for option in options) + ")"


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
        **{name: f'IF(AND({accident()},[{name}_score]="A"),"",[{name}_score]&"")' for name in TYPED},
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
