"""A cycle's inputs, and the what-ifs that are made from it."""

import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..ercs.law.data import CASUALTIES
from ..errors import InputNote
from ..executing import mention
from ..exhibits import what_if
from ..inputs.aviation.occurrences import OCCURRENCES
from ..inputs.edited import edited_rules
from ..inputs.loading import Inputs
from ..inputs.reader.form import GivenTable
from ..inputs.sources import note_lines
from ..inputs.what_if import overrides, tables
from ..inputs.what_if.changes import Change, changes, what_if_changes
from ..language import for_analyst, say, t
from ..names import one_line
from ..rail.law.data import Network
from ..rail.law.indicators import CASUALTY_COLUMNS, FIGURES

if TYPE_CHECKING:
    from pandas import DataFrame


def plain(value: Any) -> Any:
    """As `frames.plain`, but a command that has not needed NumPy does not wait for pandas."""
    if "numpy" not in sys.modules and value == value:
        return value
    from . import frames

    return frames.plain(value)


def whole(value: Any) -> Any:
    """pandas turns a year into a float as soon as it stands beside one."""
    value = plain(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def code(value: Any) -> str:
    """An entity, id or indicator, which may have been read as a number."""
    return str(whole(value))


@for_analyst()
def notes_of(loaded: Inputs) -> list[str]:
    return [*(one_line(say(each)) for each in edited_rules(loaded)), *note_lines(loaded.sources.notes)]


def notice_of(loaded: Inputs, found: Sequence[Change]) -> str:
    with for_analyst(loaded.language):
        return what_if.notice(found)


class Cycle:
    """A cycle's checked inputs. The `with_` methods return a what-if: a changed copy, which touches no file."""

    def __init__(self, loaded: Inputs) -> None:
        self._loaded, self._changes, self.notes = loaded, what_if_changes(loaded), notes_of(loaded)
        self._notice = notice_of(loaded, self._changes)

    def __repr__(self) -> str:
        return "\n".join(filter(None, [repr(self._loaded), one_line(self._notice), *self.notes]))

    @property
    def changes(self) -> list[str]:
        """Each way in which a what-if differs from the files."""
        with for_analyst(self._loaded.language):
            return list(map(say, what_if.lines(self._changes)))

    @property
    def network(self) -> Network:
        """The railway inputs, as the functions of `safetybook.rail` take them."""
        return self._loaded.network()

    @property
    def observations(self) -> "DataFrame":
        from . import frames

        frame = frames.of_rows(tables.observation_rows(self.network), tables.OBSERVATION_COLUMNS, FIGURES)
        return frames.marked(frame, self._notice)

    @property
    def accidents(self) -> "DataFrame":
        from . import frames

        frame = frames.of_rows(tables.accident_rows(self.network), tables.ACCIDENT_COLUMNS, CASUALTY_COLUMNS)
        return frames.marked(frame.astype({"date": "datetime64[ns]"}), self._notice)

    @property
    def occurrences(self) -> "DataFrame":
        """The rows of the register, of every year, under the kit's column names."""
        from . import frames

        columns, figures = tables.occurrence_columns(self._loaded), (*OCCURRENCES.numbers, *CASUALTIES)
        frame = frames.of_texts(tables.occurrence_rows(self._loaded), columns, figures, tables.DATES)
        return frames.marked(frame, self._notice)

    def _what_if(self, changed: Inputs, is_table: bool = False) -> "Cycle":
        """Of a whole table, some changes may well be idle. Only if all are is that worth a warning."""
        step = changes(self._loaded, changed)
        with for_analyst():
            idle = [
                t("{what}: this change can affect no verdict or score, as {idle}.", what=each.what, idle=each.idle)
                for each in step
                if each.idle
            ]
        if is_table:
            idle = [] if len(idle) < len(step) else idle[:1] or [t("The DataFrame has no change in it.")]
        made = Cycle(replace(changed, original=self._loaded.original or self._loaded))
        for line in (*(note for note in made.notes if note not in self.notes), *idle):
            warnings.warn(one_line(line), InputNote, stacklevel=3 + is_table)
        mention(*made._changes)
        return made

    def _with_table(self, replaced: Callable[[Inputs, GivenTable], Inputs], frame: "DataFrame") -> "Cycle":
        from . import frames

        return self._what_if(replaced(self._loaded, frames.given(frame)), is_table=True)

    def with_observations(self, frame: "DataFrame") -> "Cycle":
        """Replace the observations. A total that was the sum of its parts, and that you left alone, follows them."""
        return self._with_table(tables.with_observations, frame)

    def with_accidents(self, frame: "DataFrame") -> "Cycle":
        return self._with_table(tables.with_accidents, frame)

    def with_occurrences(self, frame: "DataFrame") -> "Cycle":
        return self._with_table(tables.with_occurrences, frame)

    def with_figures(self, entity: str, year: int, **figures: float | None) -> "Cycle":
        """Change figures of the observations. None makes one blank. A reported total does not follow its parts."""
        values = {column: plain(value) for column, value in figures.items()}
        return self._what_if(overrides.with_figures(self._loaded, code(entity), whole(year), values))

    def with_nrv(self, entity: str, indicator: str, value: float) -> "Cycle":
        """Supply an NRV for every year, in FWSI per unit of base."""
        return self._what_if(overrides.with_nrv(self._loaded, code(entity), code(indicator), plain(value)))

    def with_rules(self, **constants: float) -> "Cycle":
        """Change constants of the formulas, such as `tolerance` and `injury_weight`."""
        return self._what_if(overrides.with_rules(self._loaded, {key: plain(x) for key, x in constants.items()}))

    def with_settings(self, **settings: object) -> "Cycle":
        """Change keys of `[rail.readings]`, or the settings of `[aviation]`."""
        return self._what_if(overrides.with_settings(self._loaded, {key: plain(x) for key, x in settings.items()}))
