"""The blank workbook that an authority sends to its railways."""

import datetime
from typing import Any

from ..language import t
from ..rail.indicators import ACCIDENT_TYPES, CASUALTY_COLUMNS, FIGURES, PERSONS
from .rail.terms import name
from .spreadsheet import HEADER, TITLE, new_workbook

ROWS = 500


def _meanings() -> dict[str, str]:
    meanings = {
        "entity": t("Your railway's code, exactly as the authority gave it."),
        "entity_name": t("Your railway's full name."),
        "year": t("The calendar year that the figures are for."),
        "train_km": t("Kilometres run by all trains."),
        "passenger_train_km": t("Kilometres run by passenger trains."),
        "passenger_km": t("Kilometres travelled by all passengers."),
        "track_km": t("Length of the network in kilometres, counting each track."),
        "level_crossings": t("Number of level crossings."),
        "id": t("Your own reference for the accident."),
        "date": t("The date of the accident."),
    }
    for who in (*PERSONS, "total"):
        group = t("All persons") if who == "total" else name(who)
        meanings[f"killed_{who}"] = t("{group}: killed.", group=group)
        meanings[f"injured_{who}"] = t("{group}: seriously injured.", group=group)
    return meanings | {
        f"accidents_{kind}": t("Number of: {kind}.", kind=name(f"accidents_{kind}"))
        for kind in (*ACCIDENT_TYPES, "total")
    }


def _validation(column: str) -> dict[str, Any]:
    def at_least(kind: str, value: object, error: str) -> dict[str, Any]:
        return {"validate": kind, "criteria": ">=", "value": value, "error_message": error}

    if column == "year":
        return at_least("integer", 1990, t("Write a year, such as 2025.")) | {"criteria": "between", "maximum": 2200}
    if column == "date":
        return at_least("date", datetime.date(1990, 1, 1), t("Write a date."))
    if column.endswith("_km"):
        return at_least("decimal", 0, t("Write plain kilometres, zero or more."))
    return (
        at_least("integer", 0, t("Write a whole number, zero or more.")) if column in FIGURES else {"validate": "any"}
    )


def collection_template() -> bytes:
    tables = {
        "observations": ("entity", "entity_name", "year", *FIGURES),
        "accidents": ("entity", "id", "date", *CASUALTY_COLUMNS),
    }
    meanings = _meanings()
    guidance = [
        t("On the sheet “observations”, fill in one row for each year. Do not rename the sheets or the columns."),
        t("Write 0 where there was none, and leave a cell blank only where you do not know."),
        t("Give distances in plain kilometres, not in thousands or millions. Count significant accidents only."),
        t(
            "On the sheet “accidents”, list at least each year's worst accident for each category of person. There a "
            "blank means no casualties."
        ),
    ]
    with new_workbook(datetime.date(2026, 1, 1)) as (book, content):
        header, wrapped = book.add_format(HEADER), book.add_format({"text_wrap": True, "valign": "top"})
        notes = book.add_worksheet(t("Notes"))
        notes.hide_gridlines(2)
        notes.fit_to_pages(1, 0)
        notes.set_column(0, 0, 32)
        notes.set_column(1, 1, 80)
        notes.write(0, 0, t("Railway safety data: yearly return"), book.add_format(TITLE))
        for row, line in enumerate(guidance, 2):
            notes.merge_range(row, 0, row, 1, line, wrapped)
            notes.set_row(row, 32)
        notes.write_row(7, 0, [t("Column"), t("Meaning")], header)
        for row, pair in enumerate(meanings.items(), 8):
            notes.write_row(row, 0, pair)
        for title, columns in tables.items():
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 3)
            for index, column in enumerate(columns):
                shown = {"year": "0", "date": "yyyy-mm-dd"}.get(column, "General" if column in FIGURES else "@")
                sheet.set_column(index, index, max(len(column) + 3, 14), book.add_format({"num_format": shown}))
                sheet.write(0, index, column, header)
                hint = {"input_title": column, "input_message": meanings[column]}
                sheet.data_validation(1, index, ROWS, index, _validation(column) | hint)
    return content.getvalue()
