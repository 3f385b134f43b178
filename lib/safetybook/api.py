"""The Python API: the jobs of the command line, and cycles to experiment on. docs/api.md describes it."""

import datetime
import html
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import ercs, rail
from .cycle import folder
from .cycle.options import CELL_TIMEOUT, FORMATS, Options
from .cycle.parts import parts_of
from .errors import InputNote, refuse
from .exhibits import aviation as show_aviation
from .exhibits import rail as show_rail
from .exhibits.aviation.chapter import occurrence_working
from .exhibits.aviation.records import occurrence_records
from .exhibits.document import Bullets, Exhibit
from .exhibits.records import Records
from .exhibits.writers import one_line, to_html
from .inputs import overrides
from .inputs.aviation import load_occurrences
from .inputs.cycle import Cycle as Loaded
from .inputs.cycle import load_cycle
from .inputs.eurostat import import_eurostat as join_eurostat
from .inputs.settings import suggest
from .inputs.sources import note_lines
from .language import speaking
from .rail.data import Network, reported
from .rail.indicators import FIGURES

if TYPE_CHECKING:
    from pandas import DataFrame

    from .cycle.diff import Comparison
    from .cycle.verify import Verification

Where = str | os.PathLike[str]


def _frame(records: Records) -> "DataFrame":
    import pandas as pd

    rows = [[float(cell) if isinstance(cell, Fraction) else cell for cell in row] for row in records.rows]
    return pd.DataFrame(rows, columns=list(records.columns))


def _warn(notes: Iterable[str]) -> None:
    """A script may never look at `.notes`."""
    for line in notes:
        warnings.warn(line, InputNote, stacklevel=3)


def _notes(loaded: Loaded) -> list[str]:
    return list(map(one_line, note_lines(loaded.sources.notes)))


class Cycle:
    """A cycle's checked inputs. The `with_` methods return a changed copy, and touch no file."""

    def __init__(self, loaded: Loaded) -> None:
        self._loaded = loaded

    def __repr__(self) -> str:
        return "\n".join([repr(self._loaded), *self.notes])

    @property
    def notes(self) -> list[str]:
        """What the reader had to infer or pass over."""
        return _notes(self._loaded)

    @property
    def network(self) -> Network:
        """The railway inputs, as the functions of `safetybook.rail` take them."""
        return self._loaded.network()

    @property
    def observations(self) -> "DataFrame":
        rows = [
            (name, entity.name, year, *(reported(figures, column) for column in FIGURES))
            for name, entity in self.network.entities.items()
            for year, figures in entity.figures.items()
        ]
        frame = _frame(Records(("entity", "entity_name", "year", *FIGURES), rows))
        return frame.astype(dict.fromkeys(FIGURES, float))

    def with_figures(self, entity: str, year: int, **figures: float | None) -> "Cycle":
        """Change figures of the observations. None makes one blank. A reported total does not follow its parts."""
        return Cycle(overrides.with_figures(self._loaded, entity, year, figures))

    def with_nrv(self, entity: str, indicator: str, value: float) -> "Cycle":
        """Supply an NRV for every year, in FWSI per unit of base."""
        return Cycle(overrides.with_nrv(self._loaded, entity, str(indicator), value))

    def with_settings(self, **settings: object) -> "Cycle":
        """Change keys of `[rail.readings]`, or the settings of `[aviation]`."""
        return Cycle(overrides.with_settings(self._loaded, settings))


class Results:
    """A cycle, assessed. In a notebook it shows its summary, with the working folded beneath."""

    def __init__(self, loaded: Loaded) -> None:
        self._loaded = loaded
        self._parts = {part.name: (part, part.assess()) for part in parts_of(loaded)}

    @cached_property
    def _records(self) -> dict[str, Records]:
        return {name: each for part, found in self._parts.values() for name, each in part.records(found).items()}

    @property
    def _rail(self) -> rail.Assessment:
        self._loaded.network()
        found: rail.Assessment = self._parts["rail"][1]
        return found

    @property
    def aviation(self) -> ercs.Assessment:
        """The scored occurrences, as the functions of `safetybook.ercs` give them."""
        self._loaded.register()
        found: ercs.Assessment = self._parts["aviation"][1]
        return found

    @property
    def notes(self) -> list[str]:
        """What the reader had to infer or pass over."""
        return _notes(self._loaded)

    def table(self, name: str) -> "DataFrame":
        """One of the files in `results/`, named without `.csv`."""
        if name not in self._records:
            raise refuse(self._loaded.file.path, f"there is no table '{name}'. {suggest(name, self._records)}")
        return _frame(self._records[name])

    def explain(self, entity: str, year: int, indicator: str) -> Exhibit:
        """The working of one railway verdict."""
        result, code = self._rail.results[self._loaded.rail_key(entity, year)], str(indicator)
        if code not in rail.INDICATORS:
            raise refuse(
                self._loaded.file.path, f"there is no indicator '{code}'. Use one of: {', '.join(rail.INDICATORS)}."
            )
        with speaking(self._loaded.language):
            return show_rail.indicator_working(result.case, result.indicators[code])

    def explain_occurrence(self, id: str) -> Exhibit:
        if found := [each for each in self.aviation.scored if each.occurrence.id == str(id)]:
            with speaking(self._loaded.language):
                return Exhibit(*map(occurrence_working, found))
        raise refuse(self._loaded.file.path, f"there is no occurrence '{id}' in the cycle's years. Check the id.")

    def save(self, out: Where) -> Path:
        """Write `results/` in a folder, as `safetybook assess` does."""
        files = {name: text for part, found in self._parts.values() for name, text in part.result_files(found).items()}
        folder.write_results(Path(out), files)
        return Path(out) / "results"

    def _summary(self) -> Exhibit:
        with speaking(self._loaded.language):
            return Exhibit(*(part.summary(found) for part, found in self._parts.values()))

    def _shown(self) -> Exhibit:
        return Exhibit(self._summary(), Bullets(self.notes) if self.notes else None)

    def __repr__(self) -> str:
        return repr(self._shown())

    def _repr_markdown_(self) -> str:
        return self._shown()._repr_markdown_()

    def _repr_html_(self) -> str:
        chapters = []
        with speaking(self._loaded.language):
            for each in self._rail.latest if self._loaded.rail else ():
                chapters.append((each.case.entity.name, [*show_rail.path_taken(each), *show_rail.entity_working(each)]))
            for (name, year), own in self.aviation.results.items() if self._loaded.aviation else ():
                if year == self.aviation.year:
                    chapters.append((name, [*show_aviation.chapter_heading(own), *show_aviation.elevated_working(own)]))
        folded = (
            f"<details><summary>{html.escape(name)}</summary>{to_html(blocks)}</details>" for name, blocks in chapters
        )
        return to_html(self._shown()) + "".join(folded)


def load(path: Where) -> Cycle:
    """Read a cycle file and its tables. Raises InputError with every problem found."""
    cycle = Cycle(load_cycle(path))
    _warn(cycle.notes)
    return cycle


def _loaded(cycle: Cycle | Where) -> Loaded:
    return cycle._loaded if isinstance(cycle, Cycle) else load_cycle(cycle)


def assess(cycle: Cycle | Where) -> Results:
    results = Results(_loaded(cycle))
    _warn([] if isinstance(cycle, Cycle) else results.notes)
    return results


def check(cycle: Cycle | Where) -> list[str]:
    """The warnings about a cycle's inputs. What would stop a run is raised as InputError."""
    loaded = _loaded(cycle)
    return _notes(loaded) + [one_line(line) for part in parts_of(loaded) for line in part.warnings(part.assess())]


def load_with_notes(path: Where, progress: Callable[[str], None]) -> Loaded:
    if isinstance(path, Cycle):
        raise TypeError("give the cycle file's path: a run folder must follow from files, and so takes no overrides")
    loaded = load_cycle(path)
    for line in note_lines(loaded.sources.notes):
        progress(line)
    return loaded


def run(
    path: Where,
    out: Where | None = None,
    *,
    formats: Sequence[str] = FORMATS,
    renderer: str = "auto",
    jobs: int | None = None,
    fresh: bool = False,
    date: datetime.date | None = None,
    timeout: int = CELL_TIMEOUT,
    progress: Callable[[str], None] = print,
) -> Path:
    """The whole cycle. Returns the run folder."""
    from .cycle.run import run_cycle

    options, loaded = Options(tuple(formats), renderer, jobs, fresh, timeout, date), load_with_notes(path, progress)
    target = Path(out or folder.default_out(loaded)).resolve()
    run_cycle(loaded, target, options, progress)
    return target


def study(
    name: str,
    path: Where,
    out: Where | None = None,
    *,
    parameters: Mapping[str, Any] | None = None,
    formats: Sequence[str] = FORMATS,
    renderer: str = "auto",
    date: datetime.date | None = None,
    timeout: int = CELL_TIMEOUT,
    progress: Callable[[str], None] = print,
) -> Path:
    """Run and render a notebook of `notebooks/studies/`. Returns its folder."""
    from .cycle.study import find_study, run_study

    options, loaded = Options(tuple(formats), renderer, 1, True, timeout, date), load_with_notes(path, progress)
    template = find_study(loaded, name)
    target = Path(out or folder.default_out(loaded, template.path.stem)).resolve()
    run_study(loaded, template, parameters or {}, target, options, progress)
    return target


def score_occurrences(path: Where, cycle: Where | None = None) -> "DataFrame":
    occurrences, settings, notes = load_occurrences(path, cycle)
    frame = _frame(occurrence_records(ercs.score(each, settings) for each in occurrences))
    frame.attrs["notes"] = note_lines((Path(path).name, text) for text in notes)
    _warn(frame.attrs["notes"])
    return frame


def import_eurostat(paths: Iterable[Where]) -> "DataFrame":
    """The observations. Where files disagree, `.attrs["notes"]` says so."""
    imported = join_eurostat(paths)
    frame = _frame(Records(imported.columns, imported.rows))
    frame.attrs["notes"] = imported.notes
    return frame


def verify(run_folder: Where) -> "Verification":
    from .cycle.verify import verify_run

    return verify_run(Path(run_folder))


def diff(before: Where, after: Where) -> "Comparison":
    from .cycle.diff import compare_runs

    return compare_runs(Path(before), Path(after))


def init(working_folder: Where) -> Path:
    """Make a working folder with its own notebooks, params, report sources and examples."""
    from .cycle.working_folder import create

    create(Path(working_folder))
    return Path(working_folder)
