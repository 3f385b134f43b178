"""The cycle file moved on by a year, with all that it names."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomlkit

from ..archive import verify_run
from ..archive.copies import CYCLE
from ..archive.opened import OpenRun
from ..disk import minding_space, remove, write_files
from ..errors import InputError, Problem, refuse
from ..inputs.loading import Inputs
from ..inputs.settings import Section, toml_text
from ..inputs.sources import entries
from ..kit import KIT, Workspace, present
from . import rail

Files = dict[str, bytes]
_PAPERS = ("report.", "workbook.", "notices/", "letters/", "public/", "volumes/", "notebooks/")
"""Nothing is carried from these, so it does no harm if one was signed, edited or removed."""


def _verified(folder: Path) -> OpenRun:
    run = OpenRun.at(folder)
    if faults := [line for line in verify_run(folder).differences if not line.startswith(_PAPERS)]:
        cure = "Restore the run as it was issued, or run its cycle again."
        raise InputError([Problem(str(folder), f"this run does not verify. {line} {cure}") for line in faults])
    return run


def _tables(cycle: Inputs) -> Files:
    """Those that are carried as they are."""
    top, folder = Section.parse(cycle.file, []), cycle.file.path.parent
    return {
        path.relative_to(folder).as_posix(): cycle.sources.files[path].content
        for section, key in cycle.sources.keys
        if section != "rail" or key not in rail.REWRITTEN
        for entry in entries(top.section(section), key)
        for written in entry.texts("file")
        for path in cycle.sources.written[written]
    }


def _content(path: Path) -> bytes | None:
    return present(path).replace(b"\r\n", b"\n") if path.is_file() else None


def _params(cycle: Inputs, workspace: Workspace, files: Files) -> Iterator[str]:
    """The rules are always copied. The kit's own catalogue is not, so that an upgrade can improve it."""
    for name, file in cycle.sources.params.items():
        alike = _content(workspace.find(f"params/{name}")) == _content(file.path)
        if not alike or name.startswith("rules/"):
            files[name] = file.content
        if not alike and workspace.find(f"params/{name}").is_file():
            yield f"{name} is carried from the run, and differs from the present one. Delete it to use that."


def _templates(run: OpenRun, workspace: Workspace, files: Files) -> Iterator[str]:
    folder = "inputs/templates/"
    own = {name.removeprefix(folder): run.folder / name for name in run.manifest["files"] if name.startswith(folder)}
    if not (edited := [name for name, path in own.items() if _content(path) != _content(workspace.find(name))]):
        return
    names = ", ".join(edited)
    if workspace.root != KIT:
        yield f"The working folder's files will be used, but the run had others, in its {folder[:-1]}: {names}."
        return
    # These two make the folder a working folder.
    needed = (name for name in own if name == "_quarto.yml" or name.startswith("notebooks/"))
    files |= {name: present(own[name]) for name in (*edited, *needed)}
    yield f"The run's own notebooks and report sources are carried, and may speak of last year: {names}."


def _dated(values: Any, years: set[int], place: str = "") -> Iterator[str]:
    """Each text that names one of these years."""
    if isinstance(values, str) and years & set(map(int, re.findall(r"(?<!\d)\d{4}(?!\d)", values))):
        yield f"{place} may speak of last year: “{values}”"
    for key, value in values.items() if isinstance(values, dict) else ():
        yield from _dated(value, years, f"{place}.{key}".lstrip("."))
    for value in values if isinstance(values, list) else ():
        yield from _dated(value, years, place)


def _move_on(document: Any, cycle: Inputs) -> Iterator[str]:
    past = set(cycle.aviation.years[-1:] if cycle.aviation else ())
    if cycle.rail:
        past |= {cycle.rail.years[-1], cycle.rail.years[-1] - cycle.rail.rules.data_lag}
    past |= {cycle.date.year} if cycle.date else set()
    if document.pop("date", None) is not None:
        yield "date was dropped, so the report takes the day of its run. Set it once that is known."
    for key in ("reply_by", "references"):
        if key in document.get("letters", {}):
            del document["letters"][key]
            yield f"letters.{key} belonged to last year's letters, and was dropped. Give this year's."
    yield from _dated({key: x for key, x in document.unwrap().items() if key not in ("rail", "aviation")}, past)
    for name in (name for name in ("rail", "aviation") if name in document):
        years = document[name]["years"]
        for index, year in enumerate(list(years)):
            years[index] = int(year) + 1
    if cycle.aviation:
        year = cycle.aviation.years[-1] + 1
        yield f"A run keeps only an extract of the register. As aviation.occurrences, name an export that has {year}."
        if cycle.aviation.traffic:
            yield f"Add the traffic of {year} to the table that aviation.traffic names."


def roll_forward(folder: Path, out: Path) -> list[str]:
    """Returns what the analyst should review."""
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise refuse(out, "this is not an empty folder, and nothing will be overwritten. Name a new one.")
    if out.resolve().is_relative_to(folder.resolve()):
        raise refuse(out, "this is inside the run, which must stay as it was issued. Name a folder outside it.")
    run, workspace = _verified(folder), Workspace.around(out / CYCLE)
    cycle = run.cycle()
    document, files = tomlkit.parse(toml_text(cycle.file)), _tables(cycle)
    lines = list(_move_on(document, cycle))
    if cycle.rail:
        lines += rail.carry(run, cycle, document["rail"], files)
    lines += [*_params(cycle, workspace, files), *_templates(run, workspace, files)]
    try:
        with minding_space(out, "The run is as it was."):
            write_files(out, files | {CYCLE: tomlkit.dumps(document).encode()})
    except BaseException:
        for name in {name.partition("/")[0] for name in (*files, CYCLE)}:
            remove(out / name)
        raise
    return [f"Review: {line}" for line in lines]
