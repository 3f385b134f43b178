"""The four railway tables, checked cell by cell and against each other."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from ...message import msg
from ...rail.data import Accident, Recorded, Supplied
from ...rail.indicators import ACCIDENT_COLUMNS, CASUALTY_COLUMNS, FIGURES, INDICATORS, PERSONS
from ..reader import Schema, Table
from ..reader.table import DASHES, MISSING
from ..settings import suggest
from .words import HEADERS, KINDS, OUTCOMES

OBSERVATIONS = Schema("observations", ("entity", "year"), ("entity_name", *FIGURES, "flags"), FIGURES, HEADERS)
ACCIDENTS = Schema("accidents", ("entity", "id", "date"), CASUALTY_COLUMNS, CASUALTY_COLUMNS, HEADERS)
REFERENCE_VALUES = Schema(
    "reference_values", ("applies_from", "kind", "indicator", "value", "source"), ("entity",), ("value",), HEADERS
)
HISTORY = Schema(
    "history", ("entity", "year", "indicator", "step2"), ("details_lacking", "nrv", "cst"), ("nrv", "cst"), HEADERS
)
INDICATOR_CODES = dict.fromkeys(INDICATORS, ())


def _figures(table: Table, columns: Iterable[str]) -> Iterator[dict[str, Fraction]]:
    read = {
        column: table.checked(column, table.numbers(column, whole=not column.endswith("_km")))
        for column in columns
        if column in table
    }
    for index in range(len(table)):
        yield {column: value for column, values in read.items() if (value := values[index]) is not None}


def _texts(table: Table, column: str) -> list[str | None]:
    return table.checked(column, table.texts(column), required=True)


def _years(table: Table, column: str) -> list[int | None]:
    return table.checked(column, table.years(column), required=True)


def _codes(table: Table, column: str, options: Mapping[str, Sequence[str]]) -> list[str | None]:
    return table.checked(column, table.codes(column, options), required=True)


class RailTables:
    """Collects the tables' contents by entity. The observations come first: the others refer to them."""

    def __init__(self, excluded: Iterable[str], observations_whole: bool) -> None:
        self.excluded, self.observations_whole = set(excluded), observations_whole
        self.names: dict[str, str] = {}
        self.figures: dict[str, dict[int, dict[str, Fraction]]] = {}
        self.flags: dict[str, dict[int, str]] = defaultdict(dict)
        self.dashes: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self.accidents: dict[str, list[Accident]] = defaultdict(list)
        self.supplied: dict[str | None, list[Supplied]] = defaultdict(list)
        self.history: dict[str, dict[tuple[int, str], Recorded]] = defaultdict(dict)
        self._seen: dict[Hashable, str] = {}

    def _is_new(self, table: Table, index: int, column: str, what: str) -> bool:
        if what in self._seen:
            table.problem(index, column, f"duplicate: {what} is also in {self._seen[what]}. Keep one row.")
            return False
        self._seen[what] = table.place(index)
        return True

    def _is_known(self, table: Table, index: int, entity: str) -> bool:
        if entity not in self.figures and entity not in self.excluded and self.observations_whole:
            table.problem(index, "entity", f"'{entity}' has no observations. {suggest(entity, self.figures)}")
        return entity in self.figures

    def add_observations(self, table: Table) -> None:
        rows = zip(_texts(table, "entity"), _years(table, "year"), _figures(table, FIGURES), strict=True)
        names, flags = table.texts("entity_name"), table.texts("flags")
        dashes = {column: set(table.rows_with(column, DASHES)) for column in CASUALTY_COLUMNS + ACCIDENT_COLUMNS}
        for index, (entity, year, figures) in enumerate(rows):
            if entity and year and self._is_new(table, index, "year", f"'{entity}' in {year}"):
                years = self.figures.setdefault(entity, {})
                # An entity that was renamed goes by its latest name.
                if (name := names[index]) and (entity not in self.names or year > max(years, default=0)):
                    self.names[entity] = name
                years[year] = figures
                self.dashes[entity] += [(year, column) for column, where in dashes.items() if index in where]
                if flag := flags[index]:
                    self.flags[entity][year] = flag

    def add_accidents(self, table: Table) -> None:
        dates = table.checked("date", table.dates("date"), required=True)
        casualties = _figures(table, CASUALTY_COLUMNS)
        unknown = {index for column in CASUALTY_COLUMNS for index in table.rows_with(column, MISSING - DASHES - {""})}
        if unknown:
            numbers = tuple(table.layout.rows[index] for index in sorted(unknown))
            table.layout.notes.append(
                msg("casualties marked as unknown count as none in the register (rows {rows})", rows=numbers)
            )
        rows = zip(_texts(table, "entity"), _texts(table, "id"), dates, casualties, strict=True)
        for index, (entity, name, date, counts) in enumerate(rows):
            if not (entity and name and date and self._is_known(table, index, entity)):
                continue
            if self._is_new(table, index, "id", f"accident '{name}' of '{entity}' in {date.year}"):
                accident = Accident(name, date, counts)
                self._check_size(table, index, entity, accident)
                self.accidents[entity].append(accident)

    def _check_size(self, table: Table, index: int, entity: str, accident: Accident) -> None:
        year = accident.date.year
        for harm in ("killed", "injured"):
            parts = sum(accident.count(harm, who) for who in PERSONS)
            if parts > accident.count(harm, "total"):
                text = f"the categories add up to {parts}, more than this total. Correct one of them."
                table.problem(index, f"{harm}_total", text)
            if excess := accident.excess(harm, self.figures[entity].get(year, {})):
                column, count, total = excess
                where = self._seen[f"'{entity}' in {year}"]
                text = f"accident '{accident.id}' has {count}, more than the {total} for all of {year} in {where}."
                table.problem(index, column, f"{text} Correct one of them.")

    def add_reference_values(self, table: Table) -> None:
        rows = zip(
            _years(table, "applies_from"),
            _codes(table, "kind", KINDS),
            table.texts("entity"),
            _codes(table, "indicator", INDICATOR_CODES),
            table.checked("value", table.numbers("value"), required=True),
            _texts(table, "source"),
            strict=True,
        )
        for index, (year, kind, entity, indicator, value, source) in enumerate(rows):
            if kind == "nrv" and not entity:
                table.problem(index, "entity", "an NRV belongs to one entity. Name it.")
            elif kind and kind != "nrv" and entity:
                table.problem(index, "entity", f"a {kind} holds for every entity. Leave this cell blank.")
            elif year and kind and indicator and value is not None and source:
                what = f"the {kind} for indicator {indicator} from {year}" + (f" of '{entity}'" if entity else "")
                known = entity is None or self._is_known(table, index, entity)
                if known and self._is_new(table, index, "applies_from", what):
                    self.supplied[entity].append(Supplied(kind, indicator, year, value, source))

    def add_history(self, table: Table) -> None:
        if len(table) and "nrv" not in table:
            table.layout.notes.append(msg("it has no column nrv, so a change from the issued NRVs cannot be seen"))
        rows = zip(
            _texts(table, "entity"),
            _years(table, "year"),
            _codes(table, "indicator", INDICATOR_CODES),
            _codes(table, "step2", OUTCOMES),
            table.checked("details_lacking", table.flags("details_lacking")),
            *(table.checked(column, table.numbers(column)) for column in ("nrv", "cst")),
            strict=True,
        )
        for index, (entity, year, indicator, step2, lacking, nrv, cst) in enumerate(rows):
            if not (entity and year and indicator and step2 and self._is_known(table, index, entity)):
                continue
            if self._is_new(table, index, "year", f"indicator {indicator} of '{entity}' in {year}"):
                self.history[entity][year, indicator] = Recorded(step2 == "passed", bool(lacking), nrv, cst)
