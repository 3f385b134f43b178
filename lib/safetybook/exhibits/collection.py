"""The workbooks that people fill in: the blank template, and a railway's prefilled return."""

import datetime
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ..language import t
from ..message import span
from ..rail.data import Entity
from ..rail.indicators import ACCIDENT_TYPES, CASUALTY_COLUMNS, FIGURES, INDICATORS, PERSONS
from .rail.terms import name
from .records import Value
from .spreadsheet import HEADER, TITLE, new_workbook

ROWS = 500
COLUMNS = {
    "observations": ("entity", "entity_name", "year", *FIGURES),
    "accidents": ("entity", "id", "date", *CASUALTY_COLUMNS),
    "reference_values": ("applies_from", "kind", "entity", "indicator", "value", "source"),
}
_SHOWN = {"year": "0", "applies_from": "0", "date": "yyyy-mm-dd", "value": "General"}
Rows = Sequence[Mapping[str, Value]]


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


def _supplied_meanings() -> dict[str, str]:
    return {
        "applies_from": t("The first assessment year in which the value holds."),
        "kind": t("An NRV, a CST, or the average that caps the CST."),
        "entity": t("For an NRV, the railway's code. Otherwise leave it blank."),
        "indicator": t("The indicator's number."),
        "value": t("As the report prints it: for 25.3 × 10⁻⁹ FWSI per unit of base, write 25.3."),
        "source": t("The act or decision that set the value."),
    }


def _validation(column: str, words: Mapping[str, str]) -> dict[str, Any]:
    def at_least(kind: str, value: object, error: str) -> dict[str, Any]:
        return {"validate": kind, "criteria": ">=", "value": value, "error_message": error}

    if column == "kind":
        return {"validate": "list", "source": [words.get(x, x) for x in ("nrv", "cst", "european_average")]}
    if column == "indicator":
        return {"validate": "list", "source": list(INDICATORS)}
    if column == "value":
        return at_least("decimal", 0, _supplied_meanings()[column])
    if column in ("year", "applies_from"):
        return at_least("integer", 1990, t("Write a year, such as 2025.")) | {"criteria": "between", "maximum": 2200}
    if column == "date":
        return at_least("date", datetime.date(1990, 1, 1), t("Write a date."))
    if column.endswith("_km"):
        return at_least("decimal", 0, t("Write plain kilometres, zero or more."))
    return (
        at_least("integer", 0, t("Write a whole number, zero or more.")) if column in FIGURES else {"validate": "any"}
    )


def _workbook(words: Mapping[str, str], title: str, more: str, tables: Mapping[str, Rows]) -> bytes:
    def word(code: str) -> str:
        return words.get(code, code)

    guidance = [
        t(
            "On the sheet “{sheet}”, fill in one row for each year. Do not rename the sheets or the columns.",
            sheet=word("observations"),
        ),
        t("Write 0 where there was none, and leave a cell blank only where you do not know."),
        t("Give distances in plain kilometres, not in thousands or millions. Count significant accidents only."),
        t(
            "On the sheet “{sheet}”, list at least each year's worst accident for each category of person. There a "
            "blank means no casualties.",
            sheet=word("accidents"),
        ),
        more,
    ]
    with new_workbook(datetime.date(2026, 1, 1)) as (book, content):
        header, wrapped = book.add_format(HEADER), book.add_format({"text_wrap": True, "valign": "top"})
        notes = book.add_worksheet(t("Notes"))
        notes.hide_gridlines(2)
        notes.fit_to_pages(1, 0)
        notes.set_column(0, 0, 42)
        notes.set_column(1, 1, 80)
        notes.write_string(0, 0, title, book.add_format(TITLE))
        for row, line in enumerate(guidance, 2):
            notes.merge_range(row, 0, row, 1, line, wrapped)
            notes.set_row(row, 32)
        notes.write_row(8, 0, [t("Column"), t("Meaning")], header)
        for row, (column, meaning) in enumerate(_meanings().items(), 9):
            notes.write_row(row, 0, (word(column), meaning))
        for table, rows in tables.items():
            sheet = book.add_worksheet(word(table))
            meanings = _supplied_meanings() if table == "reference_values" else _meanings()
            sheet.freeze_panes(1, 3)
            sheet.set_row(0, 48)
            for index, column in enumerate(COLUMNS[table]):
                shown = book.add_format({"num_format": _SHOWN.get(column, "General" if column in FIGURES else "@")})
                longest = max(map(len, word(column).split()))
                width = 40 if column in ("entity_name", "source") else max(longest + 3, 18)
                sheet.set_column(index, index, width, shown)
                sheet.write(0, index, word(column), header)
                # Excel takes no title of more than 32 characters.
                hint = {"input_title": word(column) * (len(word(column)) <= 32), "input_message": meanings[column]}
                sheet.data_validation(1, index, len(rows) + ROWS, index, _validation(column, words) | hint)
                for row, cells in enumerate(rows, 1):
                    if (value := cells.get(column)) is not None:
                        write = sheet.write_string if isinstance(value, str) else sheet.write
                        write(row, index, float(value) if isinstance(value, Fraction) else value, shown)
    return content.getvalue()


def collection_template(words: Mapping[str, str]) -> bytes:
    """`words` has the names of the sheets, columns and kinds that do not go by their codes."""
    more = t(
        "The sheet “{sheet}” is for the authority alone: the values that it has adopted or set.",
        sheet=words.get("reference_values", "reference_values"),
    )
    return _workbook(words, t("Railway safety data: yearly return"), more, dict.fromkeys(COLUMNS, ()))


def prefilled_return(words: Mapping[str, str], entity: Entity, years: Sequence[int]) -> bytes:
    """One railway's own figures and accidents, and a row for each year that is asked for."""
    own: dict[str, Value] = {"entity": entity.id, "entity_name": entity.name}
    tables: dict[str, Rows] = {
        "observations": [{**own, "year": x, **entity.figures.get(x, {})} for x in sorted({*entity.figures, *years})],
        "accidents": [{**own, "id": x.id, "date": x.date, **x.casualties} for x in entity.accidents],
    }
    more = t(
        "Add the figures and accidents of {year}. Check the earlier ones, and type over any that is wrong: the change "
        "is reported as a revision. Do not delete rows.",
        year=span(years),
    )
    return _workbook(words, t("{entity}: return for {year}", entity=entity.name, year=span(years)), more, tables)
