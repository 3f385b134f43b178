"""One sheet in any shape, as records whose every cell knows where it came from."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from ...errors import Problem
from ...language import say, t
from ...message import Message, msg
from ...names import fold
from .form import DROP, Cell, Grid
from .header import Header, figures_in, is_figure
from .headings import INDICATOR, UNIT, VALUE, Heading, Headings, is_scaled, year_of
from .layout import SHORT, Origin, is_footnote, naming_cure, text_of, unknown_column
from .marks import Marked, is_struck_out

_NUMBERING = ("nr", "no", "nr crt", "nr d o", "n o", "no crt")
_TOTALS = ("total", "totals", "sum", "suma", "total general", "grand total", "итого", "всего")
_REMARKS = ("note", "notes", "nota", "remark", "remarks", "comment", "comments", "observatii", "source", "sursa")


@dataclass
class Record:
    origin: Origin
    cells: dict[str, tuple[Cell, Origin, Fraction | None]] = field(default_factory=dict)
    """By column: what is written, where, and in which unit."""


def _is_total(text: str) -> bool:
    return fold(text).rstrip("0123456789 ") in _TOTALS


class Sheet:
    def __init__(self, path: Path, grid: Grid, header: Header, headings: Headings) -> None:
        self.path, self.grid, self.header, self.headings = path, grid, header, headings
        self.schema, self.form = headings.schema, headings.form
        self.problems: list[Problem] = []
        self.notes: list[Message] = []
        self.ways: list[Message] = []
        """How it departs from one plain row per record."""
        self.titles = [" ".join(filter(None, each)) for each in header.parts]
        self.width = max(index for index, title in enumerate(self.titles) if title) + 1
        self.asides = [" ".join(map(text_of, row)).strip() for row in grid.rows[: header.top]]
        self.body = self._body()
        self.keys: dict[str, int] = {}
        self.labels: list[int] = []
        """The columns that together name a row's indicator."""
        self.figures: dict[int, Heading] = {}
        self.unused: list[str] = []
        self.scaled: set[str] = set()
        self._classify()
        self.across = any(each.year for each in self.figures.values())
        self.unnamed = not self.labels and any(x.column in (None, VALUE) for x in self.figures.values())
        self.pivoted = self.across or self.unnamed or bool(self.labels)
        self._fill_merges()
        if self.schema.yearly and (self.pivoted or header.end - header.top > 1 or self.form.shape):
            self._fill_blocks()

    def origin(self, number: int, position: int | None = None) -> Origin:
        title = None if position is None else self.titles[position] or str(position + 1)
        return Origin(self.grid.sheet, number, title)

    def refuse(self, number: int, position: int | None, text: str) -> None:
        self.problems.append(self.origin(number, position).problem(self.path, text))

    def _body(self) -> dict[int, list[Cell]]:
        rows, top, end = self.grid.rows, self.header.top, self.header.end
        for number, row in enumerate(rows[:top], 1):
            if figures_in(row) > 1:
                self.refuse(number, None, t("this row has figures, but is above the header. Move or remove it."))
        body = {
            n: row for n, row in enumerate(rows[end:], end + 1) if any(map(text_of, row)) and row not in rows[top:end]
        }
        footnotes = []
        for number, row in reversed(body.items()):
            labelled = any(self.headings(text_of(x)).column for x in row if isinstance(x, str))
            if labelled or not is_footnote(row, self.width, self.schema.open_ended):
                break
            if sum(map(bool, map(text_of, row))) > 1 and any(text_of(x) in ("-", "–", "—", ":") for x in row):
                break
            footnotes.append(number)
        if footnotes:
            self.asides += [" ".join(map(text_of, body.pop(number))).strip() for number in footnotes]
            self.notes.append(
                msg("rows below the table were taken for footnotes ({rows})", rows=tuple(footnotes[::-1]))
            )
        for number, row in body.items():
            if len(row) < self.width and not self.form.pad_rows and figures_in(row):
                self.refuse(number, None, say(SHORT))
            elif any(map(text_of, row[self.width :])):
                text = t(
                    "the row is longer than the header. Name every column, and quote any text or number that "
                    "holds the separator."
                )
                self.refuse(number, None, text)
        return {number: row[: self.width] + [""] * (self.width - len(row)) for number, row in body.items()}

    def _classify(self) -> None:
        read = [self.headings(*parts) for parts in self.header.parts[: self.width]]
        taken, yearly = {each.column for each in read if each.column}, self.schema.yearly
        has_years, number = any(each.year for each in read), self.header.end
        needs_labels = yearly and any(x.column == VALUE or (x.year and not x.column) for x in read)
        needs_labels |= yearly and taken.isdisjoint(self.schema.numbers)
        if self.header.end - self.header.top > 1:
            self.ways.append(msg("a header in rows {first}–{last}", first=self.header.top + 1, last=number))
        repeats = self.headings.names.repeats([each.column for each in read])
        for position, heading in enumerate(read):
            title, column = self.titles[position], heading.column
            if self.headings.is_ignored(*self.header.parts[position]):
                continue
            if position in repeats:
                self.unused.append(f"{title} ({position + 1})")
                continue
            if column in self.schema.columns and not heading.year and self.headings.names.column(title) != column:
                self.ways.append(msg("“{header}” as {column}", header=title, column=column))
            if column in self.schema.numbers or (yearly and (heading.year or column == VALUE)):
                self.figures[position] = heading
            elif yearly and column == INDICATOR:
                self.labels.append(position)
            elif column in self.keys:
                self.refuse(number, position, self.headings.names.twice(column, self.titles[self.keys[column]], title))
            elif column:
                self.keys[column] = position
            elif texts := list(dict.fromkeys(filter(None, (text_of(row[position]) for row in self.body.values())))):
                spare = has_years and any(map(_is_total, self.header.parts[position]))
                if spare or fold(title) in _NUMBERING:
                    self.notes.append(msg("columns not used: {names}", names=(title,)))
                elif needs_labels and fold(title) not in _REMARKS and self._are_labels(texts):
                    self.labels.append(position)
                elif yearly and not title and not has_years and "year" not in taken and all(map(year_of, texts)):
                    self.keys["year"] = position
                    taken.add("year")
                elif has_years and not (title or position or "entity" in taken or any(map(is_figure, texts))):
                    self.keys["entity"] = position
                elif not title:
                    self.refuse(number, position, t("this column has values but no name. Name it, or remove it."))
                elif fault := unknown_column(title, texts, self.headings.names, taken):
                    self.refuse(number, position, fault)
                else:
                    self.unused.append(title)
                    self.asides += filter(is_scaled, texts if self.schema.yearly else ())
        if "entity" not in self.keys and "entity_name" in self.keys and not self.form.entity:
            self.keys["entity"] = self.keys["entity_name"]
        if self.unused:
            self.notes.append(msg("columns not used: {names}", names=tuple(self.unused)))

    def _are_labels(self, texts: list[str]) -> bool:
        worded = [x for x in texts if self.headings(x).column or (len(x) > 2 and self.headings.is_worded(x))]
        return len(worded) * 2 >= len(texts) and not any(map(is_figure, worded))

    @property
    def may_name_entities(self) -> bool:
        """A column that was passed over could be what tells the entities apart."""
        return any(fold(title) not in _REMARKS for title in self.unused)

    def _fill_merges(self) -> None:
        for top, left, bottom, right in self.grid.merges():
            if top + 1 not in self.body or left >= self.width:
                continue
            cell = self.body[top + 1][left]
            below = [self.body[n] for n in range(top + 2, min(bottom + 1, len(self.grid.rows)) + 1) if n in self.body]
            if left in self.figures:
                if is_figure(cell) and (below or any(left < position <= right for position in self.figures)):
                    self.ways.append(msg("merged cells"))
                    self.refuse(top + 1, left, t("this figure is merged over several cells. Give each cell its own."))
            elif below:
                self.ways.append(msg("merged cells"))
                for row in below:
                    row[left] = row[left] or cell

    def _fill_blocks(self) -> None:
        """A name that is written once for a block of rows. A stray blank is left to be refused."""
        blocks = {self.keys[key]: key for key in ("entity", "year") if key in self.keys}
        for position in (*blocks, *self.labels[: 1 if len(self.labels) > 1 or blocks else 0]):
            texts = [text_of(row[position]) for row in self.body.values()]
            if texts and texts.count("") * 3 >= len(texts) and not any(a and a == b for a, b in pairwise(texts)):
                self.ways.append(msg("{column} once for each block of rows", column=self.origin(0, position).column))
                for above, row in pairwise(self.body.values()):
                    row[position] = row[position] if text_of(row[position]) else above[position]

    def _label(self, section: tuple[str, ...], label: tuple[str, ...]) -> tuple[str, ...]:
        """A row's label with that of the row which heads its section, if it needs that."""
        alone, joined = self.headings(*label), self.headings(*section, *label)
        if any(map(is_scaled, section)) and not alone.factor:
            return ("?",)  # The unit may or may not reach this row.
        if alone.column and joined.column and alone.column != joined.column:
            return ("?",)
        return label if alone.column else (*section, *label)

    def records(self, named: str = "") -> Iterator[Record]:
        """`named` is the indicator, where the sheet's name gives it."""
        section: tuple[str, ...] = ()
        naming = [*self.labels, *(self.keys[key] for key in self.schema.row_names if key in self.keys)]
        for number, row in self.body.items():
            if self.form.struck == DROP and self.pivoted and any(is_struck_out(row[at]) for at in naming):
                self.notes.append(msg("struck-out rows were left out ({rows})", rows=(number,)))
                continue
            keys = {key: (row[at], self.origin(number, at), None) for key, at in self.keys.items()}
            unit = text_of(keys.pop(UNIT)[0]) if UNIT in keys else ""
            filled = any(text_of(row[position]) for position in self.figures)
            if "entity" in keys and self.headings(text_of(keys["entity"][0])).column == "entity" and self.pivoted:
                self.refuse(number, None, t("a second table seems to begin here. Put it on a sheet of its own."))
                return
            if "year" in keys and self.schema.yearly:
                written, where, _ = keys["year"]
                if _is_total(text_of(written)) or (
                    not written and any(_is_total(text_of(x[0])) for x in keys.values())
                ):
                    self.ways.append(msg("without the total in row {row}", row=number))
                    continue
                if (year := year_of(text_of(written))) and not (
                    text_of(written).isdigit() or isinstance(written, Marked)
                ):
                    self.ways.append(msg("“{header}” as {column}", header=text_of(written), column=year))
                    keys["year"] = float(year), where, None
            label = tuple(filter(None, (text_of(row[position]) for position in self.labels)))
            if self.labels and not label and any(_is_total(text_of(x[0])) for x in keys.values()):
                self.ways.append(msg("without the total in row {row}", row=number))
                continue
            if self.headings.is_ignored(*label):
                section = section if self.headings(*section, *label).column else ()
                continue
            if self.pivoted and not filled and (self.labels and not self.headings(*self._label(section, label)).column):
                section = (*label, unit) if label else section
                if not all(map(self.headings.is_worded, label)):
                    self.notes.append(msg("“{text}” in row {row} was passed over", text=" ".join(label), row=number))
                self.asides += filter(is_scaled, (text_of(x[0]) for x in keys.values()))
                continue
            parts = self._label(section, label) if label else (named,)
            if label and parts == label and not self.headings(*section, *label).column:
                section = ()
            yield from self._row(number, row, keys, parts, unit)

    def _row(
        self,
        number: int,
        row: list[Cell],
        keys: dict[str, tuple[Cell, Origin, None]],
        parts: tuple[str, ...],
        unit: str,
    ) -> Iterator[Record]:
        records: dict[int | None, Record] = {} if self.figures else {None: Record(self.origin(number), dict(keys))}
        for position in self.figures:
            heading, where = self.headings(*parts, *self.header.parts[position], unit), self.origin(number, position)
            if not (any(parts) or unit):
                heading = self.figures[position]
            elif (own := self.headings(*parts, unit)).column in self.form.columns and not heading.column:
                heading = Heading(own.column, self.figures[position].year, own.factor or self.figures[position].factor)
            column = heading.column
            if column is None or column not in self.schema.numbers:
                self._refuse_label(number, row, unit)
                return
            if unit and not self.pivoted and (heading.factor or 1) != 1 and len(self.figures) > 1:
                self.refuse(number, self.keys[UNIT], t("this unit could belong to any column. Put it in the header."))
                return
            if heading.factor and self.form.units.get(column, heading.factor) != heading.factor:
                why = t(
                    "the file gives {column} in units of {factor}, but `units` says {stated}. Correct one of them.",
                    column=column,
                    factor=str(heading.factor),
                    stated=str(self.form.units[column]),
                )
                self.refuse(number if any(parts) or unit else self.header.end, position, why)
            if column in self.scaled and not heading.factor and UNIT in self.keys and text_of(row[position]):
                why = t("{column} has a unit above, but none here. Fill it in.", column=column)
                self.refuse(number, self.keys[UNIT], why)
            if (heading.factor or 1) != 1:
                self.scaled.add(column)
                if not column.endswith(("_km", "_kg")) and column not in self.form.units:
                    text = t(
                        "a unit of {factor} covers {column}. Remove it, or confirm it under `units`.",
                        factor=str(heading.factor),
                        column=column,
                    )
                    self.refuse(number if any(parts) or unit else self.header.end, position, text)
                self.ways.append(msg("{column} × {factor}", column=column, factor=heading.factor))
            record = records.setdefault(heading.year, Record(where if self.across else self.origin(number), dict(keys)))
            if heading.year:
                if "year" in keys and year_of(text_of(keys["year"][0])) != heading.year:
                    self.refuse(number, position, t("the row and the column name different years. Keep one."))
                record.cells["year"] = float(heading.year), where, None
            if column in record.cells:
                text = t(
                    "this and '{first}' are both {column}. Keep one.",
                    first=record.cells[column][1].column,
                    column=column,
                )
                self.refuse(self.header.end, position, text)
            record.cells[column] = row[position], where, heading.factor
        yield from records.values()

    def _refuse_label(self, number: int, row: list[Cell], unit: str) -> None:
        name = " ".join(filter(None, (text_of(row[position]) for position in self.labels)))
        if name:
            what = t("'{name}' in '{unit}'", name=name, unit=unit) if unit else t("'{name}'", name=name)
            text = t("{what} is not a known indicator, and it holds figures. {cure}", what=what, cure=naming_cure(name))
            self.refuse(number, self.labels[-1], text)
        elif unit:
            self.refuse(number, self.keys[UNIT], t("'{unit}' is not a unit of these figures. Correct it.", unit=unit))
        else:
            self.refuse(number, None, t("this row has figures but names no indicator. Name it, or remove the row."))
