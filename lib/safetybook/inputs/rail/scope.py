"""`[[rail.entities]]`: when an entity began, and the categories that do not apply to it (R14)."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from ...rail.data import Entity
from ...rail.indicators import CATEGORIES, FIGURES
from ..reader import Table
from ..settings import YEARS, Section, suggest

_OPTIONAL = [category for category in CATEGORIES if category != "society"]


def _casualties(categories: Iterable[str]) -> list[str]:
    return [f"{harm}_{category}" for category in categories for harm in ("killed", "injured")]


def contradiction(entity: Entity, year: int, column: str, value: Fraction) -> str | None:
    """Why the entity cannot have this figure."""
    traffic = ("passenger_km", "passenger_train_km") if "passengers" in entity.not_applicable else ()
    if value and year < entity.began:
        return f"the cycle file says that '{entity.id}' began in {entity.began}. Correct this figure, or `began`."
    if value and column in (*_casualties(entity.not_applicable), *traffic):
        return f"the cycle file says that '{entity.id}' has no such category. Correct this, or `not_applicable`."
    return None


def _check(table: Table, entities: Mapping[str, Entity]) -> None:
    years = table.years("year") if "year" in table else [getattr(day, "year", None) for day in table.dates("date")]
    for column in filter(table.__contains__, FIGURES):
        for index, (name, year, value) in enumerate(
            zip(table.texts("entity"), years, table.numbers(column), strict=True)
        ):
            known = name in entities and isinstance(year, int) and isinstance(value, Fraction)
            if known and (why := contradiction(entities[name], year, column, value)):  # type: ignore[index,arg-type]
                table.problem(index, column, why)


def with_scope(section: Section, entities: Mapping[str, Entity], tables: Iterable[Table]) -> dict[str, Entity]:
    declared: dict[str, Entity] = {}
    for entry in section.sections("entities"):
        entry.allow("entity", "began", "not_applicable", "address")
        name, began = (entry.text("entity", True) or "").strip(), entry.whole("began", YEARS) or 0
        for category in set(categories := entry.texts("not_applicable")) - set(_OPTIONAL):
            entry.problem("not_applicable", f"'{category}' will not do. {suggest(category, _OPTIONAL)}")
        if name in declared:
            entry.problem("entity", f"'{name}' is listed twice. Keep one entry.")
        elif name in entities:
            # It had no such casualties, so their absence leaves no gap in the total.
            zeros = dict.fromkeys(_casualties(set(categories) & set(_OPTIONAL)), Fraction())
            figures = {
                year: dict(sorted(zeros.items())) | dict(x)
                for year, x in entities[name].figures.items()
                if year >= began
            }
            flags = {year: text for year, text in entities[name].flags.items() if year in figures}
            declared[name] = replace(
                entities[name], figures=figures, flags=flags, began=began, not_applicable=categories
            )
        elif name and entities:
            entry.problem("entity", f"'{name}' has no observations. Give it a row. {suggest(name, entities)}")
    for table in tables if declared else ():
        _check(table, declared)
    return {**entities, **declared}
