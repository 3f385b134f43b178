"""What a kernel does for the run: a notebook's cells, and the tidying between notebooks."""

import gc
import importlib
import json
import os
import random
import sys
import sysconfig
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy.random
from IPython import get_ipython

from ..kit import LIBRARY
from .jobs import AFTERMATH, BEGUN, CELL_DONE, JOB_VARIABLE, RUN_CELLS
from .state import Snapshot, restorer

USUAL_MODULES = ("safetybook.notebook", "safetybook.exhibits.charts", "IPython.display")
ANALYSTS_MODULES = ("pandas", "safetybook.api", "matplotlib.backends.backend_svg")
INSTALLED = (
    *(sysconfig.get_path("stdlib"), str(Path(sys.base_prefix, "DLLs")), str(LIBRARY)),
    *(folder for folder in sys.path if folder.endswith("-packages")),
)
HOLD_SECONDS = 0.1


def _flush_only_after_writing(stream: Any) -> None:
    """The kernel flushes its streams several times for each cell, and each time waits for another thread."""
    # Every write schedules a flush. `write` itself cannot be watched, since IPython swaps it for each cell.
    schedule, flush, written = getattr(stream, "_schedule_flush", None), stream.flush, threading.Event()
    if schedule is None:
        return

    def noting() -> None:
        written.set()
        schedule()

    def sparing() -> None:
        if written.is_set():
            written.clear()
            flush()

    stream._schedule_flush, stream.flush = noting, sparing


def _drop_no_output(publisher: Any) -> None:
    """ZeroMQ silently discards what follows a thousand unread messages, and a busy run may be slow to read."""
    publisher.schedule(lambda: publisher.socket.set_hwm(0))


@contextmanager
def _in_bursts(publisher: Any) -> Iterator[Callable[[], None]]:
    """Hold the kernel's messages back, since one sent alone wakes four threads. Gives a call to make between cells."""
    held: deque[Sequence[bytes]] = deque()
    last = time.monotonic()

    def release(after: float = HOLD_SECONDS) -> None:
        nonlocal last
        if time.monotonic() - last >= after:
            last, burst = time.monotonic(), [held.popleft() for _ in range(len(held))]
            publisher.schedule(lambda: [publisher.socket.send_multipart(parts) for parts in burst])

    publisher.send_multipart = lambda parts, **_: held.append(parts)
    try:
        yield release
    finally:
        del publisher.send_multipart
        release(0)


class Housekeeper:
    def __init__(self, learnt: Sequence[str] | None, lean: bool) -> None:
        """`learnt` has the modules that earlier kernels found notebooks to need. None means one notebook only.

        A `lean` kernel is for notebooks that cannot reach pyplot or pandas, and does not load them.
        """
        gc.disable()
        keepers.append(self)
        self.lean = lean
        self.folder = Path(os.environ[JOB_VARIABLE])
        self.shell: Any = get_ipython()
        self.shell.kernel.shell_handlers[RUN_CELLS] = self.run_cells
        _drop_no_output(self.shell.kernel.iopub_thread)
        if lean:
            _flush_only_after_writing(sys.stdout)
            _flush_only_after_writing(sys.stderr)
        else:
            import matplotlib.pyplot as plt

            plt.close(plt.figure())  # The first figure switches Jupyter's inline plots on, and changes the style.
        if learnt is not None:
            for name in (*USUAL_MODULES, *(() if lean else ANALYSTS_MODULES), *learnt):
                with suppress(Exception):
                    importlib.import_module(name)
            if lean:
                self._remember_parses()
            self.shell.reset()
            self.restore, self.snapshot = restorer(), Snapshot()
        gc.freeze()  # Or the collection in every reset would go through all the libraries.
        gc.set_threshold(50_000)
        gc.enable()

    def _remember_parses(self) -> None:
        """IPython parses a cell four times over and hashes it in Python, and the same cells come again and again."""
        for owner, name in (
            (self.shell.input_transformer_manager, "transform_cell"),
            (self.shell, "should_run_async"),
            (self.shell.compile, "ast_parse"),
            (self.shell.compile, "get_code_name"),
            (self.shell.displayhook, "semicolon_at_end_of_expression"),
        ):
            if parse := getattr(owner, name, None):
                setattr(owner, name, lru_cache(parse))

    def wipe(self) -> None:
        for name in self.shell.user_ns.keys() - self.shell.user_ns_hidden.keys():
            del self.shell.user_ns[name]  # Or the reset would search them for garbage before it drops them.
        self.shell.reset()
        gc.freeze()  # What outlives a reset is the libraries' caches, which the next one need not search again.
        self.shell.execution_count = 1

    async def run_cells(self, _stream: object, _identity: object, request: dict[str, Any]) -> None:
        """Each as the kernel would run it for Jupyter, until one fails."""
        kernel = self.shell.kernel
        self.wipe()
        for generator in (random, numpy.random):  # So a notebook's random numbers do not depend on what ran before.
            generator.seed(request["content"]["seed"])
        # Any other notebook could fork a process that prints, and that would hold its output for ever.
        bursts = _in_bursts(kernel.iopub_thread) if self.lean else nullcontext(lambda: None)
        with (self.folder / BEGUN).open("wb", buffering=0) as begun, bursts as release:
            for source, expressions in request["content"]["cells"]:
                begun.write(b".")  # A message might not get out before a crash.
                reply = await kernel.do_execute(source, False, user_expressions=expressions)
                sys.stdout.flush()
                sys.stderr.flush()
                kernel.session.send(kernel.iopub_socket, CELL_DONE, reply, request)
                if reply["status"] != "ok":
                    return
                release()

    def after(self) -> None:
        files = {
            name: str(getattr(module, "__file__", "") or "") for name, module in self.snapshot.new_modules().items()
        }
        self.restore()
        installed = [name for name, file in files.items() if not file or any(map(Path(file).is_relative_to, INSTALLED))]
        facts = {"changes": list(self.snapshot.changes()), "modules": installed}
        (self.folder / AFTERMATH).write_text(json.dumps(facts), encoding="utf-8")
        self.wipe()  # Now, or what an object prints as it dies would go into the next notebook.


keepers: list[Housekeeper] = []
"""This kernel's one, kept here because a notebook's own variables are wiped."""
