"""Runs that have been issued, and the corrections that land beside them."""

import datetime
import json
import re
from dataclasses import replace
from pathlib import Path

from ..disk import file_digest, write_new_file
from ..errors import InputError, Problem, refuse
from ..inputs import corrected
from ..inputs.files import InputFile
from ..inputs.loading import Inputs
from ..language import t
from ..methods import RESULT_FILES, methods_of
from .diff import revised_facts
from .manifest import NAME, SEAL
from .opened import OpenRun
from .verify import verify_run

_CORRECTION = re.compile(r"(.+)-correction-([1-9]\d*)")


def is_issued(folder: Path) -> bool:
    return (folder / SEAL).exists()


def _place(folder: Path) -> tuple[str, int]:
    """The name of the first run, and the number of this correction, which is 0 for that run itself."""
    found = _CORRECTION.fullmatch(folder.name)
    return (found[1], int(found[2])) if found else (folder.name, 0)


def versions_of(folder: Path) -> list[Path]:
    """The first run and its corrections, in order."""
    folder = folder.resolve()
    beside = folder.parent.iterdir() if folder.parent.is_dir() else ()
    return sorted((each for each in beside if _place(each)[0] == _place(folder)[0]), key=_place)


def last_issued(folder: Path) -> Path | None:
    return next(filter(is_issued, reversed(versions_of(folder))), None)


def sound(folder: Path) -> tuple[OpenRun, list[str]]:
    """A run whose inputs and results verify, and how its documents differ."""
    run, found = OpenRun.at(folder), verify_run(folder)
    if found.faults:
        cure = t("Restore it as it was made, or make it again from its cycle.")
        texts = (t("this folder does not verify. {fault} {cure}", fault=each, cure=cure) for each in found.faults)
        raise InputError(Problem(str(folder), text) for text in texts)
    return run, found.differences


def issue_run(folder: Path, day: datetime.date) -> list[str]:
    """Seals a run. Returns what to tell."""
    run, differences = sound(folder)
    later = [each for each in versions_of(folder) if _place(each) > _place(run.folder)]
    if is_issued(folder):
        drafts = (
            t("Its correction is not issued yet. To issue that, name {name}", name=x) for x in later if not is_issued(x)
        )
        return [t("{folder} has been issued already.", folder=folder), *drafts]
    if newer := list(filter(is_issued, later)):
        text = t("a later correction, {name}, has been issued. Run the cycle again instead.", name=newer[-1].name)
        raise refuse(folder, text)
    seal = {"issued": day.isoformat(), "fingerprint": run.manifest["fingerprint"], NAME: file_digest(folder / NAME)}
    write_new_file(folder / SEAL, (json.dumps(seal, indent=2) + "\n").encode(), force=False)
    return [
        *(t("Warning: {line}", line=line) for line in differences),
        t("{folder} is issued. No later run will replace it.", folder=folder),
    ]


def as_correction(cycle: Inputs, out: Path) -> tuple[Inputs, Path]:
    """The cycle and the folder of a run that is aimed at `out`. They differ from those given once a run is issued."""
    if (folder := last_issued(out)) is None:
        return cycle, out
    run = sound(folder)[0]
    issued = run.cycle_as_read()
    then, now = ({each.name: each.year for each in methods_of(x)} for x in (issued, cycle))
    if "proposal" in run.manifest or then != now:
        text = t(
            "this has been issued, and is of another year or kind, so this cycle cannot correct it. Choose "
            "another --out."
        )
        raise refuse(folder, text)
    facts = {key: run.manifest[key] for key in ("fingerprint", "report_date")}
    facts |= {"name": folder.name, "revised": len(list(revised_facts(issued, cycle)))}
    contents = {corrected.RECORD: (json.dumps(facts, indent=2, ensure_ascii=False) + "\n").encode()}
    paths = (folder / "results" / name for name, file in RESULT_FILES.items() if file.verdicts)
    contents |= {path.name: path.read_bytes() for path in paths if path.is_file()}
    files = {name: InputFile(Path(corrected.FOLDER, name), content) for name, content in contents.items()}
    params = {name: file for name, file in cycle.sources.params.items() if not name.startswith(corrected.FOLDER)}
    sources = replace(cycle.sources, params=params | {file.path.as_posix(): file for file in files.values()})
    name, number = _place(folder)
    target = folder.with_name(f"{name}-correction-{number + 1}")
    return replace(cycle, sources=sources, corrects=corrected.parsed(files)), target
