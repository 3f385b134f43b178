"""Writing and hashing files."""

import hashlib
from collections.abc import Mapping
from pathlib import Path

from .errors import refuse


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def write_new_file(path: Path, content: bytes, force: bool) -> None:
    if path.exists() and not force and not (path.is_file() and path.read_bytes() == content):
        raise refuse(path, "this exists already. Choose another name, or add --force to replace it.")
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
