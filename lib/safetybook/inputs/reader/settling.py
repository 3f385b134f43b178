"""What a marked cell or a spreadsheet's error means in a column that is read. In doubt, the reader stops."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...language import t
from ...message import Message, msg
from ...superseding import corrected
from .form import DROP, KEEP, Cell, Form, Schema
from .layout import Layout, text_of
from .marks import (
    RAISED,
    TYPED,
    Marked,
    Run,
    SheetError,
    has_only_a_footnote_mark,
    is_struck_out,
    joined,
    typed,
    unstruck,
)

NAMES = ("id", "entity", "approved_by")
FREE_TEXT = ("title", "review_reason", "entity_name", "source", "flags", "remark", "reference")
_FOOTNOTE = msg("a raised mark was taken for a footnote mark, and left out")
_DROPPED = msg("raised or lowered text was left out")
_DELETED = msg("struck-out text was left out")
_KEPT = msg("struck-out text was read as it stands")
_BLANKED = msg("a spreadsheet error was read as a blank")
_STRUCK = msg(
    'Delete what no longer holds, or in the cycle file give this table struck = "drop" to leave it out, or '
    'struck = "keep" to read it.'
)
_SHIFTED = msg(
    'Type it plainly, or in the cycle file give this table raised = "drop" to leave such text out, or '
    'raised = "keep" to read it.'
)


@dataclass
class Settled:
    """Each cell is given by the index of its row, and its column."""

    rows: dict[int, str] = field(default_factory=dict)
    """The rows that are struck out, each with the one cell at which that is told."""
    faults: dict[tuple[int, str], str] = field(default_factory=dict)
    notes: dict[Message, list[tuple[int, str]]] = field(default_factory=lambda: defaultdict(list))


class _Doubt(Exception):
    pass


def struck_rows(layout: Layout, schema: Schema) -> set[int]:
    columns = {name: cells for name, cells in layout.columns.items() if name not in FREE_TEXT}
    marked = (cells for cells in columns.values() if Marked in set(map(type, cells)))
    return {
        index
        for index in {index for cells in marked for index, cell in enumerate(cells) if is_struck_out(cell)}
        if any(is_struck_out(columns[name][index]) for name in schema.row_names if name in columns)
        or all(is_struck_out(cells[index]) or not text_of(cells[index]) for cells in columns.values())
    }


def _without_struck(cell: Marked, column: str, schema: Schema, form: Form, said: list[Message]) -> Sequence[Run]:
    left = unstruck(cell.runs)
    if left == cell.runs:
        return left
    if not form.struck and column not in FREE_TEXT:
        if left:
            raise _Doubt(t("'{cell}' is partly struck out. {cure}", cell=joined(cell.runs), cure=_STRUCK))
        raise _Doubt(t("'{cell}' is struck out. {cure}", cell=joined(cell.runs), cure=_STRUCK))
    kept = form.struck == KEEP or (not form.struck and not left and column in schema.required)
    said.append(_KEPT if kept else _DELETED)
    return cell.runs if kept else left


def _without_shifted(runs: Sequence[Run], column: str, form: Form, said: list[Message]) -> Sequence[Run]:
    level = [run for run in runs if not run.shift]
    if len(level) == len(runs) or column in FREE_TEXT or form.raised == KEEP:
        return runs
    is_footnote = has_only_a_footnote_mark(runs)
    if form.raised == DROP or (is_footnote and column != "id"):  # 12¹ may be a record that was put in after 12.
        said.append(_DROPPED if form.raised else _FOOTNOTE)
        return level
    if column in NAMES and not is_footnote:
        return runs
    shifted = next(run for run in runs if run.shift)
    words = {"part": shifted.text.strip(), "cell": joined(runs), "cure": _SHIFTED}
    if shifted.shift == RAISED:
        raise _Doubt(t("'{part}' is raised in '{cell}', so its meaning is not clear. {cure}", **words))
    raise _Doubt(t("'{part}' is lowered in '{cell}', so its meaning is not clear. {cure}", **words))


def _marked(cell: Marked, column: str, schema: Schema, form: Form, said: list[Message]) -> Cell:
    runs = _without_shifted(_without_struck(cell, column, schema, form, said), column, form, said)
    if len(runs) == len(cell.runs) == 1:
        return _error(cell.held, column, schema, said) if isinstance(cell.held, SheetError) else cell.held
    text = joined(runs)
    if column not in (*NAMES, *FREE_TEXT) and TYPED.search(text):
        why = t(
            "'{text}' cannot be read with its raised or lowered part. Type it plainly, as 1000000 for 10⁶.", text=text
        )
        raise _Doubt(why)
    return text


def _error(cell: SheetError, column: str, schema: Schema, said: list[Message]) -> Cell:
    """In an export a faulty cell stops nothing, so it becomes text that no column takes for a value or a blank."""
    if not schema.open_ended:
        text = t(
            "'{cell}' is a spreadsheet error. Mend its formula, or clear it if the value is unknown. To read "
            'it as a blank, set missing = ["{cell}"].',
            cell=cell,
        )
        raise _Doubt(text)
    if column in (*NAMES, *FREE_TEXT):
        said.append(_BLANKED)
        return ""
    return f"{cell} (error)"


def _odd_cells(column: str, cells: Sequence[Cell]) -> Iterator[tuple[int, Marked | SheetError]]:
    distinct = () if column in ("id", *FREE_TEXT) else set(cells)
    by_hand = {x for x in distinct if isinstance(x, str) and not x.isascii() and TYPED.search(x)}
    for index, cell in enumerate(cells) if by_hand or not {Marked, SheetError}.isdisjoint(map(type, cells)) else ():
        if isinstance(cell, Marked | SheetError):
            yield index, cell
        elif cell in by_hand:
            yield index, typed(str(cell))


@corrected
def settle(layout: Layout, schema: Schema, form: Form) -> Settled:
    """Leaves plain cells in the layout."""
    settled = Settled()
    for index in sorted(struck_rows(layout, schema)) if not form.struck else ():
        column = next(name for name, cells in layout.columns.items() if is_struck_out(cells[index]))
        settled.rows[index] = column
    for column, cells in layout.columns.items():
        if odd := list(_odd_cells(column, cells)):
            mapped = {text_of(text).casefold() for text in (*form.missing, *form.zero, *form.values.get(column, ()))}
            plain = layout.columns[column] = list(cells)
            for index, cell in odd:
                said: list[Message] = []
                try:
                    if not isinstance(cells[index], Marked) and text_of(cells[index]).casefold() in mapped:
                        continue
                    if isinstance(cell, SheetError):
                        plain[index] = _error(cell, column, schema, said)
                    else:
                        plain[index] = _marked(cell, column, schema, form, said)
                except _Doubt as doubt:
                    plain[index], settled.faults[index, column] = str(cell), str(doubt)
                for note in said:
                    settled.notes[note].append((index, column))
    return settled
