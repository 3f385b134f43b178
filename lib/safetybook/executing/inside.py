"""What a run asks of a kernel besides a notebook's cells."""

import importlib.util
import json
import os
import random
import sys
import sysconfig
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy.random
from IPython import get_ipython

from ..kit import LIBRARY
from .jobs import END_OF_CELL, handed_in

PATIENCE_SECONDS = 10
_INSTALLED = (Path(sysconfig.get_path("stdlib")), LIBRARY)
"""Besides the folders that packages are installed in."""


def seed(number: int) -> None:
    """So that a notebook's random numbers are the same in every run."""
    random.seed(number)
    numpy.random.seed(number)


def await_subprocess_output(console: str) -> None:
    """End no cell before all that its subprocesses wrote has been passed on.

    ipykernel passes that on from a thread, first to the notebook and then to the kernel's `console`, which is a file.
    On a busy machine the cell can end sooner, and nbclient drops what comes late. So a mark is sent the same way.
    """
    streams = os.dup(1), os.dup(2)

    def wait(_result: object) -> None:
        with Path(console).open("rb", buffering=0) as seen:
            for stream in streams:
                seen.seek(0, os.SEEK_END)
                os.write(stream, END_OF_CELL.encode())
                deadline = time.monotonic() + PATIENCE_SECONDS
                while END_OF_CELL.encode() not in seen.read() and time.monotonic() < deadline:
                    time.sleep(0.001)

    if shell := get_ipython():
        shell.events.register("post_run_cell", wait)


def note_opened_files(log: str) -> None:
    """Add a line to the `log` for each file that Python opens, other than installed software. Imports count.

    A line has the path, and when the file was last changed; or None instead, if it was opened for writing.
    """
    out, seen = os.open(log, os.O_WRONLY | os.O_APPEND), set()

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event != "open" or isinstance(arguments[0], int):
            return
        with suppress(OSError, ValueError, TypeError):
            path, writing = Path(os.fsdecode(arguments[0])).absolute(), bool(arguments[2] & (os.O_WRONLY | os.O_RDWR))
            if any(part.endswith("-packages") for part in path.parts) or (path, writing) in seen:
                return
            seen.add((path, writing))
            if path.parent.name == "__pycache__":
                path = Path(importlib.util.source_from_cache(str(path)))
            if (writing or path.is_file()) and not any(map(path.is_relative_to, _INSTALLED)):
                line = json.dumps([os.path.normpath(path), None if writing else path.stat().st_mtime_ns])
                os.write(out, f"{line}\n".encode())

    sys.addaudithook(note)


def show_dataframes_whole() -> None:
    """They are named and not imported, since many notebooks never load pandas."""
    language = cache(lambda: handed_in()[0])

    def to_html(frame: Any) -> object:
        from . import dataframes

        return dataframes.to_html(frame, language())

    shell: Any = get_ipython()
    for module in ("pandas", "pandas.core.frame"):  # From pandas 3 on, and before it.
        shell.display_formatter.formatters["text/html"].for_type_by_name(module, "DataFrame", to_html)
