"""`manifest.json`: what marks a folder as a run, and lists what the run wrote. See docs/auditing.md."""

import json
import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..disk import digest, file_digest
from ..version import __version__

NAME, SEAL = "manifest.json", "issued.json"
KIND, FORMAT_VERSION = "safetybook-run", 3
OWN = {
    1: ("inputs/", "results/", "notebooks/", "notices/", NAME, "report.html", "report.pdf", "workbook.xlsx"),
    2: ("letters/", "public/", "volumes/", "report.docx", "proposal.html", "proposal.pdf", "proposal.docx"),
    3: ("results.xlsx",),
}
"""The folders and files that each format added. In an earlier run, these names are the user's."""
PACKAGES = (
    *("ipykernel", "matplotlib", "nbconvert", "numpy", "pandas", "papermill", "pypandoc-binary", "python-calamine"),
    *("scipy", "seaborn", "statsmodels", "typst", "xlrd", "xlsxwriter"),
)
_LITTER = (".DS_Store", "Thumbs.db", "desktop.ini", ".ipynb_checkpoints", "__MACOSX")


def is_own(name: str, format_version: int = FORMAT_VERSION) -> bool:
    """Whether a path is one that only a run should write."""
    top = "".join(name.partition("/")[:2])
    return any(top in names for number, names in OWN.items() if number <= format_version)


def kind_of(manifest: Mapping[str, Any]) -> str:
    return next((kind for kind in ("study", "proposal") if kind in manifest), "run")


def files_in(folder: Path) -> list[str]:
    """Without what an operating system or an open program leaves about."""
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return sorted(
        p.as_posix() for p in paths if not any(x in _LITTER or x.startswith(("~$", ".~lock", "._")) for x in p.parts)
    )


def own_hashes(folder: Path, format_version: int = FORMAT_VERSION) -> dict[str, str]:
    """Only what is really in the folder is read: never a path from the manifest, and never through a link."""
    paths = {name: folder / name for name in files_in(folder) if is_own(name, format_version)}
    return {name: file_digest(path) for name, path in paths.items() if path.is_file() and not path.is_symlink()}


def fingerprint(hashes: Mapping[str, str], date: str, library: str) -> str:
    """It covers what is settled before the report is written: the inputs, the results, the date and the version."""
    lines = [f"{hashes[name]}  {name}\n" for name in sorted(hashes) if name.startswith(("inputs/", "results/"))]
    return digest("".join([*lines, f"{date} {library}\n"]).encode())[:32]


def versions() -> dict[str, str]:
    return {
        "safetybook": __version__,
        "python": platform.python_version(),
        **{name: version(name) for name in PACKAGES},
    }


def with_manifest(files: Mapping[str, bytes], facts: Mapping[str, str]) -> dict[str, bytes]:
    hashes = {name: digest(files[name]) for name in sorted(files)}
    manifest = {"kind": KIND, "format_version": FORMAT_VERSION, **facts, "versions": versions(), "files": hashes}
    return {**files, NAME: (json.dumps(manifest, indent=2, ensure_ascii=False) + "\n").encode()}


def read_manifest(folder: Path) -> dict[str, Any] | None:
    """None unless the folder is a run."""
    try:
        manifest = json.loads((folder / NAME).read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    if isinstance(manifest, dict) and manifest.get("kind") == KIND and isinstance(manifest.get("files"), dict):
        return manifest
    return None
