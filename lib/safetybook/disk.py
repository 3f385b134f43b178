"""Hashing, writing, moving and removing files, as Windows allows it too."""

import errno
import hashlib
import os
import re
import shutil
import stat
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import RunError, refuse
from .language import t

RETRY_SECONDS = (0.05, 0.1, 0.2, 0.4, 0.8, 1.5)
_JUNCTION = 0xA0000003
"""The mark of a Windows link to a folder, whose contents are not ours to remove."""
LONGEST_PATH, _TOO_LONG = 259, 206
"""What Windows allows unless long paths are switched on, and its number for that error."""
_FULL = re.compile(r"No space left on device|not enough space on the disk|Disk quota exceeded")


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def path_from(folder: Path, target: Path) -> str:
    """The way from a folder to a file, as a cycle file writes it. There is no relative one to another drive."""
    try:
        return Path(os.path.relpath(target.resolve(), folder.resolve())).as_posix()
    except ValueError:
        return target.resolve().as_posix()


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        try:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        except OSError as error:
            error.filename = error.filename or str(folder / name)
            raise


def rename(source: Path, target: Path) -> None:
    """A virus scanner or a synced folder holds a new file for a moment, so a refusal is tried again."""
    move = source.rename if source.is_dir() else source.replace
    for pause in RETRY_SECONDS:
        with suppress(PermissionError):
            move(target)
            return
        time.sleep(pause)
    move(target)


def remove(path: Path) -> None:
    """As much as can be. Windows deletes nothing that is read-only, so that mark is taken off first."""
    with suppress(OSError):
        mode = (found := path.lstat()).st_mode
        linked = stat.S_ISLNK(mode) or getattr(found, "st_reparse_tag", 0) == _JUNCTION
        if not linked and not mode & stat.S_IWRITE:
            path.chmod(mode | stat.S_IWRITE)
        if stat.S_ISDIR(mode) and not linked:
            for child in list(path.iterdir()):
                remove(child)
            path.rmdir()
        else:
            path.unlink()


@contextmanager
def minding_space(target: Path, safe: str) -> Iterator[None]:
    """Turn a full disk into advice, whether this process or a program that it started met it."""
    try:
        yield
    except (OSError, RunError) as error:
        if getattr(error, "errno", None) not in (errno.ENOSPC, errno.EDQUOT) and not _FULL.search(str(error)):
            raise
        places = (next(each for each in (target, *target.parents) if each.exists()), Path(tempfile.gettempdir()))
        where = getattr(error, "filename", None) or min(places, key=lambda each: shutil.disk_usage(each).free)
        why = getattr(error, "strerror", None) or os.strerror(errno.ENOSPC)
        text = t(
            "The disk is full at {where} ({why}). Free some space there, and try again. {safe}",
            where=where,
            why=why,
            safe=safe,
        )
        raise RunError(text) from None


def cause(error: OSError) -> str | None:
    """What is wrong and how to cure it, where the system gives little more than a number."""
    paths = (each for each in (error.filename, error.filename2) if isinstance(each, str | os.PathLike))
    length = max((len(str(Path(each).absolute())) for each in paths), default=0)
    absent = sys.platform == "win32" and error.errno == errno.ENOENT and length > LONGEST_PATH  # As Windows puts it.
    if absent or error.errno == errno.ENAMETOOLONG or getattr(error, "winerror", None) == _TOO_LONG:
        return t(
            "this path is too long. It has {length} characters, and Windows allows {longest_path}. Use shorter "
            "names, or a folder nearer the top of the disk, such as C:\\safety.",
            length=length,
            longest_path=LONGEST_PATH,
        )
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return t(
            "there is no permission to read or write this. Close it if it is open in another program, such as "
            "Excel. Otherwise ask for access to it, or work in a folder of your own."
        )
    return None


def explained(error: OSError) -> str:
    path, why = error.filename2 or error.filename, cause(error)
    return f"{path}: {why}" if path and why else str(error)


def write_new_file(path: Path, content: bytes, force: bool) -> None:
    if path.exists() and not force and not (path.is_file() and path.read_bytes() == content):
        raise refuse(path, t("this exists already. Choose another name, or add --force to replace it."))
    partial = path.with_name(f".{path.name}.partial")
    try:
        with minding_space(path, t("Nothing was replaced.")):
            write_files(path.parent, {partial.name: content})
        rename(partial, path)
    except OSError as error:
        error.filename = str(path)
        raise
    finally:
        remove(partial)
