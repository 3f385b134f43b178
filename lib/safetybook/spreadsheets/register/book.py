"""The register of occurrences, which scores each row as an officer fills it in.

Each formula is stored once, as a name whose references follow the row. That keeps thousands of rows quick to open.
"""

import re
from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

from xlsxwriter.utility import xl_range_abs

from ...ercs.law import tables
from ...ercs.law.data import MassGroup, Settings
from ...ercs.law.probability import mistyped
from ...ercs.words import BARRIERS
from ...inputs.aviation.masses import mass_group
from ...inputs.reader.layout import COMPUTED
from ...language import exact, say, t, translate
from ..audit.ercs_aircraft import word
from ..audit.ercs_tables import tables_sheet
from ..book import DATE, UNDATED, Book, Page, a_count, a_date, at_least, new_book
from ..sheet import FIRST_ROW, Column, Sheet
from .fields import DEFINITIONS, MASS_GROUPS, SHORTEST_REASON, Field, register_fields
from .formulas import result_formulas, working_formulas
from .guards import banner, colours, mask_lost_rows, watch
from .queue import queue_sheet

ROWS = 3000
_REFERENCE = re.compile(r"\[(\w+)\](?::\[(\w+)\])?")


def _validation(field: Field) -> dict[str, Any]:
    listed = {"validate": "list", "source": f"=list_{field.key}", "error_message": t("Choose from the list.")}
    rules: dict[str, dict[str, Any]] = {
        "text": {"validate": "any"},
        "list": listed,
        "codes": listed | {"show_error": False},
        "reason": at_least("length", SHORTEST_REASON, field.hint),
        "whole": a_count(),
        "number": at_least("decimal", 0, field.hint),
        "date": a_date(),
    }
    return rules[field.kind] | {"input_message": field.hint[:255]}


def _define(table: Sheet, formulas: Mapping[str, str]) -> None:
    """In a name, row 1 without a $ is the row of the cell that uses it."""
    place, book = f"'{table.sheet.name}'!", table.book.xlsx

    def address(found: re.Match[str]) -> str:
        return place + ":".join(f"${table.columns[key][1]}1" for key in found.groups() if key)

    for key, formula in formulas.items():
        book.define_name(f"row_{key}", "=" + _REFERENCE.sub(address, formula))
    for key in ("id", "key", "order", "shown_colour"):  # Down to the last row in use, which keeps comparisons quick.
        letter = table.columns[key][1]
        whole = f"{place}${letter}:${letter}"
        book.define_name(f"all_{key}s", f"={place}${letter}${FIRST_ROW - 1}:INDEX({whole},last_row)")


def _register(book: Book, fields: Sequence[Field], settings: Settings) -> Sheet:
    """An empty column on each side keeps the formulas out of any sort. Only a truly empty cell sorts last both ways."""
    results = [
        Column("shown_severity", COMPUTED + t("Severity"), 12),
        Column("shown_score", COMPUTED + t("Score"), 9),
        Column("shown_colour", COMPUTED + t("Colour"), 12),
        Column("message", COMPUTED + t("What to check"), 32),
        Column("approval", COMPUTED + t("Approval"), 12),
    ]
    inputs, hidden = [Column(each.key, each.header, each.width) for each in fields], working_formulas(fields, settings)
    formulas = result_formulas(fields, list(hidden)) | hidden
    gaps, working = [Column(key, "", 1) for key in ("left", "right")], [Column(key, COMPUTED + key) for key in hidden]
    table = Sheet(book, t("Occurrences"), "", [*results, gaps[0], *inputs, gaps[1], *working], (), len(results) + 2)
    sheet, last = table.sheet, FIRST_ROW + ROWS - 2
    for row, index in ((1, 0), *((FIRST_ROW - 2, table.columns[gap.key][0]) for gap in gaps)):
        sheet.write_blank(row, index, None, book.style("note"))
    plain = {"valign": "vcenter", "text_wrap": True, "border": 1, "border_color": "#d5d9de", "font_size": 10}
    sheet.set_row(FIRST_ROW - 2, 78)
    sheet.set_default_row(36)
    for field in fields:
        shown = DATE if field.kind == "date" else "@" if field.kind in ("text", "reason") else "General"
        style = book.xlsx.add_format(plain | {"bg_color": "#fffbe6", "num_format": shown, "align": "left"})
        index = table.columns[field.key][0]
        sheet.set_column(index, index, field.width, style)
        sheet.data_validation(FIRST_ROW - 1, index, last, index, _validation(field))
    for row, height in enumerate((44, 4)):
        sheet.set_row(row, height, book.style("note"))
    sheet.set_column(len(table.columns) - len(working), len(table.columns) - 1, 14, None, {"hidden": True})
    result = book.xlsx.add_format(plain | {"bold": True, "align": "center"})
    looks = {each.key: result for each in results} | {"message": book.xlsx.add_format(plain | {"font_size": 8})}
    looks["approval"] = book.xlsx.add_format(plain | {"font_size": 9, "align": "center"})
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


def _guide(book: Book, settings: Settings) -> None:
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
            n=exact(ROWS),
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
    page = Page(book, t("Guide"), t("Guide"), t("How to score an occurrence under the ERCS."), (42, 10, 90))
    page.paragraphs(steps)
    page.table(
        [t("Barrier"), t("Weight"), t("Meaning")],
        ([f"{n} {say(name)}", weight, say(text)] for n, (name, weight, text) in barriers),
    )
    page.table(
        [t("Effectiveness"), "", t("Meaning")],
        ([word(state), "", text] for state, text in zip(tables.STATES, states, strict=True)),
    )
    page.paragraphs([credit])


def _lists(book: Book, fields: Sequence[Field]) -> None:
    """On a sheet, since a list that is written into its drop-down may have only 255 characters."""
    sheet = book.xlsx.add_worksheet("lists")
    sheet.hide()
    groups = [group for group in map(mass_group, MASS_GROUPS) if isinstance(group, MassGroup)]
    for row, group in enumerate(groups):
        sheet.write_row(row, 0, (group.label, group.lowest, 0 if group.highest == inf else group.highest))
    book.xlsx.define_name("mass_groups", f"=lists!{xl_range_abs(0, 0, len(groups) - 1, 2)}")
    for index, field in enumerate((each for each in fields if each.options), 3):
        sheet.write_column(0, index, field.options)
        book.xlsx.define_name(f"list_{field.key}", f"=lists!{xl_range_abs(0, index, len(field.options) - 1, index)}")


def register_workbook(settings: Settings, language: str) -> bytes:
    fields = register_fields(settings, language)
    with new_book(UNDATED) as book:
        table = _register(book, fields, settings)
        queue_sheet(table)
        _guide(book, settings)
        tables_sheet(book, settings).protect()  # The kit takes these from the cycle file, and would not see an edit.
        _lists(book, fields)
        watch(table, fields[-1].key)
    return book.content.getvalue()
