"""What the register shows whatever has been pasted into it: its colours, and the rows that have lost their formulas.

A cell without a formula cannot say so itself. Conditional formats and a banner say it instead.
"""

from collections.abc import Sequence

from ...language import t
from ..sheet import FIRST_ROW, Sheet, quoted
from .formulas import DOUBT

WATCHED_ROWS = 20_000
_HEADER = FIRST_ROW - 1
"""Each range begins at this row, so that a row inserted above the first occurrence falls inside it."""
_ALARM = {"font_color": "#ffffff", "bg_color": "#4a148c"}


def _rule(table: Sheet, key: str, test: str, look: dict[str, str]) -> None:
    """On one column, since LibreOffice keeps no order among rules whose ranges overlap."""
    style = table.book.xlsx.add_format(look)
    rule = {"type": "formula", "criteria": f"AND(ROW()>{_HEADER},{test})", "format": style, "stop_if_true": True}
    index = table.columns[key][0]
    table.sheet.conditional_format(_HEADER - 1, index, WATCHED_ROWS - 1, index, rule)


def _cell(table: Sheet, key: str) -> str:
    return f"${table.columns[key][1]}{_HEADER}"


def _needed(table: Sheet) -> list[str]:
    """The columns whose formulas stand for the whole row's: the results, and both ends of the working."""
    keys = list(table.columns)
    return [*keys[: keys.index("left")], "key", keys[-1]]


def mask_lost_rows(table: Sheet, results: Sequence[str], last_input: str) -> None:
    """A number format replaces the text of a value that was left behind. An empty cell can only take the fill."""
    formulas = ",".join(f"_xlfn.ISFORMULA({_cell(table, key)})" for key in _needed(table))
    lost = f"COUNTA({_cell(table, 'id')}:{_cell(table, last_input)})>0,NOT(AND({formulas}))"
    words = quoted(t("Not scored"))
    for key in results:
        text = words if key == "shown_colour" else '"–"'
        _rule(table, key, lost, _ALARM | {"num_format": ";".join([text] * 4)})
    lead = quoted(t("Not scored") + ": ")
    _rule(table, "id", lost, _ALARM | {"num_format": ";".join([f"{lead}General"] * 3 + [f"{lead}@"])})


def colours(table: Sheet) -> None:
    """A green with a doubt beside it takes the grey of the rows that have no score."""
    cell, approval = _cell(table, "shown_colour"), _cell(table, "approval")

    def either(name: str) -> str:
        return f"OR({cell}={quoted(name)},{cell}={quoted(name + DOUBT)})"

    for test, ink, fill in (
        (either(t("Red")), "#ffffff", "#b3261e"),
        (either(t("Yellow")), "#000000", "#ffd54a"),
        (f"{cell}={quoted(t('Green'))}", "#ffffff", "#2e7d32"),
        (f"{cell}={quoted(t('Severity A'))}", "#000000", "#ffffff"),
        (f'{cell}<>""', "#000000", "#c9ced6"),
    ):
        for key in ("shown_score", "shown_colour"):
            _rule(table, key, test, {"font_color": ink, "bg_color": fill})
    _rule(table, "approval", f"{approval}={quoted(t('No longer holds'))}", _ALARM)


def banner(table: Sheet, usual: str) -> None:
    """The first row, which says `usual` while every occurrence has its formulas."""
    before, _, after = t(
        "Not scored, and missing from the queue: rows that have lost their formulas. There are {n}; the guide says "
        "how to mend them. The first is row",
        n="\0",
    ).partition("\0")
    alarm = f'{quoted(before)}&lost_rows&{quoted(after + " ")}&first_lost_row&"."'
    book, sheet = table.book.xlsx, table.sheet
    style = book.add_format({"text_wrap": True, "valign": "vcenter", "bold": True, "font_color": "#1f4e79"})
    sheet.merge_range(0, 0, 0, 4, "", style)
    sheet.write_formula(0, 0, f"IF(lost_rows=0,{quoted(usual)},{alarm})", style, usual)
    sheet.conditional_format(
        0, 0, 0, 4, {"type": "formula", "criteria": "lost_rows>0", "format": book.add_format(_ALARM)}
    )


def watch(table: Sheet, last_input: str) -> None:
    """A hidden sheet with the few figures that are about the whole register."""
    book, place, keys = table.book.xlsx, f"'{table.sheet.name}'!", list(table.columns)

    def column(key: str, end: str = "last_row") -> str:
        letter = table.columns[key][1]
        return f"{place}${letter}${_HEADER}:INDEX({place}${letter}:${letter},{end})"

    first = [column(key, str(WATCHED_ROWS)) for key in ("id", "date", "entity")]
    filled = "+".join(f"NOT(ISBLANK({column(key)}))" for key in keys[keys.index("id") : keys.index(last_input) + 1])
    formulas = "*".join(f"_xlfn.ISFORMULA({column(key)})" for key in _needed(table))
    rows = f"ROW({column('id')})"
    lost = f"({rows}>{_HEADER})*({filled}>0)*(1-{formulas})"
    figures = {
        "this_day": "TODAY()",
        "last_row": f"SUMPRODUCT(MAX(({'+'.join(f'NOT(ISBLANK({x}))' for x in first)}>0)*ROW({first[0]})))",
        "lost_rows": f"SUMPRODUCT({lost})",
        "first_lost_row": f"{WATCHED_ROWS}-SUMPRODUCT(MAX({lost}*({WATCHED_ROWS}-{rows})))",
    }
    sheet = book.add_worksheet("watch")
    sheet.hide()
    for row, (name, formula) in enumerate(figures.items()):
        sheet.write_string(row, 0, name)
        sheet.write_formula(row, 1, formula, None, _HEADER if name == "last_row" else 0)
        book.define_name(name, f"=watch!$B${row + 1}")
