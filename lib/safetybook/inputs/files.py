"""An input file, read once, so that what is checked, assessed and archived is the same."""

import gzip
import io
import zlib
from dataclasses import dataclass, field
from pathlib import Path

from ..disk import cause
from ..errors import refuse
from ..language import t
from ..message import msg
from . import limits


@dataclass(frozen=True)
class InputFile:
    path: Path
    content: bytes = field(repr=False)

    @property
    def name(self) -> str:
        return self.path.name


def read_file(path: Path, limit: int | None = None) -> InputFile:
    try:
        if path.is_dir():
            raise refuse(path, t("this is a folder. Name a file."))
        limit = limit or limits.FILE_BYTES
        limits.require_within(path, "MB", path.stat().st_size, limit, limits.MB)
        with path.open("rb") as file:
            content = file.read(limit + 1)  # A pipe has no size.
        limits.require_within(path, "MB", len(content), limit, limits.MB)
        return InputFile(path, content)
    except (OSError, ValueError) as error:
        if isinstance(error, OSError) and (text := cause(error)):
            raise refuse(path, text) from None
        if isinstance(error, FileNotFoundError | NotADirectoryError):
            why = t("there is no such file. Check the name; paths in a cycle file are relative to that file.")
            raise refuse(path, why) from None
        why = t(
            "the file cannot be read ({error}). Check its name and permissions, and close it in other programs.",
            error=error,
        )
        raise refuse(path, why) from None


def unpacked(file: InputFile) -> bytes:
    """The content, or what it holds if it is gzipped."""
    if not file.content.startswith(b"\x1f\x8b"):
        return file.content
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(file.content)).read(limits.FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise refuse(file.path, t("this gzip file is damaged or cut short. Download it again.")) from None
    limits.require_within(file.path, msg("MB when unpacked"), len(content), limits.FILE_BYTES, limits.MB)
    return content
