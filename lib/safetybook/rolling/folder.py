"""The cycle file moved on by a year, with all that it names."""

import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any

import tomlkit

from ..archive.copies import CYCLE, repointed
from ..archive.diff import revised_facts
from ..archive.issuing import is_issued, last_issued, sound, versions_of
from ..archive.opened import OpenRun
from ..disk import minding_space, path_from, remove, write_files
from ..errors import InputError, Problem, refuse
from ..inputs import corrected
from ..inputs.loading import Inputs, load_cycle
from ..inputs.settings import Section, toml_text
from ..inputs.sources import entries
from ..kit import KIT, Workspace, present
from ..language import t
from . import rail
from .present import EARLIER, earlier_runs, later_correction, left_behind, listing, present_cycle

Files = dict[str, bytes]


def _tables(cycle: Inputs, document: Any, out: Path | None) -> Files:
    """Those that are carried as they are. Given `out`, a register of occurrences is named where it is, not copied."""
    top, folder, files = Section.parse(cycle.file, []), cycle.file.path.parent, Files()
    for section, key in (x for x in cycle.sources.keys if x[0] != "rail" or x[1] not in rail.REWRITTEN):
        moved = {}
        for written in (name for entry in entries(top.section(section), key) for name in entry.texts("file")):
            path = PurePosixPath(written.replace("\\", "/"))
            if out and section == "aviation" and key != "traffic":
                moved[written] = f"{path_from(out, folder / path.parent)}/{path.name}"
                continue
            inside = (folder / path.parent).resolve().is_relative_to(folder.resolve())
            place = PurePosixPath(path_from(folder, folder / path.parent) if inside else f"{key}-{len(moved) + 1}")
            moved[written] = str(place / path.name)
            files |= {str(place / x.name): cycle.sources.files[x].content for x in cycle.sources.written[written]}
        if (new := repointed(item := document[section][key], moved)) is not item:
            document[section][key] = new
    return files


def _content(path: Path) -> bytes | None:
    return present(path).replace(b"\r\n", b"\n") if path.is_file() else None


def _params(cycle: Inputs, workspace: Workspace, files: Files) -> Iterator[str]:
    """The rules are always copied. The kit's own catalogue is not, so that an upgrade can improve it."""
    for name, file in cycle.sources.params.items():
        if name.startswith(corrected.FOLDER):
            continue
        alike = _content(workspace.find(f"params/{name}")) == _content(file.path)
        if not alike or name.startswith("rules/"):
            files[name] = file.content
        if not alike and workspace.find(f"params/{name}").is_file():
            yield t("{name} is carried, and differs from the working folder's. Delete it to use that.", name=name)


def _templates(run: OpenRun, workspace: Workspace, files: Files) -> Iterator[str]:
    folder = "inputs/templates/"
    own = {name.removeprefix(folder): run.folder / name for name in run.manifest["files"] if name.startswith(folder)}
    if not (edited := [name for name, path in own.items() if _content(path) != _content(workspace.find(name))]):
        return
    names = ", ".join(edited)
    if workspace.root != KIT:
        yield t(
            "The working folder's files will be used, but the run had others, in its {folder}: {names}.",
            folder=folder[:-1],
            names=names,
        )
        return
    # These two make the folder a working folder.
    needed = (name for name in own if name == "_quarto.yml" or name.startswith("notebooks/"))
    files |= {name: present(own[name]) for name in (*edited, *needed)}
    yield t("The run's own notebooks and report sources are carried, and may speak of last year: {names}.", names=names)


def _dated(values: Any, years: set[int], place: str = "") -> Iterator[str]:
    """Each text that names one of these years."""
    if isinstance(values, str) and years & set(map(int, re.findall(r"(?<!\d)\d{4}(?!\d)", values))):
        yield t("{place} may speak of last year: “{values}”", place=place, values=values)
    for key, value in values.items() if isinstance(values, dict) else ():
        yield from _dated(value, years, f"{place}.{key}".lstrip("."))
    for value in values if isinstance(values, list) else ():
        yield from _dated(value, years, place)


def _retitled(document: Any, cycle: Inputs) -> Iterator[str]:
    """The year reported on moves on, unless it ends a range of years."""
    years = "|".join(str(each.years[-1]) for each in (cycle.rail, cycle.aviation) if each)
    old = str(document.get("title", ""))
    if (new := re.sub(rf"(?<!\d)(?<!\d[-–/])({years})(?![-–/]?\d)", lambda year: str(int(year[0]) + 1), old)) != old:
        document["title"] = new
        yield t("The title is now “{new}”.", new=new)


def _move_on(document: Any, cycle: Inputs) -> Iterator[str]:
    """`cycle` is the run's."""
    past = set(cycle.aviation.years[-1:] if cycle.aviation else ())
    if cycle.rail:
        past |= {cycle.rail.years[-1], cycle.rail.years[-1] - cycle.rail.rules.data_lag}
    past |= {cycle.date.year} if cycle.date else set()
    if document.pop("date", None) is not None:
        yield t("date was dropped, so the report takes the day of its run. Set it once that is known.")
    for key in ("reply_by", "references"):
        if key in document.get("letters", {}):
            del document["letters"][key]
            yield t("letters.{key} belonged to last year's letters, and was dropped. Give this year's.", key=key)
    yield from (retitled := list(_retitled(document, cycle)))
    settled = ("rail", "aviation", *["title"] * bool(retitled))
    yield from _dated({key: x for key, x in document.unwrap().items() if key not in settled}, past)
    for name, section in (("rail", cycle.rail), ("aviation", cycle.aviation)):
        if section and name in document:
            document[name]["years"].clear()
            document[name]["years"].extend(year + 1 for year in section.years)
    if cycle.aviation:
        year = cycle.aviation.years[-1] + 1
        yield t("aviation.occurrences must name a register, or an export, that has {year}.", year=year)
        if cycle.aviation.traffic:
            yield t("Add the traffic of {year} to the table that aviation.traffic names.", year=year)


def _issued(folder: Path) -> tuple[OpenRun, list[str]]:
    """The latest issued correction of a run, or else that run."""
    OpenRun.at(folder)
    chosen = last_issued(folder) or folder.resolve()
    run, versions = sound(chosen)[0], versions_of(chosen)
    if "proposal" in run.manifest:
        raise refuse(folder, t("this is a proposal, which issues no assessment. Name a run."))
    lines = []
    if chosen != folder.resolve():
        lines.append(t("The record is that of {name}, the latest to be issued.", name=chosen.name))
    for draft in versions[versions.index(chosen) + 1 :]:
        lines.append(t("{name} has not been issued, and was passed over.", name=draft.name))
    if not is_issued(chosen):
        text = t(
            "{name} is taken as issued. `safetybook issue` would keep a rerun from replacing it.", name=chosen.name
        )
        lines.append(text)
    return run, lines


def _present(run: OpenRun, frozen: Inputs, path: Path | None) -> tuple[Inputs, list[str]]:
    """The cycle as it is now, with what has changed in it."""
    if path is None:
        return frozen, [
            t(
                "The present cycle file was not found, so this goes on from the run's own copies. Whatever was "
                "added or corrected since the run is NOT carried. To carry it, start again with --cycle and that "
                "file's path."
            ),
            *[t("A run keeps only an extract of the register of occurrences.")] * bool(frozen.aviation),
        ]
    try:
        cycle = load_cycle(path)
    except InputError as error:
        text = t(
            "the present files cannot be read. Mend that, or go on without them: --cycle {copy}",
            copy=run.folder / "inputs" / CYCLE,
        )
        raise InputError([*error.problems, Problem(str(path), text)]) from None
    if (cycle.rail is None) != (frozen.rail is None):
        raise refuse(path, t("only one of this cycle and the run has [rail]. Name the run's cycle file with --cycle."))
    revised = revised_facts(frozen.without_aviation(), cycle.without_aviation())
    lines = [*(t("Since the run: {line}", line=line) for line in revised), *left_behind(cycle)]
    if cycle.rail and not lines:
        lines.append(t("No railway table of {path} has changed since the run.", path=path))
    return cycle, lines


def roll_forward(folder: Path, out: Path, cycle_file: Path | None = None) -> list[str]:
    """Returns what the analyst should review."""
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise refuse(out, t("this is not an empty folder, and nothing will be overwritten. Name a new one."))
    if any(out.resolve().is_relative_to(each) for each in versions_of(folder)):
        raise refuse(out, t("this is inside the run, which must stay as it was issued. Name a folder outside it."))
    (run, record), workspace = _issued(folder), Workspace.around(out / CYCLE)
    frozen, path = run.cycle_as_read(), cycle_file or present_cycle(run.folder)
    cycle, lines = _present(run, frozen, path)
    document = tomlkit.parse(toml_text(cycle.file))
    files = _tables(cycle, document, out if path else None)
    lines += [*record, *_move_on(document, frozen)]
    if cycle.rail:
        earlier = earlier_runs(cycle.file.path)
        corrections = [sound(each)[0] for each in map(later_correction, earlier) if each]
        lines += [t("{name} is carried as the record of its year.", name=each.folder.name) for each in corrections]
        lines += rail.carry([run, *reversed(corrections)], cycle, document["rail"], files)
        files[EARLIER] = listing([*(later_correction(each) or each for each in earlier), run.folder], out)
    lines += [*_params(cycle, workspace, files), *_templates(run, workspace, files)]
    try:
        with minding_space(out, t("The run is as it was.")):
            write_files(out, files | {CYCLE: tomlkit.dumps(document).encode()})
    except BaseException:
        for name in {name.partition("/")[0] for name in (*files, CYCLE)}:
            remove(out / name)
        raise
    return [t("Review: {line}", line=line) for line in lines]
