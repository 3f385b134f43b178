"""The Python API: the jobs of the command line, and cycles to experiment on. docs/api.md describes it."""

import datetime
import html
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from . import archive, ercs, rail
from .disk import write_new_file
from .errors import InputNote, refuse
from .exhibits import rail as show_rail
from .exhibits.aviation.chapter import occurrence_working
from .exhibits.aviation.records import occurrence_records
from .exhibits.blocks import Bullets
from .exhibits.exhibit import Exhibit
from .exhibits.records import Records
from .exhibits.records_workbook import records_workbook
from .exhibits.writers import to_html
from .inputs import overrides
from .inputs.aviation.section import load_occurrences
from .inputs.loading import Inputs, load_cycle
from .inputs.rail.eurostat import import_eurostat as join_eurostat
from .inputs.settings import suggest
from .inputs.sources import note_lines
from .language import say, speaking
from .methods import Aviation, Method, Proposing, Rail, methods_of
from .names import one_line
from .options import CELL_TIMEOUT, FORMATS, Options
from .rail.data import Network, reported
from .rail.indicators import FIGURES
from .rail.splitting import assess_indicator

if TYPE_CHECKING:
    from pandas import DataFrame

Where = str | os.PathLike[str]
M = TypeVar("M", bound=Method)


def _frame(records: Records) -> "DataFrame":
    import pandas as pd

    rows = [[float(cell) if isinstance(cell, Fraction) else cell for cell in row] for row in records.rows]
    return pd.DataFrame(rows, columns=list(records.columns))


def _warn(notes: Iterable[str]) -> None:
    """A script may never look at `.notes`."""
    for line in notes:
        warnings.warn(line, InputNote, stacklevel=3)


class Cycle:
    """A cycle's checked inputs. The `with_` methods return a changed copy, and touch no file."""

    def __init__(self, loaded: Inputs) -> None:
        self._loaded, self.notes = loaded, note_lines(loaded.sources.notes)

    def __repr__(self) -> str:
        return "\n".join([repr(self._loaded), *self.notes])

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

    def __init__(self, loaded: Inputs) -> None:
        self._loaded, self.notes = loaded, note_lines(loaded.sources.notes)
        self._methods = methods_of(loaded)

    def _method(self, kind: type[M]) -> M:
        return next((each for each in self._methods if isinstance(each, kind)), None) or kind.of(self._loaded)

    @cached_property
    def _records(self) -> dict[str, Records]:
        return {name: records for each in self._methods for name, records in each.records().items()}

    @property
    def aviation(self) -> ercs.Assessment:
        """The scored occurrences, as the functions of `safetybook.ercs` give them."""
        return self._method(Aviation).assessment

    def table(self, name: str) -> "DataFrame":
        """One of the files in `results/`, named without `.csv`."""
        if name not in self._records:
            raise refuse(self._loaded.file.path, f"there is no table '{name}'. {suggest(name, self._records)}")
        return _frame(self._records[name])

    def explain(self, entity: str, year: int, indicator: str) -> Exhibit:
        """The working of one railway verdict."""
        case, code = self._method(Rail).cases[self._loaded.rail_key(entity, year)], str(indicator)
        if code not in rail.INDICATORS:
            raise refuse(
                self._loaded.file.path, f"there is no indicator '{code}'. Use one of: {', '.join(rail.INDICATORS)}."
            )
        with speaking(self._loaded.language):
            return show_rail.indicator_working(case, assess_indicator(case, code))

    def explain_occurrence(self, id: str) -> Exhibit:
        if found := [each for each in self.aviation.scored if each.occurrence.id == str(id)]:
            with speaking(self._loaded.language):
                return Exhibit(*map(occurrence_working, found))
        raise refuse(self._loaded.file.path, f"there is no occurrence '{id}' in the cycle's years. Check the id.")

    def save(self, out: Where) -> Path:
        """Write `results/` in a folder, as `safetybook assess` does."""
        files = {name: text for each in self._methods for name, text in each.result_files().items()}
        archive.write_results(Path(out), files)
        return Path(out) / "results"

    def save_workbook(self, file: Where, *, force: bool = False) -> Path:
        """Write the tables of `results/` as the sheets of an xlsx file, for people to read."""
        if Path(file).suffix.lower() != ".xlsx":
            raise refuse(file, "this will be a workbook. Give it a name that ends in .xlsx.")
        cycle = self._loaded
        with speaking(cycle.language):
            restrictions = [say(each.restriction) for each in self._methods if each.restriction]
        about = [cycle.title, *restrictions, *filter(None, [cycle.notice])]
        write_new_file(Path(file), records_workbook(self._records, cycle.date or datetime.date.today(), about), force)
        return Path(file)

    def _summary(self, for_reader: bool = True) -> Exhibit:
        with speaking(replace(self._loaded.language, for_reader=for_reader)):
            return Exhibit(*(each.summary() for each in self._methods))

    def _shown(self) -> Exhibit:
        return Exhibit(self._summary(), Bullets(self.notes) if self.notes else None)

    def __repr__(self) -> str:
        return repr(self._shown())

    def _repr_markdown_(self) -> tuple[str, dict[str, bool]]:
        return self._shown()._repr_markdown_()

    def _repr_html_(self) -> str:
        with speaking(self._loaded.language):
            folded = [
                f"<details><summary>{html.escape(name)}</summary>{to_html(working)}</details>"
                for each in self._methods
                for name, working in each.chapters()
            ]
        return to_html(self._shown()) + "".join(folded)


def load(path: Where) -> Cycle:
    """Read a cycle file and its tables. Raises InputError with every problem found."""
    cycle = Cycle(load_cycle(path))
    _warn(cycle.notes)
    return cycle


def _loaded(cycle: Cycle | Where) -> Inputs:
    return cycle._loaded if isinstance(cycle, Cycle) else load_cycle(cycle)


def assess(cycle: Cycle | Where) -> Results:
    results = Results(_loaded(cycle))
    _warn([] if isinstance(cycle, Cycle) else results.notes)
    return results


def check(cycle: Cycle | Where) -> list[str]:
    """The warnings about a cycle's inputs. What would stop a run is raised as InputError."""
    from .rolling import left_behind

    loaded = _loaded(cycle)
    lines = (*left_behind(loaded), *(line for each in methods_of(loaded) for line in each.warnings()))
    return note_lines(loaded.sources.notes) + list(map(one_line, lines))


def load_with_notes(path: Where, progress: Callable[[str], None]) -> Inputs:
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
    """The whole cycle. Returns the run folder, which is a correction's if `out` has been issued."""
    from .rolling import left_behind
    from .running import run_cycle

    options, loaded = Options(tuple(formats), renderer, jobs, fresh, timeout, date), load_with_notes(path, progress)
    loaded, target = archive.as_correction(loaded, Path(out or archive.default_out(loaded)).resolve())
    for line in run_cycle(loaded, target, options, progress, left_behind(loaded)):
        progress(line)
    return target


def propose(
    path: Where,
    out: Where | None = None,
    *,
    year: int | None = None,
    formats: Sequence[str] = FORMATS,
    renderer: str = "auto",
    date: datetime.date | None = None,
    progress: Callable[[str], None] = print,
) -> Path:
    """Propose the NRVs and CSTs of the reference set that the assessment of `year` uses. Returns the folder."""
    from .running import run_proposal

    options, loaded = Options(tuple(formats), renderer, date=date), load_with_notes(path, progress)
    work = Proposing(loaded, year)
    target = Path(out or archive.default_out(loaded, f"proposal-{work.year}")).resolve()
    for line in run_proposal(loaded, work, target, options, progress):
        progress(line)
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
    from .running import find_study, run_study

    options, loaded = Options(tuple(formats), renderer, 1, True, timeout, date), load_with_notes(path, progress)
    template = find_study(loaded, name)
    target = Path(out or archive.default_out(loaded, template.path.stem)).resolve()
    run_study(loaded, template, parameters or {}, target, options, progress)
    return target


def score_occurrences(path: Where, cycle: Where | None = None) -> "DataFrame":
    occurrences, settings, notes = load_occurrences(path, cycle)
    frame = _frame(occurrence_records(ercs.score(each, settings) for each in occurrences))
    frame.attrs["notes"] = notes
    _warn(notes)
    return frame


def import_eurostat(paths: Iterable[Where]) -> "DataFrame":
    """The observations. Where files disagree, `.attrs["notes"]` says so."""
    imported = join_eurostat(paths)
    frame = _frame(Records(imported.columns, imported.rows))
    frame.attrs["notes"] = imported.notes
    return frame


def verify(run_folder: Where) -> archive.Verification:
    return archive.verify_run(Path(run_folder))


def diff(before: Where, after: Where) -> archive.Comparison:
    return archive.compare_runs(Path(before), Path(after))


def issue(run_folder: Where, *, date: datetime.date | None = None) -> list[str]:
    """Seal a run, so that a later one lands beside it as a correction. Returns what the command prints."""
    return archive.issue_run(Path(run_folder), date or datetime.date.today())


def file(path: Where, cycle: Where) -> list[str]:
    """Put a railway's return, or an issued correction of an earlier year, into a cycle. Returns what changed."""
    from .rolling import file_in

    return file_in(Path(cycle), Path(path))


def adopt(proposal: Where, cycle: Where, act: str) -> list[str]:
    """Put a proposal's values into a cycle, as adopted by that act. Returns what the command prints."""
    from .rolling import adopt_in

    return adopt_in(Path(cycle), Path(proposal), act)


def next_year(
    run_folder: Where, out: Where, *, cycle: Where | None = None, progress: Callable[[str], None] = print
) -> Path:
    """Make next year's folder from a run and its present files. Returns its cycle file."""
    from .rolling import roll_forward

    for line in roll_forward(Path(run_folder), Path(out), Path(cycle) if cycle else None):
        progress(line)
    return Path(out) / "cycle.toml"


def init(working_folder: Where, *, language: str = "en") -> Path:
    """Make a working folder with its own notebooks, params, report sources and examples."""
    from .working_folder import create

    create(Path(working_folder), language)
    return Path(working_folder)
