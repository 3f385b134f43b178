"""The files of an earlier run as they are now, and what has changed in them since."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ..archive import RunFolder
from ..archive.copies import CYCLE
from ..archive.diff import facts_of
from ..archive.issuing import last_issued, versions_of
from ..archive.manifest import read_manifest
from ..archive.opened import OpenRun
from ..disk import path_from
from ..errors import InputError
from ..inputs.files import read_file
from ..inputs.loading import Inputs, load_cycle
from ..inputs.settings import Section
from ..kit import Workspace, as_given
from ..language import say, t
from ..message import msg

EARLIER = "earlier-runs.txt"
"""Beside a cycle file that `next` wrote: the path of each run that it follows from."""
_OF_ONE_YEAR = (msg("cycle"), msg("railway cycle"), msg("railway rules"))


def _identity(path: Path) -> object:
    with suppress(InputError):
        top = Section.parse(read_file(path), [])
        return [top.text("title"), *(top.section(name).values.get("years") for name in ("rail", "aviation"))]
    return None


def present_cycle(run: Path) -> Path | None:
    """Where the run was made from or else, by the usual names, the one cycle file with its title and years."""
    versions = versions_of(run)
    remembered = (path for each in (run, *reversed(versions)) for path in RunFolder(each).remembered())
    # A run that was made from another run's copies has no present files.
    if found := next((x for x in remembered if x.is_file() and not read_manifest(x.resolve().parents[1])), None):
        return as_given(found)
    name, root, wanted = versions[0].name, Workspace.around(run).root, _identity(run / "inputs" / CYCLE)
    folders = (run.parent, *(root / place for place in ("", "params", "data")), *run.parents[2:3])
    usual = (x for folder in folders for x in (folder / f"{name}.toml", folder / name / CYCLE, folder / CYCLE))
    alike = list({x.resolve(): x for x in usual if x.is_file() and _identity(x) == wanted}.values())
    return alike[0] if len(alike) == 1 else None


def earlier_runs(cycle: Path) -> list[Path]:
    """Those that are still there."""
    path = cycle.parent / EARLIER
    lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines() if path.is_file() else []
    folders = ((cycle.parent / line.strip()).resolve() for line in lines if line.strip() and not line.startswith("#"))
    return [each for each in folders if read_manifest(each)]


def listing(runs: list[Path], out: Path) -> bytes:
    header = t(
        "The runs of earlier years. safetybook looks there for corrections, and for later changes to their files."
    )
    return "\n".join([f"# {header}", *(path_from(out, each) for each in runs), ""]).encode(errors="replace")


def later_correction(run: Path) -> Path | None:
    return found if (found := last_issued(run)) and found != run else None


def _unfiled(run: Path, cycle: Inputs) -> Iterator[str]:
    if correction := later_correction(run):
        opened = OpenRun.at(correction)
        year, network = opened.cycle_as_read().network().years[-1], cycle.network()
        rows = (x for x in opened.rows("rail_history.csv").values() if x["year"] == str(year) and x["action"])
        issued = {(x["entity"], x["indicator"], x["step2"] == "passed", x["action"]) for x in rows}
        held = {
            (name, code, x.passed, x.action)
            for name, entity in network.entities.items()
            for (when, code), x in entity.history.items()
            if when == year and x.action
        }
        if {each for each in issued if each[0] in network.entities} != held:
            yield t(
                "{name} was issued, but is not in this cycle's history. Add it with `safetybook file`.",
                name=correction.name,
            )


def _uncarried(run: Path, cycle: Inputs) -> Iterator[str]:
    if (path := present_cycle(run)) is None or path.resolve() == cycle.file.path.resolve():
        return
    frozen = load_cycle(run / "inputs" / CYCLE, within=run / "inputs", aviation=False)
    then, now, here = map(facts_of, (frozen, load_cycle(path, aviation=False), cycle.without_aviation()))
    for thing in (each for each in then | now if each not in map(say, _OF_ONE_YEAR)):
        old, new, own = (facts.get(thing) for facts in (then, now, here))
        if old is None or new is None or own is None:
            stale = (old is None) != (new is None) and (own is None) == (old is None)
        else:
            stale = any(own.get(name) == old.get(name) != new.get(name) for name in old | new)
        if stale:
            yield t(
                "{thing}: this was changed in the files of {path}, but not in this cycle's. Make the two agree.",
                thing=thing,
                path=path,
            )


def left_behind(cycle: Inputs) -> list[str]:
    """What has been issued or changed for an earlier year, and has not reached this cycle."""
    found: list[str] = []
    for run in earlier_runs(cycle.file.path) if cycle.rail else ():
        try:
            found += [*_unfiled(run, cycle), *_uncarried(run, cycle)]
        except InputError as error:
            text = t(
                "The files of the run {name} cannot be read, so a change would go unseen: {problem}",
                name=run.name,
                problem=error.problems[0],
            )
            found.append(text)
    return [t("Grave warning: {line}", line=line) for line in found]
