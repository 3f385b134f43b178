"""What a run asks of a kernel besides a notebook's cells."""

import os
import random
import time
from pathlib import Path

import numpy.random
from IPython import get_ipython

from .jobs import END_OF_CELL

PATIENCE_SECONDS = 10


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
