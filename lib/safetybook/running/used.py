"""The files that a notebook used besides its inputs: which are archived, and what is said of the others."""

import os
import posixpath
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ..executing import Section
from ..inputs.loading import Inputs
from ..inputs.sources import SPREADSHEETS
from ..kit import KIT
from ..language import t


def _not_archived(path: object) -> str:
    return t(
        "Warning: a notebook used {path}, which is not archived, so the run folder alone cannot give this report "
        "again. Move it into the working folder's notebooks/.",
        path=path,
    )


def _names(path: Path, folder: Path) -> Iterator[str]:
    """From the notebook's folder: as it was opened, and then without links."""
    for each in (path, path.resolve()):
        with suppress(ValueError):  # It is on another drive.
            yield Path(os.path.relpath(each, folder)).as_posix()


def used_files(section: Section, templates: str, cycle: Inputs) -> tuple[dict[str, bytes], list[str]]:
    """By their paths in the working folder, where the notebook lies in `templates`; and the warnings.

    Pictures and Python code are kept from anywhere in that folder. Other files are kept only from `notebooks/`, and
    never if they are the cycle's own tables, since a register of occurrences must not be copied whole.
    """
    folder, files, warnings = cycle.workspace.find(templates).resolve(), {}, []

    def inside(name: str) -> str | None:
        place = posixpath.normpath(f"{templates}/{name}")
        return None if place.startswith("../") else place

    for name, content in section.pictures.items():
        if place := inside(name):
            files[place] = content
        else:
            warnings.append(_not_archived(name))
    inputs = [cycle.file, *cycle.sources.files.values(), *cycle.sources.params.values()] if section.opened else []
    known = {each.path.resolve() for each in inputs}
    for path, changed in section.opened.items():
        if path.resolve() in known or (path.suffix == ".toml" and path.is_relative_to(KIT / "params")):
            continue
        place = next(filter(None, map(inside, _names(path, folder))), None)
        if place and (path.suffix == ".py" or place.startswith("notebooks/")):
            with suppress(OSError):
                files[place] = path.read_bytes()
                if path.stat().st_mtime_ns == changed:
                    continue
            text = t("Warning: {path} changed while the notebooks ran, so its archived copy may differ.", path=path)
            warnings.append(text)
        elif (place and "/." not in f"/{place}") or path.suffix.lower() in (".py", *SPREADSHEETS):
            warnings.append(_not_archived(path))
    return files, warnings
