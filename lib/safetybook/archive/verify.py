"""Check a run folder against its manifest, and its results against its inputs."""

import json
import re
import zipfile
import zlib
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from .. import superseded
from ..disk import file_digest
from ..errors import InputError
from ..inputs.loading import Inputs
from ..kit import KIT, present
from ..language import say, t
from ..message import Message, msg
from ..version import __version__
from . import manifest, rederive
from .opened import OpenRun

FIRST_RELEASE = {1: (0, 1, 0), 2: (0, 2, 0), 3: (0, 3, 0)}
"""For each format."""
_PAPERS = (
    *("report.", "proposal.", "workbook.", "results.xlsx"),
    *("notices/", "letters/", "public/", "volumes/", "notebooks/"),
)
"""No result is taken from these, so it does no harm if one was signed, edited or removed."""


@dataclass(frozen=True)
class Verification:
    fingerprint: str
    differences: list[str]
    notes: list[str]
    corrections: list[str] = field(default_factory=list)
    """The results that today's method gives differently, for a run of an earlier release."""
    faults: list[str] = field(default_factory=list)
    """The differences that are not in a document alone."""

    @property
    def ok(self) -> bool:
        return not self.differences


def _main_documents(run: OpenRun, names: Container[str]) -> list[str]:
    stem = "proposal" if "proposal" in run.manifest else "report"
    return [name for form in ("html", "pdf", "docx") if (name := f"{stem}.{form}") in names]


def _searchable(path: Path) -> bytes:
    """Where a document names its fingerprint."""
    if path.suffix != ".docx":
        return path.read_bytes()
    try:
        with zipfile.ZipFile(path) as document, document.open("docProps/core.xml") as properties:
            return properties.read(1 << 20)
    except (zipfile.BadZipFile, KeyError, zlib.error):
        return b""


def _file_differences(run: OpenRun, hashes: dict[str, str]) -> Iterator[Message]:
    listed = run.manifest["files"]
    for name, recorded in listed.items():
        if name not in hashes:
            yield msg("{name} is missing.", name=name)
        elif hashes[name] != recorded:
            yield msg("{name} has been changed: its hash is not the manifest's.", name=name)
    for name in manifest.files_in(run.folder):
        if name not in listed and name != manifest.NAME and run.is_own(name):
            yield msg("{name} is not in the manifest.", name=name)
    if not _main_documents(run, listed) or ("proposal" not in run.manifest and "workbook.xlsx" not in listed):
        yield msg("The manifest lacks the main document or the workbook.")


def _fingerprint_differences(run: OpenRun, hashes: dict[str, str]) -> Iterator[Message]:
    stated = str(run.manifest.get("fingerprint"))
    found = manifest.fingerprint(hashes, str(run.manifest.get("report_date")), run.version)
    if found != stated:
        yield msg(
            "The inputs and results give the fingerprint {found}, but the manifest has {stated}.",
            found=found,
            stated=stated,
        )
    for name in (*_main_documents(run, hashes), *(x for x in hashes if re.fullmatch(r"volumes/report-\d+\.pdf", x))):
        if stated.encode() not in _searchable(run.folder / name):
            yield msg("{name} does not carry the manifest's fingerprint, so it is from another run.", name=name)


def _version_differences(run: OpenRun, hashes: dict[str, str]) -> Iterator[Message]:
    """The version decides the method, so a run must not claim an older one than it shows its readers."""
    if superseded.release(run.version) < FIRST_RELEASE[run.manifest["format_version"]]:
        yield msg(
            "The manifest names safetybook {version}, which never wrote a run of this format.", version=run.version
        )
    page = b"".join(_searchable(run.folder / name) for name in _main_documents(run, hashes))
    shown = {found.decode() for found in re.findall(rb"safetybook (\d+\.\d+\.\d+)", page)}
    if shown and run.version not in shown:
        yield msg(
            "The report names safetybook {shown}, but the manifest names {version}.",
            shown=min(shown),
            version=run.version,
        )


def _seal(run: OpenRun) -> dict[str, object] | None:
    """None for a run that has not been issued."""
    try:
        seal = json.loads((run.folder / manifest.SEAL).read_bytes())
    except FileNotFoundError:
        return None
    except (OSError, ValueError, RecursionError):
        return {}
    return seal if isinstance(seal, dict) else {}


def _seal_differences(run: OpenRun, _: dict[str, str]) -> Iterator[Message]:
    if (seal := _seal(run)) is not None and seal.get(manifest.NAME) != file_digest(run.folder / manifest.NAME):
        yield msg("{seal} does not match the manifest, so this is not the run that was issued.", seal=manifest.SEAL)


def _notes(run: OpenRun, cycle: Inputs | None) -> Iterator[str]:
    if seal := _seal(run):
        yield t("This run was issued on {day}.", day=seal.get("issued"))
    if cycle and cycle.corrects:
        yield t(
            "It corrects the run {name}, whose fingerprint is {fingerprint}.",
            name=cycle.corrects.name,
            fingerprint=cycle.corrects.fingerprint,
        )
    if superseded.is_superseded(run.version):
        yield t(
            "safetybook {version} made this run. It was checked by that method, since corrected.", version=run.version
        )
    elif superseded.release(run.version) > superseded.release(__version__):
        yield t(
            "safetybook {version} made this run. Upgrade to it before you take a difference for a fault.",
            version=run.version,
        )
    for name, file in cycle.sources.params.items() if cycle else ():
        shipped = KIT / "params" / name
        if name.startswith("rules/") and not (shipped.is_file() and shipped.read_bytes() == present(file.path)):
            yield t(
                "inputs/{name} is not a rules file that this safetybook ships. Check its values against the law.",
                name=name,
            )
    for name in manifest.files_in(run.folder):
        if not run.is_own(name) and name != manifest.SEAL:
            yield t("{name} is not part of the run, and was not checked.", name=name)


def verify_run(folder: Path) -> Verification:
    if manifest.read_manifest(folder) is None and (folder / "inputs").is_dir() and (folder / "results").is_dir():
        faults = [t("{name} is missing or damaged.", name=manifest.NAME)]
        return Verification("", faults, [], faults=faults)
    run = OpenRun.at(folder)
    hashes = manifest.own_hashes(run.folder, run.manifest["format_version"])
    checks = (_file_differences, _fingerprint_differences, _version_differences, _seal_differences)
    differences = [line for check in checks for line in check(run, hashes)]
    notes: list[str] = []
    cycle, corrections = None, []
    try:
        with superseded.method_of(run.version):
            cycle = run.cycle()
            derived = rederive.derive(run.work(cycle))
        found, notes = rederive.against(run, derived, hashes)
        differences += found
        corrections = list(rederive.corrections(run, derived)) if superseded.is_superseded(run.version) else []
    except InputError as error:
        differences += [msg("The results cannot be derived again: {problem}", problem=x) for x in error.problems]
    faults = [say(each) for each in differences if not str(each).startswith(_PAPERS)]
    notes = [*_notes(run, cycle), *notes]
    return Verification(str(run.manifest.get("fingerprint")), list(map(say, differences)), notes, corrections, faults)
