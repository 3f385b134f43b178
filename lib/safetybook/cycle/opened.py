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
    "ercs_findings.csv": 2,
}
"""How many leading columns name a row of each results file; for the others, one."""


def parsed(content: bytes) -> list[list[str]]:
    """The header, and then the rows."""
    return list(csv.reader(io.StringIO(content.decode(errors="replace"), newline=""))) or [[]]


def keyed_rows(name: str, table: list[list[str]]) -> Rows:
    rows: Rows = {}
    header, *body = table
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
        if found.get("format_version") not in range(1, manifest.FORMAT_VERSION + 1):
            version = found.get("format_version")
            raise refuse(folder, f"its format version, {version}, is not one that this safetybook knows. Upgrade it.")
        return cls(folder.resolve(), found)

    @property
    def version(self) -> str:
        """Of the safetybook that made it, and so of its method."""
        versions = self.manifest.get("versions")
        return str(versions.get("safetybook") if isinstance(versions, dict) else None)

    def cycle(self) -> Cycle:
        return load_cycle(self.folder / "inputs" / CYCLE, within=self.folder / "inputs")

    def rows(self, name: str) -> Rows:
        path = self.folder / "results" / name
        return keyed_rows(name, parsed(path.read_bytes())) if path.is_file() else {}
