"""Which files of the user's a notebook reads, so that its cached outcome lasts only as long as they do."""

import os
import sys
import sysconfig
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..kit import LIBRARY

_UNTRACEABLE = ("subprocess.Popen", "os.system", "os.posix_spawn", "pty.spawn", "socket.connect", "sqlite3.connect")
_LISTINGS = ("os.listdir", "os.scandir")
INSTALLED = (
    *(sysconfig.get_path("stdlib"), str(Path(sys.base_prefix, "DLLs")), str(LIBRARY)),
    *(folder for folder in sys.path if folder.endswith("-packages")),
)


def is_within(path: str, folders: Iterable[str]) -> bool:
    return any(Path(path).is_relative_to(folder) for folder in folders)


class Reads:
    """An audit hook. Python cannot remove one, so a kernel has one for life."""

    def __init__(self, ignored: Iterable[str]) -> None:
        self.ignored = (*INSTALLED, *ignored, "/proc", "/sys", "/dev", "/usr/share")
        self.paths: set[str] = set()
        self.untraceable = False
        sys.addaudithook(self._hear)

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" or event in _LISTINGS:
            reading = event != "open" or not arguments[2] & os.O_WRONLY
            importing = sys._getframe(1).f_code.co_filename.startswith("<frozen importlib")
            if reading and not importing and not isinstance(arguments[0], int):
                self.paths.add(os.path.abspath(os.fsdecode(arguments[0] or ".")))  # noqa: PTH100
        elif event in _UNTRACEABLE:
            self.untraceable = True

    def clear(self) -> None:
        self.paths, self.untraceable = set(), False

    def found(self, modules: Iterable[str]) -> list[str] | None:
        """None if the notebook took in something that cannot be watched, such as another program's output."""
        paths = {*self.paths, *modules}
        return None if self.untraceable else sorted(path for path in paths if not is_within(path, self.ignored))
