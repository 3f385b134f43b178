"""The jobs of the command line, as functions."""

import datetime
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import archive, ercs
from ..errors import InputNote
from ..exhibits.aviation.records import occurrence_records
from ..exhibits.records import Records
from ..inputs.aviation.section import load_occurrences
from ..inputs.loading import Inputs, load_cycle
from ..inputs.rail.eurostat import import_eurostat as join_eurostat
from ..inputs.what_if.changes import what_if_changes
from ..language import speaking
from ..methods import Proposing, methods_of
from ..names import one_line
from ..options import CELL_TIMEOUT, FORMATS, Options
from ..rolling import adopt_in, file_in, left_behind, roll_forward
from ..running import find_study, run_cycle, run_proposal, run_study
from ..working_folder import create
from .cycle import Cycle, notes_of, notice_of, plain, whole
from .results import Results, Where

if TYPE_CHECKING:
    from pandas import DataFrame


def _warn(notes: Iterable[str]) -> None:
    """A script may never look at `.notes`."""
    for line in notes:
        warnings.warn(line, InputNote, stacklevel=3)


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
    loaded = _loaded(cycle)
    lines = (*left_behind(loaded), *(line for each in methods_of(loaded) for line in each.warnings()))
    return notes_of(loaded) + list(map(one_line, lines))


def load_with_notes(path: Where, progress: Callable[[str], None]) -> Inputs:
    if isinstance(path, Cycle):
        raise TypeError("give the cycle file's path: a run folder must follow from files, and so takes no overrides")
    loaded = load_cycle(path)
    with speaking(loaded.language):
        for line in notes_of(loaded):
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
    options = Options(tuple(formats), renderer, whole(jobs), fresh, whole(timeout), plain(date))
    loaded = load_with_notes(path, progress)
    loaded, target = archive.as_correction(loaded, Path(out or archive.default_out(loaded)).resolve())
    with speaking(loaded.language):
        lacking = left_behind(loaded)
    for line in run_cycle(loaded, target, options, progress, lacking):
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
    options, loaded = Options(tuple(formats), renderer, date=plain(date)), load_with_notes(path, progress)
    work = Proposing(loaded, whole(year))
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
    options = Options(tuple(formats), renderer, 1, True, whole(timeout), plain(date))
    loaded = load_with_notes(path, progress)
    template = find_study(loaded, name)
    target = Path(out or archive.default_out(loaded, template.path.stem)).resolve()
    run_study(loaded, template, plain(parameters or {}), target, options, progress)
    return target


def score_occurrences(path: "Where | DataFrame", cycle: Cycle | Where | None = None) -> "DataFrame":
    """Score a file of occurrences, or a DataFrame of them."""
    from . import frames

    changed, notice = None, getattr(path, "attrs", {}).get("what_if")
    if isinstance(cycle, Cycle):
        loaded = cycle._loaded
        notice = notice_of(loaded, what_if_changes(loaded)) or notice
        changed, cycle = loaded.register().settings, loaded.file.path
    source = path if isinstance(path, str | os.PathLike) else frames.given(path)
    occurrences, settings, notes = load_occurrences(source, cycle, changed)
    frame = frames.of_records(occurrence_records(ercs.score(each, settings) for each in occurrences))
    frame.attrs["notes"] = notes
    _warn(notes)
    return frames.marked(frame, notice)


def import_eurostat(paths: Iterable[Where]) -> "DataFrame":
    """The observations. Where files disagree, `.attrs["notes"]` says so."""
    from . import frames

    imported = join_eurostat(paths)
    frame = frames.of_records(Records(imported.columns, imported.rows))
    frame.attrs["notes"] = imported.notes
    return frame


def verify(run_folder: Where) -> archive.Verification:
    return archive.verify_run(Path(run_folder))


def diff(before: Where, after: Where) -> archive.Comparison:
    return archive.compare_runs(Path(before), Path(after))


def issue(run_folder: Where, *, date: datetime.date | None = None) -> list[str]:
    """Seal a run, so that a later one lands beside it as a correction. Returns what the command prints."""
    return archive.issue_run(Path(run_folder), plain(date) or datetime.date.today())


def file(path: Where, cycle: Where) -> list[str]:
    """Put a railway's return, or an issued correction of an earlier year, into a cycle. Returns what changed."""
    return file_in(Path(cycle), Path(path))


def adopt(proposal: Where, cycle: Where, act: str) -> list[str]:
    """Put a proposal's values into a cycle, as adopted by that act. Returns what the command prints."""
    return adopt_in(Path(cycle), Path(proposal), act)


def next_year(
    run_folder: Where, out: Where, *, cycle: Where | None = None, progress: Callable[[str], None] = print
) -> Path:
    """Make next year's folder from a run and its present files. Returns its cycle file."""
    for line in roll_forward(Path(run_folder), Path(out), Path(cycle) if cycle else None):
        progress(line)
    return Path(out) / "cycle.toml"


def init(working_folder: Where, *, language: str = "en") -> Path:
    """Make a working folder with its own notebooks, params, report sources and examples."""
    create(Path(working_folder), language)
    return Path(working_folder)
