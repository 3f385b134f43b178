"""`corrects/`, beside the cycle file of a correction: the issued run that it corrects, and that run's verdicts."""

import csv
import datetime
import io
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ..errors import refuse
from ..language import t
from .files import InputFile
from .sources import Sources

FOLDER, RECORD = "corrects", "run.json"


@dataclass(frozen=True)
class CorrectedRun:
    name: str
    date: datetime.date
    fingerprint: str
    revised: int
    """How many of its inputs have been revised."""
    tables: Mapping[str, list[dict[str, str]]]
    """The rows of its results files that have verdicts, by the file's name."""


def parsed(files: Mapping[str, InputFile]) -> CorrectedRun:
    """`files` are those of the folder, by name."""
    try:
        facts = json.loads(files[RECORD].content)
        texts = {name: file.content.decode() for name, file in files.items() if name != RECORD}
        tables = {name: list(csv.DictReader(io.StringIO(text, newline=""), restval="")) for name, text in texts.items()}
        day = datetime.date.fromisoformat(facts["report_date"])
        return CorrectedRun(str(facts["name"]), day, str(facts["fingerprint"]), int(facts["revised"]), tables)
    except (ValueError, KeyError, TypeError, csv.Error):
        why = t(
            "this record of an issued run is damaged. Restore it from the correction's run folder, or delete "
            "it if this cycle corrects nothing."
        )
        raise refuse(files[RECORD].path.parent, why) from None


def read_corrected(cycle: Path, sources: Sources) -> CorrectedRun | None:
    folder = cycle.parent / FOLDER
    if not (folder / RECORD).is_file():
        return None
    return parsed({path.name: sources.param(FOLDER, path) for path in (folder / RECORD, *sorted(folder.glob("*.csv")))})
