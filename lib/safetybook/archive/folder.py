"""Output folders. Each is replaced in one move, by one job at a time, and nothing of the user's is lost."""

import os
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout

from ..disk import file_digest, minding_space, remove, rename, write_files
from ..errors import RunError, refuse
from ..exhibits import what_if
from ..inputs.loading import Inputs
from ..kit import as_given
from ..language import t
from ..message import msg
from ..methods import RESULT_FILES
from .manifest import NAME, SEAL, files_in, is_own, kind_of, read_manifest

_KINDS = {"run": msg("a run"), "study": msg("a study"), "proposal": msg("a proposal")}
KEPT = "kept"
"""Where a new run puts files that someone had changed or added among the old run's own."""


def default_out(cycle: Inputs, suffix: str = "") -> Path:
    """In the cycle's working folder, or else the current one. A `cycle.toml` goes by the name of its folder."""
    path, root = cycle.file.path.resolve(), cycle.workspace.root
    name = path.parent.name if path.stem == "cycle" else path.stem
    own = cycle.workspace.holds(cycle.file.path)
    return (root if own else Path.cwd()) / "reports" / "runs" / "-".join(filter(None, [name, suffix]))


def _discard(folder: Path) -> None:
    """It is renamed first, so that what cannot be deleted yet is neither in the way nor taken for a run.

    The new name is no longer than the old, so that no path in it grows past what Windows allows.
    """
    with suppress(OSError):
        rename(folder, folder.with_name(f"old-{uuid4().hex[:4]}"))
    for each in (folder, *folder.parent.glob("old-*"), *folder.parent.glob("discarded-*")):  # As 0.2.0 named it.
        remove(each)


def _swap(new: Path, target: Path, previous: Path) -> None:
    try:
        if target.exists():
            rename(target, previous)
        rename(new, target)
    except OSError as error:
        text = t(
            "{target} could not be replaced ({strerror}), and is as it was. Close any of its files that are "
            "open in another program, and try again.",
            target=target,
            strerror=error.strerror,
        )
        raise RunError(text) from None
    finally:
        if previous.exists() and not target.exists():
            rename(previous, target)
    _discard(previous)


def _holds_only_results(folder: Path, prefix: str) -> bool:
    return folder.is_dir() and set(files_in(folder)) <= {
        prefix + name for name in (*RESULT_FILES, f"{what_if.TABLE}.csv")
    }


def write_results(out: Path, files: Mapping[str, bytes]) -> None:
    """Write `results/` alone, where that spoils no run and no one's own files."""
    target = out / "results"
    if read_manifest(out):
        raise refuse(out, t("this is a run, whose report would no longer match its results. Choose another --out."))
    if out.is_file() or (target.exists() and not _holds_only_results(target, "")):
        text = t("this exists and holds more than results, so it will not be replaced. Choose another --out.")
        raise refuse(target, text)
    work = out / f".safetybook-{uuid4().hex[:8]}"  # A temporary directory is its owner's alone, and so would they be.
    try:
        with minding_space(out, t("Any earlier results are whole.")):
            write_files(work / "next", files)
        _swap(work / "next", target, work / "previous")
    finally:
        remove(work if target.exists() or not (work / "previous").exists() else work / "next")


@dataclass(frozen=True)
class RunFolder:
    out: Path
    kind: str = "run"

    @property
    def work(self) -> Path:
        """Beside the run, and so on its disk: the lock, and the next run while it is written."""
        return self.out.parent / f".{self.out.name}.safetybook"

    def remember(self, cycle: Path) -> None:
        """Where its cycle file is. That is a path of this machine, and so is kept beside the run and not in it."""
        ways = [str(given := as_given(cycle))]  # Through its links, or it would lose its working folder.
        with suppress(ValueError):  # There is no relative path to another drive.
            ways.insert(0, os.path.relpath(given, self.out.resolve()))
        write_files(self.work, {"cycle": "\n".join(ways).encode(errors="surrogateescape")})

    def remembered(self) -> list[Path]:
        """As seen from the run, in case both were moved together, and then as it was."""
        with suppress(OSError):
            return [
                self.out / x for x in (self.work / "cycle").read_bytes().decode(errors="surrogateescape").split("\n")
            ]
        return []

    def require_replaceable(self) -> None:
        if (self.out / SEAL).exists():
            raise refuse(self.out, t("this has been issued, so it will not be replaced. Choose another --out."))
        manifest, kind = read_manifest(self.out), _KINDS[self.kind]
        same_kind = manifest is not None and kind_of(manifest) == self.kind
        if self.out.exists() and not (same_kind or _holds_only_results(self.out, "results/")):
            text = t("this exists and is not {kind}, so it will not be replaced. Choose another --out.", kind=kind)
            raise refuse(self.out, text)

    def _carry_over(self, stage: Path) -> list[str]:
        """Copy what the old run did not write, or what has been changed since."""
        manifest = read_manifest(self.out)
        if manifest is None:
            return []
        kept = []
        for name in files_in(self.out):
            source = self.out / name
            if name == NAME or (not source.is_symlink() and manifest["files"].get(name) == file_digest(source)):
                continue
            target = stage / name
            if is_own(name):
                places = (f"{KEPT}/{number}/{name}" for number in count(1))
                kept.append(next(place for place in places if not (self.out / place).exists()))
                target = stage / kept[-1]
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(source, target, follow_symlinks=False)
        return kept

    def publish(self, files: Mapping[str, bytes], tell: Callable[[str], None]) -> None:
        stage = self.work / "next"
        try:
            write_files(stage, files)
            if self.kind == "run":
                (stage / "notices").mkdir(exist_ok=True)
            self.require_replaceable()
            kept = self._carry_over(stage)
            _swap(stage, self.out, self.work / "previous")
        finally:
            remove(stage)
        for name in kept:
            tell(t("A file in the previous run had been changed or added. It is now {name}", name=name))


@contextmanager
def claimed(out: Path, kind: str = "run") -> Iterator[RunFolder]:
    """Lock a run folder, and finish tidying after any run that was killed."""
    folder = RunFolder(out, kind)
    folder.require_replaceable()
    with minding_space(
        folder.work, t("The last run in {out} is whole.", out=out) if out.exists() else t("Nothing was written.")
    ):
        folder.work.mkdir(parents=True, exist_ok=True)
        try:
            lock = FileLock(folder.work / "lock").acquire(timeout=0)
        except Timeout:
            text = t("Another run is writing to {out}. Wait for it, or choose another --out.", out=out)
            raise RunError(text) from None
        with lock:
            if (folder.work / "previous").exists() and not out.exists():
                rename(folder.work / "previous", out)
            for leftover in (folder.work / "previous", folder.work / "next"):
                _discard(leftover)
                if leftover.exists():
                    text = t(
                        "{leftover} is left from an earlier run, and cannot be removed. Delete it.", leftover=leftover
                    )
                    raise RunError(text)
            yield folder
