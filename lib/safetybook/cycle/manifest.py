"""`manifest.json`: what marks a folder as a run, and lists what the run wrote."""

import hashlib
import json
from pathlib import Path
from typing import Any

NAME = "manifest.json"
KIND, FORMAT_VERSION = "safetybook-run", 1


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def files_in(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir())


def write_manifest(folder: Path, facts: dict[str, Any]) -> None:
    files = {name: digest((folder / name).read_bytes()) for name in files_in(folder)}
    manifest = {"kind": KIND, "format_version": FORMAT_VERSION, **facts, "files": files}
    (folder / NAME).write_bytes((json.dumps(manifest, indent=2, ensure_ascii=False) + "\n").encode())


def read_manifest(folder: Path) -> dict[str, Any] | None:
    """None unless the folder is a run."""
    try:
        manifest = json.loads((folder / NAME).read_bytes())
    except (OSError, ValueError):
        return None
    if isinstance(manifest, dict) and manifest.get("kind") == KIND and isinstance(manifest.get("files"), dict):
        return manifest
    return None
