"""A run folder, opened for reading. Nothing in it is ever executed."""

import csv
import datetime
import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import superseded
from ..errors import InputError, refuse
from ..inputs.loading import Inputs, load_cycle
from ..language import t
from ..methods import EVERY_FILE, Proposing, Work, methods_of
from . import manifest
from .copies import CYCLE

Rows = dict[tuple[str, ...], dict[str, str]]


def parsed(content: bytes) -> list[list[str]]:
    """The header, and then the rows."""
    return list(csv.reader(io.StringIO(content.decode(errors="replace"), newline=""))) or [[]]


def keyed_rows(name: str, table: list[list[str]]) -> Rows:
    rows: Rows = {}
    header, *body = table
    for cells in body:
        key = tuple(cells[: EVERY_FILE[name].keys])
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
            text = t(
                "this is not a run: it has no readable {name}. Name a folder that `run` wrote.", name=manifest.NAME
            )
            raise refuse(folder, text)
        if "study" in found:
            raise refuse(folder, t("this is a study, whose results only its own code can derive. Name a run."))
        if found.get("format_version") not in range(1, manifest.FORMAT_VERSION + 1):
            version = found.get("format_version")
            text = t(
                "its format version, {version}, is not one that this safetybook knows. Upgrade it.", version=version
            )
            raise refuse(folder, text)
        return cls(folder.resolve(), found)

    @property
    def version(self) -> str:
        """Of the safetybook that made it, and so of its method."""
        versions = self.manifest.get("versions")
        return str(versions.get("safetybook") if isinstance(versions, dict) else None)

    def cycle(self) -> Inputs:
        try:
            day = datetime.date.fromisoformat(str(self.manifest.get("report_date")))
        except ValueError:
            day = None  # The fingerprint shows that the manifest has been changed.
        return load_cycle(self.folder / "inputs" / CYCLE, within=self.folder / "inputs").issued_on(day)

    def cycle_as_made(self) -> Inputs:
        """By the reader of its own release."""
        with superseded.method_of(self.version):
            return self.cycle()

    def cycle_as_read(self) -> Inputs:
        """By today's reader or, if that refuses them, by its own."""
        try:
            return self.cycle()
        except InputError:
            return self.cycle_as_made()

    def work(self, cycle: Inputs) -> Sequence[Work]:
        """What the folder must hold for these inputs."""
        if "proposal" not in self.manifest:
            return methods_of(cycle)
        year = str(self.manifest["proposal"])
        return [Proposing(cycle, int(year) if year.isdecimal() and len(year) == 4 else 0)]

    def is_own(self, name: str) -> bool:
        return manifest.is_own(name, self.manifest["format_version"])

    def rows(self, name: str) -> Rows:
        path = self.folder / "results" / name
        return keyed_rows(name, parsed(path.read_bytes())) if path.is_file() else {}
