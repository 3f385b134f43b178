"""A run folder, opened for reading. Nothing in it is ever executed."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import refuse
from ..inputs.cycle import Cycle, load_cycle
from . import manifest
from .archive import CYCLE

Rows = dict[tuple[str, ...], dict[str, str]]
_KEYS = {
    "rail_indicators.csv": 3,
    "rail_categories.csv": 3,
    "rail_weights.csv": 5,
    "rail_history.csv": 3,
    "rail_margins.csv": 3,
    "rail_findings.csv": 3,
    "rail_readings.csv": 6,
}
"""How many leading columns name a row of each results file; for the others, one."""


def keyed_rows(name: str, content: bytes) -> Rows:
    rows: Rows = {}
    header, *body = list(csv.reader(io.StringIO(content.decode(errors="replace"), newline=""))) or [[]]
    for cells in body:
        key = tuple(cells[: _KEYS.get(name, 1)])
        while key in rows:
            key += ("again",)
        rows[key] = dict(zip(header, cells, strict=False))
    return rows


@dataclass(frozen=True)
class OpenRun:
    folder: Path
    manifest: dict[str, Any]

    @classmethod
    def at(cls, folder: Path) -> "OpenRun":
        found = manifest.read_manifest(folder)
        if found is None:
            raise refuse(
                folder, f"this is not a run: it has no readable {manifest.NAME}. Name a folder that `run` wrote."
            )
        if "study" in found:
            raise refuse(folder, "this is a study, whose results only its own code can derive. Name a run.")
        if found.get("format_version") != manifest.FORMAT_VERSION:
            version = found.get("format_version")
            raise refuse(folder, f"its format version, {version}, is not one that this safetybook knows. Upgrade it.")
        return cls(folder.resolve(), found)

    def cycle(self) -> Cycle:
        return load_cycle(self.folder / "inputs" / CYCLE, within=self.folder / "inputs")

    def rows(self, name: str) -> Rows:
        path = self.folder / "results" / name
        return keyed_rows(name, path.read_bytes()) if path.is_file() else {}
