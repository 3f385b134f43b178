"""Replace an output folder in one move, so that a failed job leaves the previous one whole."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import refuse
from .manifest import read_manifest


@contextmanager
def replacing(out: Path) -> Iterator[tuple[Path, Path]]:
    """Yields the folder that will become `out`, and one for scratch work."""
    if out.exists() and (not out.is_dir() or (any(out.iterdir()) and read_manifest(out) is None)):
        raise refuse(out, "this exists and is not a run, so it will not be replaced. Choose another --out.")
    work = out.parent / f".{out.name}.safetybook"
    shutil.rmtree(work, ignore_errors=True)
    (work / "next").mkdir(parents=True)
    try:
        yield work / "next", work / "scratch"
        if out.exists():
            out.rename(work / "previous")
        (work / "next").rename(out)
    finally:
        if (work / "previous").exists() and not out.exists():
            (work / "previous").rename(out)
        shutil.rmtree(work, ignore_errors=True)
