"""Check a run folder against its manifest, and its results against its inputs."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..exhibits.rail.notice import notice_files
from ..inputs.cycle import Cycle
from ..kit import KIT
from . import manifest
from .opened import OpenRun, keyed_rows
from .parts import parts_of

MOST_CELLS = 20


@dataclass(frozen=True)
class Verification:
    fingerprint: str
    differences: list[str]
    notes: list[str]

    @property
    def ok(self) -> bool:
        return not self.differences


def _file_differences(run: OpenRun, hashes: dict[str, str]) -> Iterator[str]:
    listed = run.manifest["files"]
    for name, recorded in listed.items():
        if name not in hashes:
            yield f"{name} is missing."
        elif hashes[name] != recorded:
            yield f"{name} has been changed: its hash is not the manifest's."
    for name in manifest.files_in(run.folder):
        if name not in listed and name != manifest.NAME and manifest.is_own(name):
            yield f"{name} is not in the manifest."
    if not any(name in listed for name in ("report.html", "report.pdf")) or "workbook.xlsx" not in listed:
        yield "The manifest lacks the report or the workbook."


def _fingerprint_differences(run: OpenRun, hashes: dict[str, str]) -> Iterator[str]:
    versions, stated = run.manifest.get("versions"), str(run.manifest.get("fingerprint"))
    library = versions.get("safetybook") if isinstance(versions, dict) else None
    found = manifest.fingerprint(hashes, str(run.manifest.get("report_date")), str(library))
    if found != stated:
        yield f"The inputs and results give the fingerprint {found}, but the manifest has {stated}."
    for name in ("report.html", "report.pdf"):
        if name in hashes and stated.encode() not in (run.folder / name).read_bytes():
            yield f"{name} does not carry the manifest's fingerprint, so it is from another run."


def _cell_differences(name: str, stored: bytes, derived: bytes) -> list[str]:
    try:
        old, new = keyed_rows(name, stored), keyed_rows(name, derived)
    except csv.Error:
        return ["it is not readable CSV"]
    found = [f"the row {', '.join(key)} should not be there" for key in old if key not in new]
    for key, row in new.items():
        if key not in old:
            found.append(f"the row {', '.join(key)} is missing")
            continue
        found += [
            f"{', '.join(key)}: {column} is '{old[key].get(column, '')}', but the inputs give '{value}'"
            for column, value in row.items()
            if old[key].get(column) != value
        ]
    more = [f"and {len(found) - MOST_CELLS} more"] * (len(found) > MOST_CELLS)
    return found[:MOST_CELLS] + more or ["its layout is not what the inputs give"]


def _result_differences(run: OpenRun, cycle: Cycle, hashes: dict[str, str]) -> Iterator[str]:
    derived: dict[str, bytes] = {}
    for part in parts_of(cycle):
        assessment = part.assess()
        derived |= part.result_files(assessment)
        if part.name == "rail":
            owed = {f"notices/{name}" for name in notice_files(assessment).values()}
            present = {name for name in hashes if name.startswith("notices/")}
            yield from (f"{name} is owed, but is not there." for name in sorted(owed - present))
            yield from (f"{name} is there, but is not owed." for name in sorted(present - owed))
    for name in sorted(derived.keys() | {x.removeprefix("results/") for x in hashes if x.startswith("results/")}):
        path = f"results/{name}"
        if path not in hashes:
            yield f"{path} follows from the inputs, but is not there."
        elif name not in derived:
            yield f"{path} does not follow from the inputs."
        elif hashes[path] != manifest.digest(derived[name]):
            yield from (
                f"{path}: {x}." for x in _cell_differences(name, (run.folder / path).read_bytes(), derived[name])
            )


def _notes(run: OpenRun, cycle: Cycle | None) -> Iterator[str]:
    for name, file in cycle.sources.params.items() if cycle else ():
        shipped = KIT / "params" / name
        if name.startswith("rules/") and not (shipped.is_file() and shipped.read_bytes() == file.content):
            yield f"inputs/{name} is not a rules file that this safetybook ships. Check its values against the law."
    for name in manifest.files_in(run.folder):
        if not manifest.is_own(name):
            yield f"{name} is not part of the run, and was not checked."


def verify_run(folder: Path) -> Verification:
    if manifest.read_manifest(folder) is None and (folder / "inputs").is_dir() and (folder / "results").is_dir():
        return Verification("", [f"{manifest.NAME} is missing or damaged."], [])
    run = OpenRun.at(folder)
    # Only what is really in the folder is read: never a path from the manifest, and never through a link.
    paths = {name: run.folder / name for name in manifest.files_in(run.folder) if manifest.is_own(name)}
    hashes = {name: manifest.file_digest(p) for name, p in paths.items() if p.is_file() and not p.is_symlink()}
    differences, cycle = [*_file_differences(run, hashes), *_fingerprint_differences(run, hashes)], None
    try:
        cycle = run.cycle()
        differences += _result_differences(run, cycle, hashes)
    except InputError as error:
        differences += [f"The results cannot be derived again: {problem}" for problem in error.problems]
    return Verification(str(run.manifest.get("fingerprint")), differences, list(_notes(run, cycle)))
