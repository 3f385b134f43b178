"""The four railway tables, checked cell by cell and against each other."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from ...language import t
from ...message import Message, msg
from ...rail.law.data import Accident, Recorded, Supplied
from ...rail.law.indicators import ACCIDENT_COLUMNS, CASUALTY_COLUMNS, FIGURES, INDICATORS, PERSONS
from ...rail.law.rules import ACTIONS, NOT_ASSESSED
from ...rail.notes import Finding, Place
from ...superseding import corrected
from ..reader import Schema, Table
from ..reader.table import DASHES, MISSING
from ..settings import suggest
from . import revising
from .words import HEADERS, KINDS, OTHER_TABLES, OUTCOMES, PHRASES, PRINTED_VALUE, STATUSES

OBSERVATIONS = Schema(
    "observations",
    ("entity", "year"),
    ("entity_name", *FIGURES, "flags"),
    FIGURES,
    HEADERS,
    revisable=True,
    phrases=PHRASES,
    yearly=True,
    foreign=OTHER_TABLES,
)
ACCIDENTS = Schema(
    "accidents", ("entity", "id", "date"), CASUALTY_COLUMNS, CASUALTY_COLUMNS, HEADERS, revisable=True, phrases=PHRASES
)
REFERENCE_VALUES = Schema(
    "reference_values",
    ("applies_from", "kind", "indicator", "value", "source"),
    ("entity", "status"),
    ("value",),
    HEADERS,
    printed={"value": PRINTED_VALUE},
    revisable=True,
    incidental=("status",),
    phrases=PHRASES,
)
HISTORY = Schema(
    "history",
    ("entity", "year", "indicator", "step2"),
    ("details_lacking", "nrv", "cst", "action"),
    ("nrv", "cst"),
    HEADERS,
    revisable=True,
    incidental=("action",),
    phrases=PHRASES,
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


def _known_codes(table: Table, column: str, options: Mapping[str, Sequence[str]]) -> list[str | None]:
    """A file may have its own column of this name, so other words are noted and not refused."""
    codes = table.codes(column, options)
    if rows := tuple(row for row, code in zip(table.layout.rows, codes, strict=True) if isinstance(code, Message)):
        table.layout.notes.append(
            msg(
                "{column} is none of {options} in rows {rows}, and was read as blank",
                column=table.header(column),
                options=tuple(options),
                rows=rows,
            )
        )
    return [code if isinstance(code, str) else None for code in codes]


@corrected
def is_issued(status: str | None) -> bool:
    return status == "issued"


class RailTables:
    """Collects the tables' contents by entity. The observations come first: the others refer to them."""

    def __init__(self, excluded: Iterable[str], observations_whole: bool) -> None:
        self.excluded, self.observations_whole = set(excluded), observations_whole
        self.names: dict[str, str] = {}
        self.figures: dict[str, dict[int, dict[str, Fraction]]] = {}
        self.places: dict[str, dict[tuple[int, str], Place]] = defaultdict(dict)
        self._files: dict[tuple[str, str], list[Path]] = defaultdict(list)
        self.flags: dict[str, dict[int, str]] = defaultdict(dict)
        self.dashes: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self.accidents: dict[str, list[Accident]] = defaultdict(list)
        self.supplied: dict[str | None, list[Supplied]] = defaultdict(list)
        self.history: dict[str, dict[tuple[int, str], Recorded]] = defaultdict(dict)
        self.issued: set[int] = set()
        self.on_record: set[str] = set()
        """The assessments that the history shows as issued, and the entities that it names."""
        self._seen: dict[tuple[Message, bool], Message] = {}
        self._rows: dict[tuple[str, int], tuple[Table, int]] = {}
        self._revisions: dict[str, list[Finding]] = defaultdict(list)
        self._returned: dict[str, set[int]] = defaultdict(set)
        self._held: dict[str, set[int]] = defaultdict(set)
        """The years that have figures in a table that revises, and in one that does not."""

    def revisions(self, entity: str) -> tuple[Finding, ...]:
        returned = self._returned.get(entity)
        absent = self._held[entity] - returned if returned is not None else set()
        return (*self._revisions[entity], *revising.years_left_out(entity, absent))

    def _place(self, table: Table, index: int, column: str, value: Fraction) -> Place:
        """Files go by their names, as in a run folder. The second of one name is "data.csv (2)"."""
        namesakes, origin = self._files[table.schema.name, table.file.name], table.origin(index, column)
        namesakes += [table.file.path] * (table.file.path not in namesakes)
        number = namesakes.index(table.file.path) + 1
        return Place(table.file.name + f" ({number})" * (number > 1), origin.sheet, int(origin.row), value)

    def _is_new(self, table: Table, index: int, column: str, what: Message) -> bool:
        key = what, table.form.revises
        if key in self._seen:
            text = t("duplicate: {what} is also in {place}. Keep one row.", what=what, place=self._seen[key])
            table.problem(index, column, text)
            return False
        self._seen[key] = table.place(index)
        return True

    def _is_known(self, table: Table, index: int, entity: str) -> bool:
        if entity not in self.figures and entity not in self.excluded and self.observations_whole:
            text = t("'{name}' has no observations. {cure}", name=entity, cure=suggest(entity, self.figures))
            table.problem(index, "entity", text)
        return entity in self.figures

    def add_observations(self, table: Table) -> None:
        rows = zip(_texts(table, "entity"), _years(table, "year"), _figures(table, FIGURES), strict=True)
        names, flags = table.texts("entity_name"), table.texts("flags")
        dashes = {column: set(table.rows_with(column, DASHES)) for column in CASUALTY_COLUMNS + ACCIDENT_COLUMNS}
        for index, (entity, year, figures) in enumerate(rows):
            what = msg("'{entity}' in {year}", entity=entity, year=year)
            if entity and year and self._is_new(table, index, "year", what):
                if not table.form.revises:
                    self._held[entity] |= {year} if figures else set()
                elif year in self._held[entity]:
                    self._returned[entity].add(year)
                    figures, found = revising.figures(entity, year, self.figures[entity][year], figures)
                    self._revisions[entity] += found
                else:
                    self._returned[entity].add(year)
                    if not figures:
                        table.layout.notes.append(msg("it has no figures for {year} yet", year=year))
                        continue
                years = self.figures.setdefault(entity, {})
                # An entity that was renamed goes by its latest name.
                if (name := names[index]) and (entity not in self.names or year >= max(years, default=0)):
                    self.names[entity] = name
                changed = {column: x for column, x in figures.items() if x != years.get(year, {}).get(column)}
                self.places[entity] |= {(year, x): self._place(table, index, x, value) for x, value in changed.items()}
                years[year], self._rows[entity, year] = figures, (table, index)
                self.dashes[entity] += [(year, column) for column, where in dashes.items() if index in where]
                if flag := flags[index]:
                    self.flags[entity][year] = flag

    def add_register(self, tables: Sequence[Table]) -> None:
        held, returned = (
            {
                (entity, x.id, x.date.year): (x, table, index)
                for table in tables
                if table.form.revises == revises
                for index, entity, x in self._accidents(table)
            }
            for revises in (False, True)
        )
        has_returns = any(table.form.revises for table in tables)
        for key, (accident, table, index) in (held | returned).items():
            entity, _, year = key
            self._check_size(table, index, entity, accident)
            self.accidents[entity].append(accident)
            old, new = (found[key][0] if key in found else None for found in (held, returned))
            if (old and new) or (year in self._held[entity] if new else has_returns and entity in self._returned):
                self._revisions[entity] += revising.accident(entity, old, new)

    def _accidents(self, table: Table) -> Iterator[tuple[int, str, Accident]]:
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
            what = msg("accident '{id}' of '{entity}' in {year}", id=name, entity=entity, year=date.year)
            if self._is_new(table, index, "id", what):
                yield index, entity, Accident(name, date, counts)

    def _check_size(self, table: Table, index: int, entity: str, accident: Accident) -> None:
        year = accident.date.year
        for harm in ("killed", "injured"):
            parts = sum(accident.count(harm, who) for who in PERSONS)
            if parts > accident.count(harm, "total"):
                text = t("the categories add up to {parts}, more than this total. Correct one of them.", parts=parts)
                table.problem(index, f"{harm}_total", text)
            if excess := accident.excess(harm, self.figures[entity].get(year, {})):
                column, count, total = excess
                observations, row = self._rows[entity, year]
                where = observations.place(row, column)
                why = t(
                    "accident '{id}' has {count}, more than the {total} for all of {year} in {where}. Correct "
                    "one of them.",
                    id=accident.id,
                    count=count,
                    total=total,
                    year=year,
                    where=where,
                )
                table.problem(index, column, why)

    def add_reference_values(self, table: Table) -> None:
        rows = zip(
            _years(table, "applies_from"),
            _codes(table, "kind", KINDS),
            table.texts("entity"),
            _codes(table, "indicator", INDICATOR_CODES),
            table.checked("value", table.numbers("value"), required=True),
            _texts(table, "source"),
            map(is_issued, _known_codes(table, "status", STATUSES)),
            strict=True,
        )
        for index, (year, kind, entity, indicator, value, source, issued) in enumerate(rows):
            if kind == "nrv" and not entity:
                table.problem(index, "entity", t("an NRV belongs to one entity. Name it."))
            elif kind and kind != "nrv" and entity:
                table.problem(index, "entity", t("a {kind} holds for every entity. Leave this cell blank.", kind=kind))
            elif issued and kind == "european_average":
                table.problem(index, "status", t("only an NRV or a CST is carried as issued. Leave this cell blank."))
            elif year and kind and indicator and value is not None and source:
                given = Supplied(
                    kind, indicator, year, value, source, issued, self._place(table, index, "value", value)
                )
                if entity is None or self._is_known(table, index, entity):
                    self._supply(table, index, entity, given)

    def _supply(self, table: Table, index: int, entity: str | None, new: Supplied) -> None:
        """Of two rows that agree to 14 digits the higher stays, since it may have been rounded up to keep a tie."""
        values = self.supplied[entity]
        if table.form.revises:
            values[:] = [*(old for old in values if replace(old, value=new.value, source=new.source) != new), new]
            return
        for place, old in enumerate(values):
            alike = abs(old.value - new.value) <= new.value / 10**13
            if alike and replace(old, value=new.value, source=new.source) == new:
                values[place] = replace(old, value=max(old.value, new.value))
                return
        kind = msg("issued {kind}", kind=new.kind) if new.issued else new.kind
        what = msg("the {kind} for indicator {code} from {year}", kind=kind, code=new.indicator, year=new.applies_from)
        what = msg("{value} of '{entity}'", value=what, entity=entity) if entity else what
        if self._is_new(table, index, "applies_from", what):
            values.append(new)

    def forget(self, years: Container[object]) -> None:
        """A corrected assessment replaces the whole record of its year."""
        for own in self.history.values():
            for key in [key for key in own if key[0] in years]:
                del own[key]

    def add_history(self, table: Table) -> None:
        if table.form.revises:
            self.forget(set(table.years("year")))
            self._seen = {key: place for key, place in self._seen.items() if not key[1]}
        if len(table) and "nrv" not in table:
            table.layout.notes.append(msg("it has no column nrv, so a change from the issued NRVs cannot be seen"))
        rows = zip(
            _texts(table, "entity"),
            _years(table, "year"),
            _codes(table, "indicator", INDICATOR_CODES),
            _codes(table, "step2", {**OUTCOMES, NOT_ASSESSED: ("neevaluat",)}),
            table.checked("details_lacking", table.flags("details_lacking")),
            *(table.checked(column, table.numbers(column)) for column in ("nrv", "cst")),
            _known_codes(table, "action", dict.fromkeys(ACTIONS, ())),
            strict=True,
        )
        for index, (entity, year, indicator, step2, lacking, nrv, cst, action) in enumerate(rows):
            if not (entity and year and indicator and step2):
                continue
            self.on_record.add(entity)
            self.issued |= {year} if action or step2 == NOT_ASSESSED else set()
            if step2 == NOT_ASSESSED or not (self._is_known(table, index, entity) or entity in self.excluded):
                continue
            what = msg("indicator {code} of '{entity}' in {year}", code=indicator, entity=entity, year=year)
            if self._is_new(table, index, "year", what):
                self.history[entity][year, indicator] = Recorded(step2 == "passed", bool(lacking), nrv, cst, action)
