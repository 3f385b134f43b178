"""How a what-if differs from the cycle that it was made from."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from typing import Any, NamedTuple

from ...language import t
from ...message import Message, msg
from ...rail.law.data import Entity, Network, Supplied
from ...rail.law.indicators import FIGURES, INDICATORS
from ...rail.law.rules import Rules
from ...rail.splitting import indicators_without_data, years_assessed, years_used
from ...rail.words import key_named
from ..loading import Inputs
from ..rail.rules import COUNTS, FRACTIONS, MOVABLE_YEARS
from .tables import occurrence_rows, occurrence_tables

NONE, PRESENT = msg("none"), msg("present")
_USED = {"train_km"}.union(
    *((f"killed_{x.persons}", f"injured_{x.persons}", *x.base, x.accidents) for x in INDICATORS.values())
)


class Change(NamedTuple):
    what: Message
    before: object
    after: object
    of_data: bool = False
    """It is a figure or a record, for which the cycle's sources no longer answer."""
    idle: str = ""
    """Why it can affect no verdict."""


def _differing(old: Mapping[Any, Any], new: Mapping[Any, Any]) -> Iterator[tuple[Any, Any, Any]]:
    return ((key, old.get(key), new.get(key)) for key in {**old, **new} if old.get(key) != new.get(key))


def _change(what: Message, old: object, new: object, of_data: bool = False, idle: str = "") -> Change:
    return Change(what, NONE if old is None else old, NONE if new is None else new, of_data, idle)


def _record(what: Message, old: Mapping[str, Any] | None, new: Mapping[str, Any] | None, idle: str) -> Iterator[Change]:
    if old is None or new is None:
        yield _change(what, None if old is None else PRESENT, None if new is None else PRESENT, True, idle)
    for column, was, value in _differing(old or {}, new) if new else ():
        unused = t("no indicator uses {column}", column=column) if column in FIGURES and column not in _USED else ""
        yield _change(msg("{what}, {column}", what=what, column=key_named(column)), was, value, True, idle or unused)


def _windows(rules: Rules, years: Iterable[int]) -> list[tuple[range, range]]:
    assessed = (each for year in years for each in years_assessed(rules, year))
    return [(rules.reference_set(year).years, rules.mwa_years(year)) for year in assessed]


def _rules(old: Network, new: Network) -> Iterator[Change]:
    def values(rules: Rules) -> dict[str, object]:
        constants = {key: getattr(rules, key) for key in (*FRACTIONS, *COUNTS)}
        return constants | {each.name: getattr(rules.readings, each.name) for each in fields(rules.readings)}

    for key, was, value in _differing(values(old.rules), values(new.rules)):
        idle = ""
        if key in MOVABLE_YEARS and _windows(old.rules, old.years) == _windows(new.rules, new.years):
            idle = t("it moves the years of none of the cycle's assessments")
        elif key == "worst_accident_by" and not any(each.accidents for each in new.entities.values()):
            idle = t("the cycle lists no accidents")
        yield _change(msg("{text}", text=key_named(key)), was, value, idle=idle)


def _nrvs(entity: Entity) -> dict[str, Supplied]:
    return {x.indicator: x for x in sorted(entity.supplied, key=lambda x: x.applies_from)}


def _entity(old: Entity, new: Entity, network: Network) -> Iterator[Change]:
    used = years_used(network.rules, *network.years)

    def idle(*years: int) -> str:
        return "" if used.intersection(years) else t("no assessment of this cycle uses {year}", year=years[0])

    if old.name != new.name:
        yield _change(msg("{what}, {column}", what=new.id, column=key_named("entity_name")), old.name, new.name, True)
    for year, was, figures in _differing(old.figures, new.figures):
        yield from _record(msg("{what}, {column}", what=new.id, column=year), was, figures, idle(year))
    for year, was, flag in _differing(old.flags, new.flags):
        yield from _record(
            msg("{what}, {column}", what=new.id, column=year), {"flags": was}, {"flags": flag}, idle(year)
        )
    listed = ({(x.id, x.date.year): {"date": x.date, **x.casualties} for x in each.accidents} for each in (old, new))
    for (name, year), was, accident in _differing(*listed):
        yield from _record(msg("{entity}, accident {id}", entity=new.id, id=name), was, accident, idle(year))
    for code, was, nrv in _differing(_nrvs(old), _nrvs(new)):
        what = msg("{entity}, supplied NRV of indicator {indicator}", entity=new.id, indicator=code)
        lacking = t("no entity has data for {code}", code=code) if code in indicators_without_data(network) else ""
        yield _change(what, was and was.value, nrv and nrv.value, True, lacking)


def _railways(old: Network, new: Network) -> Iterator[Change]:
    yield from _rules(old, new)
    for name, was, entity in _differing(old.entities, new.entities):
        if not (was and entity):
            yield _change(msg("{text}", text=name), was and PRESENT, entity and PRESENT, True)
        if entity:
            yield from _entity(was or Entity(name, entity.name, {}), entity, new)


def _settings(cycle: Inputs) -> dict[str, object]:
    def flat(values: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, object]]:
        for key, value in values.items():
            inner = getattr(value, "__dict__", value)
            yield from flat(inner, f"{above}{key}.") if isinstance(inner, Mapping) else [(above + key, value)]

    return dict(flat(vars(cycle.register().settings)))


def _occurrences(cycle: Inputs) -> dict[tuple[str, int], dict[str, str]]:
    """By id, and by its place among the rows of that id."""
    seen, rows = Counter[str](), {}
    for row in occurrence_rows(cycle):
        seen[name := row.get("id", "")] += 1
        rows[name, seen[name]] = row
    return rows


def _aviation(old: Inputs, new: Inputs) -> Iterator[Change]:
    for key, was, value in _differing(_settings(old), _settings(new)):
        yield _change(msg("{text}", text=key_named(key)), was, value)
    if occurrence_tables(old)[0] is not occurrence_tables(new)[0]:
        counted = {each.id for cycle in (old, new) for each in cycle.register().occurrences}
        for (name, _), was, row in _differing(_occurrences(old), _occurrences(new)):
            idle = "" if name in counted or not name else t("it is not of the cycle's years")
            yield from _record(msg("occurrence {id}", id=name), was, row, idle)


def changes(old: Inputs, new: Inputs) -> list[Change]:
    rail = _railways(old.network(), new.network()) if old.rail is not new.rail else ()
    return [*rail, *(_aviation(old, new) if old.aviation is not new.aviation else ())]


def what_if_changes(cycle: Inputs) -> list[Change]:
    return changes(cycle.original, cycle) if cycle.original else []
