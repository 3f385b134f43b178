"""`[[rail.entities]]`: when an entity began and ended, who took it over, and what does not apply to it (R14, R15)."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from ...language import t
from ...rail.checks.late import has_reported
from ...rail.law.data import Entity
from ...rail.law.indicators import CATEGORIES, FIGURES
from ..reader import Table
from ..settings import YEARS, Section, suggest

_OPTIONAL = {category: codes for category, codes in CATEGORIES.items() if category != "society"}
_WORDS = [*_OPTIONAL, *(code for codes in _OPTIONAL.values() for code in codes)]


def _casualties(categories: Iterable[str]) -> list[str]:
    return [f"{harm}_{category}" for category in categories if category in _OPTIONAL for harm in ("killed", "injured")]


def contradiction(entity: Entity, year: int, column: str, value: Fraction) -> str | None:
    """Why the entity cannot have this figure."""
    traffic = ("passenger_km", "passenger_train_km") if "passengers" in entity.not_applicable else ()
    if value and year < entity.began:
        return t(
            "the cycle file says that '{id}' began in {began}. Correct this figure, or `began`.",
            id=entity.id,
            began=entity.began,
        )
    if value and not entity.existed(year):
        return t(
            "the cycle file says that '{id}' ended in {ended}. Correct this figure, or `ended`.",
            id=entity.id,
            ended=entity.ended,
        )
    if value and column in (*_casualties(entity.not_applicable), *traffic):
        return t(
            "the cycle file says that '{id}' has no such category. Correct this, or `not_applicable`.", id=entity.id
        )
    return None


def check_scope(table: Table, entities: Mapping[str, Entity]) -> None:
    years = table.years("year") if "year" in table else [getattr(day, "year", None) for day in table.dates("date")]
    for column in filter(table.__contains__, FIGURES):
        for index, (name, year, value) in enumerate(
            zip(table.texts("entity"), years, table.numbers(column), strict=True)
        ):
            known = name in entities and isinstance(year, int) and isinstance(value, Fraction)
            if known and (why := contradiction(entities[name], year, column, value)):  # type: ignore[index,arg-type]
                table.problem(index, column, why)


def newcomers(section: Section) -> list[str]:
    """The new entities, which may have no figures yet. Without its `name`, such an entry is taken for a slip."""
    entries = (each for each in section.sections("entities") if each.values.keys() >= {"began", "name"})
    return [code.strip() for each in entries if (code := each.text("entity"))]


def _not_applicable(entry: Section) -> tuple[str, ...]:
    """A category whose every indicator is named does not apply either."""
    words = entry.texts("not_applicable")
    for word in (word for word in words if word not in _WORDS):
        entry.problem("not_applicable", t("'{word}' will not do. {cure}", word=word, cure=suggest(word, _WORDS)))
    return (*words, *(name for name, codes in _OPTIONAL.items() if name not in words and set(codes) <= set(words)))


def _declared(entry: Section, entity: Entity) -> Entity:
    began, ended = entry.whole("began", YEARS) or 0, entry.whole("ended", YEARS)
    successor = (entry.text("successor") or "").strip() or None
    if ended and ended < began:
        entry.problem("ended", t("this is before the entity began, in {began}. Correct one of the two.", began=began))
    if successor and "ended" not in entry.values:
        entry.problem("successor", t("add `ended`, the last year for which this entity has figures of its own."))
    name = entry.text("name") or entity.name
    return replace(
        entity, name=name, began=began, ended=ended, successor=successor, not_applicable=_not_applicable(entry)
    )


def _succeeded(entry: Section, entity: Entity, entities: dict[str, Entity], excluded: Iterable[str]) -> None:
    """Checks an entity's successor. One that has no figures of its own until then begins in the next year."""
    name, ended = entity.successor or "", entity.ended or 0
    heir = entities.get(name)
    if heir is None:
        text = t(
            "'{name}' has no observations. If it is new, give it an entry with its name and began = {year}. {cure}",
            name=name,
            year=ended + 1,
            cure=suggest(name, entities),
        )
        entry.problem("successor", text)
    elif name in excluded:
        entry.problem("successor", t("'{name}' is out of scope. Remove `successor`, and keep `ended`.", name=name))
    elif not heir.existed(ended + 1):
        text = t(
            "'{name}' must exist in {year} to take over from '{id}'. Correct `ended`, or the successor's own years.",
            name=name,
            year=ended + 1,
            id=entity.id,
        )
        entry.problem("successor", text)
    else:
        if not heir.began and not any(has_reported(heir, year) for year in heir.figures if year <= ended):
            entities[name] = replace(heir, began=ended + 1)
        return
    entities[entity.id] = replace(entities[entity.id], successor=None)


def within_its_years(entity: Entity) -> Entity:
    # It had no such casualties, so their absence leaves no gap in the total.
    zeros = dict.fromkeys(sorted(_casualties(entity.not_applicable)), Fraction())
    figures = {year: zeros | dict(own) for year, own in entity.figures.items() if entity.existed(year)}
    return replace(entity, figures=figures, flags={year: x for year, x in entity.flags.items() if year in figures})


def with_scope(
    section: Section, entities: Mapping[str, Entity], tables: Iterable[Table], excluded: Iterable[str]
) -> dict[str, Entity]:
    found, entries = dict(entities), dict[str, Section]()
    for entry in section.sections("entities"):
        entry.allow("entity", "name", "began", "ended", "successor", "not_applicable", "address")
        name = (entry.text("entity", True) or "").strip()
        declared = _declared(entry, entities.get(name) or Entity(name, name, {}))
        if name in entries:
            entry.problem("entity", t("'{name}' is listed twice. Keep one entry.", name=name))
        elif name in entities:
            found[name], entries[name] = declared, entry
        elif name and entities:
            text = t(
                "'{name}' has no observations. If it is new, give `name` and `began`. {cure}",
                name=name,
                cure=suggest(name, entities),
            )
            entry.problem("entity", text)
    for name in sorted(
        (x for x in entries if found[x].successor and found[x].ended), key=lambda x: found[x].ended or 0
    ):
        _succeeded(entries[name], found[name], found, excluded)
    changed = {name: each for name, each in found.items() if each is not entities[name]}
    for table in tables if changed else ():
        check_scope(table, changed)
    return found | {name: within_its_years(each) for name, each in changed.items()}
