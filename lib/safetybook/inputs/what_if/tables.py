"""A cycle's tables as plain rows, and the cycle with one of them replaced, after the checks that a file gets."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from ...errors import InputError, Problem, refuse
from ...language import t
from ...rail.law.data import Entity, Figures, Network, reported
from ...rail.law.indicators import CASUALTY_COLUMNS, FIGURES
from ..aviation.section import under_settings, with_given
from ..extracts import FAULT, ROW, fault_of, plain_column
from ..loading import Inputs
from ..rail.scope import check_scope, within_its_years
from ..rail.section import total_rows
from ..rail.tables import ACCIDENTS, OBSERVATIONS, RailTables
from ..reader import Form, Table, read_table
from ..reader.form import Cell, GivenTable
from ..reader.layout import text_of
from ..settings import Section

Row = Mapping[str, object]
OBSERVATION_COLUMNS = ("entity", "entity_name", "year", *FIGURES)
ACCIDENT_COLUMNS = ("entity", "id", "date", *CASUALTY_COLUMNS)
DATES = ("date", "approved_on")


def observation_rows(network: Network) -> Iterator[Row]:
    for name, entity in network.entities.items():
        for year, figures in entity.figures.items():
            yield {"entity": name, "entity_name": entity.name, "year": year} | {
                x: reported(figures, x) for x in FIGURES
            }


def accident_rows(network: Network) -> Iterator[Row]:
    for name, entity in network.entities.items():
        yield from ({"entity": name, "id": x.id, "date": x.date, **x.casualties} for x in entity.accidents)


def occurrence_tables(cycle: Inputs) -> list[Table]:
    cycle.register()
    return [*cycle.sources.given.values()] or [table for _, table in cycle.sources.read["aviation", "occurrences"]]


def occurrence_columns(cycle: Inputs) -> list[str]:
    return [
        *dict.fromkeys(x for table in occurrence_tables(cycle) for x in table.layout.columns if x not in (ROW, FAULT))
    ]


def occurrence_rows(cycle: Inputs) -> Iterator[dict[str, str]]:
    """Every year's filled cells, under the kit's column names. Readable numbers and dates are in one plain form."""
    for table in occurrence_tables(cycle):
        table = replace(table, problems=[])
        columns = {x: plain_column(table, x, x in DATES) for x in table.layout.columns if x not in (ROW, FAULT)}
        for index, cells in enumerate(zip(*columns.values(), strict=True)):
            row = {**dict(zip(columns, cells, strict=True)), FAULT: fault_of(table, index)}
            yield {column: text for column, text in row.items() if text}


def _given(name: str, columns: tuple[str, ...], rows: Iterable[Row]) -> GivenTable:
    def cell(value: object) -> Cell:
        return "" if value is None else float(value) if isinstance(value, Fraction) else str(value)

    body = [[cell(row.get(column)) for column in columns] for row in rows]
    return GivenTable(Path(t("the cycle's {name}", name=name)), b"", columns, body, range(len(body)))


def _read(cycle: Inputs, observations: GivenTable, accidents: GivenTable | None) -> tuple[RailTables, list[Table]]:
    """Both tables, since each is checked against the other."""
    network, problems = cycle.network(), list[Problem]()
    read, tables = RailTables(network.excluded, True), [read_table(observations, OBSERVATIONS, Form(), problems)]
    read.add_observations(tables[0])
    read.figures |= {name: {} for name, x in network.entities.items() if not x.figures and name not in read.figures}
    kept = (row for row in accident_rows(network) if row["entity"] in read.figures)
    tables.append(read_table(accidents or _given("accidents", ACCIDENT_COLUMNS, kept), ACCIDENTS, Form(), problems))
    read.add_register(tables[1:])
    for table in tables:
        check_scope(table, network.entities)
    if problems:
        raise InputError(problems)
    return read, tables


def _exact(old: Figures, new: Figures) -> Figures:
    """A figure that comes back as it went out is what it was: as exact, and a sum of its parts if it was one."""
    same = {
        x
        for x, value in new.items()
        if ((was := reported(old, x)) and value == Fraction(text_of(float(was)))) or was == value
    }
    return {x: old[x] if x in same else value for x, value in new.items() if x in old or x not in same}


def _with_figures(old: Entity, read: RailTables) -> Entity:
    figures = {year: _exact(old.figures.get(year, {}), new) for year, new in sorted(read.figures[old.id].items())}
    dashes = (
        (year, x) for year, x in (*old.dashes, *read.dashes[old.id]) if year in figures and x not in figures[year]
    )
    new = replace(
        old,
        name=read.names.get(old.id, old.name),
        figures=figures,
        flags={**old.flags, **read.flags[old.id]},
        dashes=tuple(dict.fromkeys(dashes)),
    )
    return within_its_years(new)


def _with_entities(cycle: Inputs, entities: Mapping[str, Entity], table: Table) -> Inputs:
    sources = replace(cycle.sources, remarks=[*cycle.sources.remarks, (table.file.name, table.layout.notes)])
    return replace(cycle, rail=replace(cycle.network(), entities=entities), sources=sources)


def with_observations(cycle: Inputs, given: GivenTable) -> Inputs:
    """An entity that has no row any more is left out, with all that is its own."""
    network, (read, (table, _)) = cycle.network(), _read(cycle, given, None)
    names = (name for name in dict.fromkeys((*network.entities, *read.figures)) if name in read.figures)
    entities = {
        name: _with_figures(network.entities.get(name) or Entity(name, name, {}), read)
        for name in names
        if name not in network.excluded
    }
    for name in total_rows(entities, {}):
        raise refuse(given.name, t("'{name}' is the sum of the other entities. Drop its rows.", name=name))
    for each in entities.values():
        if each.successor and each.successor not in entities:
            text = t(
                "'{successor}' took over from '{id}'. Keep both, or drop both.", successor=each.successor, id=each.id
            )
            raise refuse(given.name, text)
    if not entities:
        raise refuse(given.name, t("there is no entity to assess. Keep some rows."))
    return _with_entities(cycle, entities, table)


def with_accidents(cycle: Inputs, given: GivenTable) -> Inputs:
    network = cycle.network()
    read, (_, table) = _read(cycle, _given("observations", OBSERVATION_COLUMNS, observation_rows(network)), given)
    entities = {name: replace(x, accidents=tuple(read.accidents[name])) for name, x in network.entities.items()}
    return _with_entities(cycle, entities, table)


def with_occurrences(cycle: Inputs, given: GivenTable) -> Inputs:
    """Any tables of aircraft and categories stay, and are joined to it."""
    old, problems = cycle.register(), list[Problem]()
    section = Section.parse(cycle.file, problems).section("aviation")
    sources = with_given(cycle.sources, section, given, Form())
    register = under_settings(old, section, sources, old.settings)
    if problems:
        raise InputError(problems)
    changed = replace(cycle, aviation=register, sources=sources)
    # Unchanged, its findings go on naming the file and its rows.
    return cycle if list(occurrence_rows(changed)) == list(occurrence_rows(cycle)) else changed
