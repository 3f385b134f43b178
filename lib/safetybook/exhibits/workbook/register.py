"""The register of occurrences, which scores each row as an officer fills it in.

Each formula is stored once, as a name whose references follow the row. That keeps thousands of rows quick to open.
"""

import datetime
import re
from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

from xlsxwriter.utility import xl_range_abs

from ...ercs import tables
from ...ercs.data import Settings
from ...ercs.probability import mistyped
from ...ercs.words import BARRIERS
from ...language import exact, say, t, translate
from ..spreadsheet import new_workbook
from .ercs_aircraft import word
from .ercs_sheets import tables_sheet
from .register_fields import DEFINITIONS, SHORTEST_REASON, Field, Vocabulary, register_fields
from .register_formulas import result_formulas, working_formulas
from .register_guards import banner, colours, mask_lost_rows, watch
from .register_queue import queue_sheet
from .sheet import DATE, FIRST_ROW, WORDS, Column, Sheet, Styles, new_sheet

ROWS = 3000
_REFERENCE = re.compile(r"\[(\w+)\](?::\[(\w+)\])?")


def _validation(field: Field) -> dict[str, Any]:
    listed = {"validate": "list", "source": f"=list_{field.key}", "error_message": t("Choose from the list.")}
    at_least = {"criteria": ">=", "value": 0, "error_message": field.hint}
    rules: dict[str, dict[str, Any]] = {
        "text": {"validate": "any"},
        "list": listed,
        "codes": listed | {"show_error": False},
        "reason": at_least | {"validate": "length", "value": SHORTEST_REASON},
        "whole": at_least | {"validate": "integer", "error_message": t("Write a whole number, zero or more.")},
        "number": at_least | {"validate": "decimal"},
        "date": at_least
        | {"validate": "date", "value": datetime.date(1990, 1, 1), "error_message": t("Write a date.")},
    }
    return rules[field.kind] | {"input_message": field.hint[:255]}


def _define(table: Sheet, formulas: Mapping[str, str]) -> None:
    """In a name, row 1 without a $ is the row of the cell that uses it."""
    place, book = f"'{table.sheet.name}'!", table.styles.book

    def address(found: re.Match[str]) -> str:
        return place + ":".join(f"${table.columns[key][1]}1" for key in found.groups() if key)

    for key, formula in formulas.items():
        book.define_name(f"row_{key}", "=" + _REFERENCE.sub(address, formula))
    for key in ("id", "key", "order", "shown_colour"):  # Down to the last row in use, which keeps comparisons quick.
        letter = table.columns[key][1]
        whole = f"{place}${letter}:${letter}"
        book.define_name(f"all_{key}s", f"={place}${letter}${FIRST_ROW - 1}:INDEX({whole},last_row)")


def _register(styles: Styles, fields: Sequence[Field], settings: Settings, mark: str, rows: int) -> Sheet:
    """An empty column on each side keeps the formulas out of any sort. Only a truly empty cell sorts last both ways."""
    results = [
        Column("shown_severity", mark + t("Severity"), 12),
        Column("shown_score", mark + t("Score"), 9),
        Column("shown_colour", mark + t("Colour"), 12),
        Column("message", mark + t("What to check"), 32),
        Column("approval", mark + t("Approval"), 12),
    ]
    inputs, hidden = [Column(each.key, each.header, each.width) for each in fields], working_formulas(fields, settings)
    formulas = result_formulas(fields, list(hidden)) | hidden
    gaps, working = [Column(key, "", 1) for key in ("left", "right")], [Column(key, mark + key) for key in hidden]
    table = Sheet(styles, t("Occurrences"), "", [*results, gaps[0], *inputs, gaps[1], *working], (), len(results) + 2)
    sheet, last = table.sheet, FIRST_ROW + rows - 2
    for row, index in ((1, 0), *((FIRST_ROW - 2, table.columns[gap.key][0]) for gap in gaps)):
        sheet.write_blank(row, index, None, styles.get("note"))
    plain = {"valign": "vcenter", "text_wrap": True, "border": 1, "border_color": "#d5d9de", "font_size": 10}
    sheet.set_row(FIRST_ROW - 2, 78)
    sheet.set_default_row(36)
    for field in fields:
        shown = DATE if field.kind == "date" else "@" if field.kind in ("text", "reason") else "General"
        style = styles.book.add_format(plain | {"bg_color": "#fffbe6", "num_format": shown, "align": "left"})
        index = table.columns[field.key][0]
        sheet.set_column(index, index, field.width, style)
        sheet.data_validation(FIRST_ROW - 1, index, last, index, _validation(field))
    for row, height in enumerate((44, 4)):
        sheet.set_row(row, height, styles.get("note"))
    sheet.set_column(len(table.columns) - len(working), len(table.columns) - 1, 14, None, {"hidden": True})
    result = styles.book.add_format(plain | {"bold": True, "align": "center"})
    looks = {each.key: result for each in results} | {"message": styles.book.add_format(plain | {"font_size": 8})}
    looks["approval"] = styles.book.add_format(plain | {"font_size": 9, "align": "center"})
    for key in formulas:
        for row in range(FIRST_ROW - 1, last + 1):
            sheet.write_formula(row, table.columns[key][0], f"row_{key}", looks.get(key), "")
    _define(table, formulas)
    banner(table, t("Fill in the yellow cells, a row for each occurrence. See also the queue and the guide."))
    mask_lost_rows(table, [each.key for each in results], fields[-1].key)
    colours(table)
    sheet.autofilter(FIRST_ROW - 2, table.columns["id"][0], last, table.columns[fields[-1].key][0])
    return table


def _conversion_note(settings: Settings) -> str:
    conversion = settings.conversion
    if fault := mistyped("rat", conversion) or mistyped("arms", conversion):
        return fault.render(translate)
    if conversion.made_up:
        return t("The values that convert RAT and ARMS-ERC are made up.")
    if conversion.rat or conversion.arms:
        return t("RAT and ARMS-ERC scores are converted by: {source}.", source=conversion.source)
    return t(
        "This register has no conversion table, so RAT and ARMS-ERC scores stay pending. Fill in "
        "[aviation.conversion] in the cycle file, and make a new register with --cycle."
    )


def _guide(styles: Styles, settings: Settings, rows: int) -> None:
    sheet = new_sheet(styles, t("Guide"), t("How to score an occurrence under the ERCS."))
    sheet.hide_gridlines(2)
    for index, width in enumerate((42, 10, 90)):
        sheet.set_column(index, index, width)
    steps = [
        t("Choose the key risk area and the potential loss of life, or give the category and the aircraft's size."),
        t(
            "Mark the one barrier that stopped the occurrence, and give a state to each barrier after it. The weights "
            "of those that stopped or remained are added up. Half of that sum, rounded up, is the barrier score."
        ),
        t("A flag (⚑) marks a score with something to check. Such a score is never filled in green."),
        t(
            "Rows that share an id are the aircraft of one occurrence, and are not scored live. For a live score, "
            "use one row and state the potential loss of life."
        ),
        t(
            "When you approve a score, give that score, who approved it and when. When you review one, give the score "
            "that was shown before. If the record later gives another, the approval no longer holds."
        ),
        t(
            "A row that was inserted, or pasted over as values, has lost its formulas and is not scored. To mend it, "
            "paste its yellow cells alone, as values, into a blank row, and delete the old row."
        ),
        t("Sort and filter with the buttons above the yellow columns. The queue lists the gravest rows first."),
        _conversion_note(settings),
        t(
            "There are formulas in {n} rows. For more, copy a whole blank row and paste it below the last. Do not "
            "type in the columns marked ƒ, or rename any column.",
            n=exact(rows),
        ),
        t("Occurrence reports are confidential. Keep this file where only those who handle them can open it."),
    ]
    states = (
        t("The barrier prevented the accident from occurring."),
        t("It is known that the barrier remained between the occurrence and the potential accident outcome."),
        t("It is assumed that the barrier remained between the occurrence and the potential accident outcome."),
        t("It is known that the barrier has failed."),
        t("It is assumed that the barrier has failed, even if insufficient or no information is available."),
        t("The barrier is not relevant to the occurrence under assessment."),
    )
    credit = t(
        "The barriers are quoted, and their states adapted, from points 2.1.1 and 2.1.2 of the ERCS, as enacted in "
        "the Annex to Regulation (CAA) No. 07/2022 of Kosovo."
    )
    barriers = enumerate(zip(BARRIERS, tables.BARRIER_WEIGHTS, DEFINITIONS, strict=True), 1)
    lines: list[Sequence[Any]] = [
        *([step] for step in steps),
        [t("Barrier"), t("Weight"), t("Meaning")],
        *([f"{n} {say(name)}", weight, say(text)] for n, (name, weight, text) in barriers),
        [t("Effectiveness"), "", t("Meaning")],
        *([word(state), "", text] for state, text in zip(tables.STATES, states, strict=True)),
        [credit],
    ]
    cell = styles.book.add_format({"text_wrap": True, "valign": "vcenter", "align": "left", "bottom": 4})
    for row, line in enumerate(lines, 3):
        if len(line) == 1:
            sheet.merge_range(row, 0, row, 2, line[0], styles.get("wrapped"))
        else:
            sheet.write_row(row, 0, line, styles.get("header", WORDS) if line[2] == t("Meaning") else cell)
        longest = len(line[0]) // 135 if len(line) == 1 else max(len(line[0]) // 42, len(line[2]) // 88)
        sheet.set_row(row, 20 + 15 * longest)


def _lists(styles: Styles, fields: Sequence[Field], known: Vocabulary) -> None:
    """On a sheet, since a list that is written into its drop-down may have only 255 characters."""
    sheet = styles.book.add_worksheet("lists")
    sheet.hide()
    for row, group in enumerate(known.mass_groups):
        sheet.write_row(row, 0, (group.label, group.lowest, 0 if group.highest == inf else group.highest))
    styles.book.define_name("mass_groups", f"=lists!{xl_range_abs(0, 0, len(known.mass_groups) - 1, 2)}")
    for index, field in enumerate((each for each in fields if each.options), 3):
        sheet.write_column(0, index, field.options)
        styles.book.define_name(f"list_{field.key}", f"=lists!{xl_range_abs(0, index, len(field.options) - 1, index)}")


def register_workbook(settings: Settings, known: Vocabulary) -> bytes:
    fields = register_fields(settings, known)
    with new_workbook(datetime.date(2026, 1, 1)) as (book, content):
        styles = Styles(book)
        table = _register(styles, fields, settings, known.computed, ROWS)
        queue_sheet(table)
        _guide(styles, settings, ROWS)
        tables_sheet(styles, settings).protect()  # The kit takes these from the cycle file, and would not see an edit.
        _lists(styles, fields, known)
        watch(table, fields[-1].key)
    return content.getvalue()
