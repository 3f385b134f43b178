"""A user's table, with its columns identified and its cells read by type."""

import datetime
import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import compress
from typing import Any, TypeVar

from ...errors import InputError, Problem
from ...language import say, t
from ...message import Message, msg
from ...names import fold
from ..files import InputFile
from ..settings import YEARS
from . import dates, numbers
from .form import DROP, Cell, Form, Schema
from .layout import Layout, Names, Origin, SheetRow, spellings, text_of, with_sheet
from .locating import find_table
from .settling import settle, struck_rows
from .spreadsheets import NOT_CALCULATED, PLACEHOLDER

T = TypeVar("T")
MOST_CELLS = 20
DASHES = frozenset("-–—")
MISSING = frozenset(("", ":", "n/a", "n.a.", "na", "#n/a", "nan", "null", "..", "...", "…", *DASHES))
PRINTED, LEAST_PRINTED = Fraction(1, 10**9), Fraction(1, 10**5)
"""The unit of a rate in the report, and the size below which a number must be the plain rate instead."""
_ROUNDED_BY_EXCEL = re.compile(r"\d([.,]\d{1,5})?E\+\d\d")
_TRUTHS = {"true": ("yes", "y", "1", "da", "adevărat", "истина"), "false": ("no", "n", "0", "nu", "fals", "ложь")}
_UNCALCULATED = msg(
    "'{cell}': this formula was never calculated. Open the file, recalculate it (Ctrl+Alt+F9 in Excel, "
    "Ctrl+Shift+F9 in LibreOffice) and save it.",
    cell=NOT_CALCULATED,
)
_ADVICE = {
    "decimal": msg('decimal = "." or decimal = ","'),
    "dates": msg('dates = "day-first" or dates = "month-first"'),
}


@dataclass(frozen=True)
class _Convention:
    """The way of writing that a whole file follows, if its cells show one."""

    choice: str | None
    witness: str = ""
    disputed: bool = False


@dataclass
class Table:
    """The typed readers give None for a blank cell, and a Message for one that cannot be read."""

    file: InputFile
    sheet: str | None
    schema: Schema
    form: Form
    layout: Layout
    problems: list[Problem]
    from_1904: bool = False
    shown_as: str | None = None
    """The name of the file that this one is an extract of."""
    refused: set[tuple[int, str]] = field(default_factory=set)
    """The cells, by row index and column, whose fault is known before they are parsed."""

    def __len__(self) -> int:
        return len(self.layout.rows)

    def __contains__(self, column: str) -> bool:
        return column in self.layout.columns

    def header(self, column: str) -> str:
        return self.layout.headers.get(column, column)

    def problem(self, index: int, column: str | None, text: str) -> None:
        self.problems.append(self.origin(index, column).problem(self.file.path, text))

    def origin(self, index: int, column: str | None) -> Origin:
        if not self.layout.origins:
            return Origin(self.sheet, self.layout.rows[index], self.header(column) if column else None)
        return self.layout.places.get(column or "", self.layout.origins)[index]

    def place(self, index: int, column: str | None = None) -> Message:
        if self.layout.origins:
            origin = self.origin(index, column)
            return msg("{file}, {cell}", file=with_sheet(self.file.name, origin.sheet), cell=origin.cell)
        return msg("{file}, row {row}", file=self.file.name, row=self.layout.rows[index])

    def settle_marks(self) -> None:
        if self.form.struck == DROP and (struck := struck_rows(self.layout, self.schema)):
            self.layout.leave_out(struck)
        settled = settle(self.layout, self.schema, self.form)
        self.refused = set(settled.faults)
        for (index, column), fault in sorted(settled.faults.items(), key=lambda item: item[0][0]):
            if settled.rows.get(index, column) == column:
                self.problem(index, column, fault)
        for what, cells in settled.notes.items():
            places = tuple(self._cell(*each) for each in sorted(cells)[:MOST_CELLS])
            self.layout.notes.append(msg("{what}. Cells: {n} ({cells})", what=what, n=len(cells), cells=places))

    def _cell(self, index: int, column: str) -> Message:
        origin = self.origin(index, column)
        row = SheetRow(origin.row, origin.sheet) if isinstance(self.layout.rows[index], SheetRow) else origin.row
        return msg("row {row}, column {column}", row=row, column=origin.column or column)

    def _text(self, column: str, cell: Cell) -> str:
        text = text_of(cell)
        mapped = self._values.get(column, {}).get(text.casefold(), text)
        if column in self.schema.numbers and mapped in self._zeros:
            return "0"
        return "" if mapped in self.form.missing else mapped

    @cached_property
    def _zeros(self) -> frozenset[str]:
        """One kind of dash stands for all, as a spreadsheet swaps them unasked."""
        zeros = frozenset(map(str.strip, self.form.zero))
        return zeros | DASHES if zeros & DASHES else zeros

    @cached_property
    def _values(self) -> dict[str, dict[str, str]]:
        return {c: {text_of(k).casefold(): v for k, v in pairs.items()} for c, pairs in self.form.values.items()}

    def read(self, column: str, parse: Callable[[str], T], blanks: Collection[str] = MISSING) -> list[T | None]:
        """Parse each distinct cell of a column once."""
        return self._read(column, lambda _, text: parse(text), blanks)

    def _read(self, column: str, parse: Callable[[Cell, str], T], blanks: Collection[str]) -> list[T | None]:
        if column not in self:
            return [None] * len(self)
        cells, values = self.layout.columns[column], {}
        for cell in dict.fromkeys(cells):
            text = self._text(column, cell)
            values[cell] = None if text.casefold() in blanks else parse(cell, text)
        return list(map(values.__getitem__, cells))

    def texts(self, column: str) -> list[str | None]:
        """Nothing but an empty cell is blank here: `NA` and `NO` are names."""
        return self.read(column, str, blanks=("",))

    def _convention(
        self, setting: str, columns: Sequence[str], readings: Callable[[str], Mapping[str, Any]]
    ) -> _Convention:
        """Settle a way of writing from the cells that allow only one. Refuse if it matters and none does."""
        if stated := getattr(self.form, setting):
            return _Convention(stated, f'{setting} = "{stated}"')
        votes: Counter[str] = Counter()
        witnesses: dict[str, str] = {}
        unsettled, doubtful = None, 0
        for column in filter(self.__contains__, columns):
            for cell, count in Counter(self.layout.columns[column]).items():
                found = readings(self._text(column, cell)) if isinstance(cell, str) else {}
                if len(found) == 1:
                    (choice,) = found
                    votes[choice] += count
                    witnesses.setdefault(choice, f"'{text_of(cell)}'")
                elif len(set(found.values())) > 1:
                    unsettled, doubtful = unsettled or (column, cell), doubtful + count
        if votes:
            choice = votes.most_common(1)[0][0]
            if unsettled and doubtful > votes[choice]:  # A few cells decide for many, and they may be the slips.
                text = self._text(*unsettled)
                self.layout.notes.append(
                    msg(
                        "'{cell}' was read as {value}, to agree with {other}",
                        cell=text,
                        value=readings(text)[choice],
                        other=witnesses[choice],
                    )
                )
            return _Convention(choice, witnesses[choice], disputed=len(votes) > 1)
        if unsettled:
            column, cell = unsettled
            why = t(
                "'{cell}' can be read in two ways, and no other cell settles which. In the cycle file, give "
                "this table {advice}.",
                cell=text_of(cell),
                advice=_ADVICE[setting],
            )
            self.problem(self.layout.columns[column].index(cell), column, why)
        return _Convention(None)

    @staticmethod
    def _chosen(found: Mapping[str, T], text: str, convention: _Convention, setting: str) -> T | Message:
        # An unsettled file has been refused already, and any reading lets its other faults be found.
        choice = convention.choice or next(iter(found))
        if choice not in found:
            return msg(
                "'{cell}' is not written like {other}. Write all in one way.", cell=text, other=convention.witness
            )
        if convention.disputed and len(set(found.values())) > 1:
            advice = _ADVICE[setting]
            return msg(
                "'{cell}' can be read in two ways, as the file mixes both. Set {advice}.", cell=text, advice=advice
            )
        return found[choice]

    @cached_property
    def _decimal(self) -> _Convention:
        return self._convention("decimal", self.schema.numbers, numbers.readings)

    def numbers(self, column: str, whole: bool = False) -> list[Fraction | Message | None]:
        factors = self.layout.factors.get(column)
        if not factors:
            return self._numbers(column, whole, None)
        read = {factor: self._numbers(column, whole, factor) for factor in dict.fromkeys(factors)}
        return [read[factor][index] for index, factor in enumerate(factors)]

    def _numbers(self, column: str, whole: bool, factor: Fraction | None) -> list[Fraction | Message | None]:
        """`factor` is the file's own unit, which agrees with the setting if there is one."""
        names = () if column in self.form.columns else self.schema.printed.get(column, ())
        printed = fold(self.header(column)).replace(" ", "") in {fold(name).replace(" ", "") for name in names}
        unit = self.form.units.get(column, PRINTED if printed else factor)

        def parse(cell: Cell, text: str) -> Fraction | Message:
            if text in (NOT_CALCULATED, PLACEHOLDER):
                return _UNCALCULATED
            if not (found := numbers.readings(text)):
                return msg("'{cell}' is not a number. Write a bare number, or leave it blank if unknown.", cell=text)
            own = isinstance(cell, float) and numbers.POINT in found
            value = found[numbers.POINT] if own else self._chosen(found, text, self._decimal, "decimal")
            if isinstance(value, Message):
                return value
            if isinstance(cell, str) and _ROUNDED_BY_EXCEL.fullmatch(text):
                self.layout.notes.append(
                    msg(
                        "{column} has numbers like 1.23E+11, which a spreadsheet may have rounded",
                        column=self.header(column),
                    )
                )
            if printed and 0 < value < LEAST_PRINTED:
                return msg("'{cell}' is too small for a column in 10⁻⁹. Write it as the report prints it.", cell=text)
            value = value * unit if unit else value
            if value.numerator < 0:
                return msg("'{cell}' is negative. Write zero or more, or leave it blank if unknown.", cell=text)
            if whole and value.denominator != 1:
                return msg("'{cell}' is not a whole number. Write the count itself.", cell=text)
            return value

        return self._read(column, parse, MISSING)

    def years(self, column: str) -> list[int | Message | None]:
        def parse(text: str) -> int | Message:
            # Only one reading of 2,024 or 2024.0 is a year.
            for value in numbers.readings(text).values():
                if value.denominator == 1 and int(value) in YEARS:
                    return int(value)
            return msg("'{cell}' is not a year. Write four digits, such as 2024.", cell=text)

        return self.read(column, parse)

    def dates(self, column: str) -> list[datetime.date | Message | None]:
        def readings(text: str) -> dict[str, datetime.date]:
            return dates.readings(text, self.form.dates is not None, self.from_1904)

        order, months = self._convention("dates", [column], readings), self._months(column)

        def parse(text: str) -> datetime.date | Message:
            if found := readings(text):
                return self._chosen(found, text, order, "dates")
            if text in months:
                return msg("'{cell}' is a month of {year}. Add the day, as 2024-03-31.", cell=text, year=months[text])
            if dates.readings(text, short_years=True):
                advice = _ADVICE["dates"]
                return msg(
                    "The order of '{cell}' is not clear. Write it as 2024-03-31, or set {advice}.",
                    cell=text,
                    advice=advice,
                )
            return msg("'{cell}' is not a date. Write it as 2024-03-31.", cell=text)

        return self.read(column, parse)

    def _months(self, column: str) -> dict[str, int]:
        return dates.months_among(self._text(column, cell) for cell in set(self.layout.columns.get(column, ())))

    def years_shown(self, column: str) -> list[int | None]:
        """The year that a cell shows though it may be no date, such as 31.02.2024 or the month 202402."""
        months = self._months(column)
        return self.read(column, lambda text: months.get(text) or dates.year_in(text))

    def codes(
        self, column: str, options: Mapping[str, Sequence[str]], blanks: Collection[str] = MISSING
    ) -> list[str | Message | None]:
        """`options` has the other ways of writing each code."""
        known = {fold(word): code for code, words in options.items() for word in (code, *words)}

        def parse(text: str) -> str | Message:
            bare = re.sub(r"^(\d(?:[.,][1-9])?)[.,]?0*(?:[eE]\+?0+)?$", r"\1", text) if text[1:2] in ".,eE" else text
            for key in map(fold, spellings(bare)):
                if key in known and not re.match(r"-\d", text):
                    return known[key]
            return msg("'{cell}' is not known. Use one of: {options}.", cell=text, options=tuple(options))

        return self.read(column, parse, blanks)

    def flags(self, column: str) -> list[bool | Message | None]:
        codes = self.codes(column, _TRUTHS)
        return [code == "true" if isinstance(code, str) else code for code in codes]

    def rows_with(self, column: str, texts: Collection[str]) -> list[int]:
        found = self.read(column, lambda text: text.casefold() in texts, blanks=())
        return list(compress(range(len(self)), found))

    def checked(self, column: str, cells: Sequence[T | Message | None], required: bool = False) -> list[T | None]:
        """Note a problem for each cell that is unreadable, or blank and required."""
        values: list[T | None] = []
        for index, cell in enumerate(cells):
            if isinstance(cell, str) and cell == PLACEHOLDER:
                cell = _UNCALCULATED
            if index in self.layout.misshapen or (index, column) in self.refused:
                cell = None  # It has been refused already.
            elif isinstance(cell, Message):
                self.problem(index, column, say(cell))
            elif cell is None and required:
                self.problem(index, column, t("this cell is blank. Fill it in, or remove the row."))
            values.append(None if isinstance(cell, Message) else cell)
        return values


def _without_id(schema: Schema, column: str) -> Schema:
    return replace(
        schema,
        required=tuple(each for each in schema.required if each != column),
        optional=(column, *schema.optional),
        stand_ins={each: names for each, names in schema.stand_ins.items() if each != column},
    )


def read_table(file: InputFile, schema: Schema, form: Form, problems: list[Problem], label: str = "") -> Table:
    """Raises InputError if the table cannot be found. Faults in its cells are added to `problems` as they are read.

    `label` begins the ids that `number_rows` gives, and must tell this table from the others of its kind.
    """
    numbered = schema.row_id if form.number_rows else None
    sought = _without_id(schema, numbered) if numbered else schema
    try:
        grid, layout = find_table(file, Names(sought, form))
    except InputError:
        if not schema.stand_ins:
            raise
        grid, layout = find_table(file, Names(sought, form, lenient=True))
    table = Table(file, grid.sheet, schema, form, layout, problems, grid.from_1904)
    table.settle_marks()
    if numbered and numbered not in layout.columns:
        layout.columns[numbered] = [f"{label or file.name}:{row}" for row in layout.rows]
        layout.notes.append(msg("it has no ids, so each row counts as one occurrence, named by its file and row"))
    if not schema.open_ended:
        for index, fault in layout.misshapen.items():
            table.problem(index, None, say(fault))
    return table
