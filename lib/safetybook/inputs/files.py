"""An input file, read once, so that what is checked, assessed and archived is the same."""

from dataclasses import dataclass, field
from pathlib import Path

from ..errors import refuse


@dataclass(frozen=True)
class InputFile:
    path: Path
    content: bytes = field(repr=False)

    @property
    def name(self) -> str:
        return self.path.name


def read_file(path: Path) -> InputFile:
    try:
        if path.is_dir():
            raise refuse(path, "this is a folder. Name a file.")
        return InputFile(path, path.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        cure = "Check the name; paths in a cycle file are relative to that file."
        raise refuse(path, f"there is no such file. {cure}") from None
    except (OSError, ValueError) as error:
        cure = "Check its name and permissions, and close it in other programs."
        raise refuse(path, f"the file cannot be read ({error}). {cure}") from None
