"""The workbooks that people fill in: the blank template, and a railway's prefilled return."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..exhibits.rail.terms import name
from ..exhibits.records import Value
from ..language import t
from ..message import span
from ..rail.law.data import Entity
from ..rail.law.indicators import ACCIDENT_TYPES, CASUALTY_COLUMNS, FIGURES, INDICATORS, PERSONS
from .book import DATE, UNDATED, Page, a_count, a_date, at_least, new_book
from .sheet import Column, plain_sheet

ROWS = 500
COLUMNS = {
    "observations": ("entity", "entity_name", "year", *FIGURES),
    "accidents": ("entity", "id", "date", *CASUALTY_COLUMNS),
    "reference_values": ("applies_from", "kind", "entity", "indicator", "value", "source"),
}
_SHOWN = {"year": "0", "applies_from": "0", "date": DATE, "value": "General"}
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
    if column == "kind":
        return {"validate": "list", "source": [words.get(x, x) for x in ("nrv", "cst", "european_average")]}
    if column == "indicator":
        return {"validate": "list", "source": list(INDICATORS)}
    if column == "value":
        return at_least("decimal", 0, _supplied_meanings()[column])
    if column in ("year", "applies_from"):
        return at_least("integer", 1990, t("Write a year, such as 2025.")) | {"criteria": "between", "maximum": 2200}
    if column == "date":
        return a_date()
    if column.endswith("_km"):
        return at_least("decimal", 0, t("Write plain kilometres, zero or more."))
    return a_count() if column in FIGURES else {"validate": "any"}


def _column(key: str, title: str) -> Column:
    width = 40 if key in ("entity_name", "source") else max(max(map(len, title.split())) + 3, 18)
    return Column(key, title, width, _SHOWN.get(key, "General" if key in FIGURES else "@"))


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
    with new_book(UNDATED) as book:
        notes = Page(book, t("Notes"), title, "", (42, 80))
        notes.paragraphs(guidance)
        notes.row += 1
        notes.table([t("Column"), t("Meaning")], ((word(column), text) for column, text in _meanings().items()))
        for table, rows in tables.items():
            meanings = _supplied_meanings() if table == "reference_values" else _meanings()
            columns = [_column(key, word(key)) for key in COLUMNS[table]]
            values = ([row.get(column.key) for column in columns] for row in rows)
            sheet = plain_sheet(book, word(table), columns, values, frozen=3)
            sheet.set_row(0, 48)
            for index, column in enumerate(columns):
                # Excel takes no title of more than 32 characters.
                hint = {"input_title": column.title * (len(column.title) <= 32), "input_message": meanings[column.key]}
                sheet.data_validation(1, index, len(rows) + ROWS, index, _validation(column.key, words) | hint)
    return book.content.getvalue()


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
