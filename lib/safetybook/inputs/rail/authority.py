"""The authority's own two tables: its remarks, and what it has received."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from ...language import t
from ...message import msg, span
from ...rail.law.data import Entity
from ...rail.notes import Receipt
from ..reader import Schema, Table
from ..settings import Section, suggest
from ..sources import Sources
from .words import HEADERS

_HEADERS = {
    **{column: HEADERS[column] for column in ("entity", "year")},
    "remark": ("remarks", "text", "observație", "observații", "comentariu"),
    "category": ("categoria", "categorie"),
    "received": ("kind", "document", "primit", "tip"),
    "date": ("data", "data primirii"),
    "reference": ("număr de înregistrare", "referința"),
}
REMARKS = Schema("remarks", ("entity", "year", "remark"), aliases=_HEADERS)
FOLLOW_UP = Schema("follow_up", ("entity", "year", "received", "date"), ("category", "reference"), aliases=_HEADERS)
_RECEIVED = {
    "report": ("raport",),
    "plan": ("safety enhancement plan", "plan de ameliorare a siguranței"),
    "no_plan": ("plan not needed", "fără plan"),
    "opinion": ("technical opinion", "aviz", "aviz tehnic"),
}
_CATEGORIES = {
    "passengers": ("călători",),
    "employees": ("angajați",),
    "level_crossing_users": ("utilizatori ai trecerilor la nivel",),
    "others": ("altele", "terți"),
    "unauthorised": ("unauthorised persons", "persoane neautorizate"),
    "society": ("societatea în ansamblu",),
}
_BLANK = {
    "follow_up": ("entity", "year", "category", "received", "date", "reference"),
    "remarks": REMARKS.columns,
}
_ROMANIAN = {
    "follow_up": ("Entitatea", "Anul", "Categoria", "Document", "Data primirii", "Număr de înregistrare"),
    "remarks": ("Entitatea", "Anul", "Observație"),
}


def blank_table(headers: Iterable[str], language: str) -> bytes:
    """Where the decimal mark is a comma, Excel splits a CSV file at semicolons."""
    return ((";" if language == "ro" else ",").join(headers) + "\n").encode("utf-8-sig")


def blank_own_tables(language: str) -> dict[str, bytes]:
    """By their keys in the cycle file."""
    return {key: blank_table(x, language) for key, x in (_ROMANIAN if language == "ro" else _BLANK).items()}


def _rows(table: Table, entities: Mapping[str, Entity]) -> Iterator[tuple[int, str, int]]:
    names = table.checked("entity", table.texts("entity"), required=True)
    for index, (name, year) in enumerate(zip(names, table.checked("year", table.years("year"), True), strict=True)):
        if name and name not in entities and entities:
            text = t("'{name}' has no observations. {cure}", name=name, cure=suggest(name, entities))
            table.problem(index, "entity", text)
        elif name and year and entities:
            yield index, name, year


def with_own_tables(
    section: Section, sources: Sources, entities: Mapping[str, Entity], latest: int
) -> dict[str, Entity]:
    found = dict(entities)
    for table in sources.tables(section, "remarks", REMARKS):
        texts, unprinted = table.checked("remark", table.texts("remark"), required=True), set()
        for index, name, year in _rows(table, entities):
            text = "\n".join(filter(None, [found[name].remarks.get(year), texts[index]]))
            found[name] = replace(found[name], remarks={**found[name].remarks, year: text})
            unprinted |= {year} - {latest}
        if unprinted:
            note = msg("its remarks for {years} are not printed in this year's report", years=span(sorted(unprinted)))
            table.layout.notes.append(note)
    for table in sources.tables(section, "follow_up", FOLLOW_UP):
        kinds = table.checked("received", table.codes("received", _RECEIVED), required=True)
        dates, references = table.checked("date", table.dates("date"), required=True), table.texts("reference")
        categories = table.checked("category", table.codes("category", _CATEGORIES))
        for index, name, year in _rows(table, entities):
            if (day := dates[index]) and day.year < year:
                why = t("this is before the assessment of {year}. Correct the date or the year.", year=year)
                table.problem(index, "date", why)
            elif day and (kind := kinds[index]):
                receipt = Receipt(year, categories[index], kind, day, references[index])
                found[name] = replace(found[name], receipts=(*found[name].receipts, receipt))
    return found
