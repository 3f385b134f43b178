"""A Jupyter kernel on this interpreter."""

import asyncio
import logging
import os
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
import zmq
import zmq.asyncio
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop

from ..errors import RunError
from ..language import t

HAS_IPC = os.name != "nt"
START_ATTEMPTS, START_SECONDS, SHUTDOWN_SECONDS = 3, 120, 30
SPEC: dict[str, Any] = {
    "argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
    "display_name": "safetybook",
    "language": "python",
    "metadata": {"supported_encryption": "curve"},
}
TCP_ENCRYPTION = "auto" if zmq.has("curve") else "disabled"

QUIET = logging.getLogger("safetybook.kernel")
"""Failures are raised with their entity, year and cell, so the libraries' own log adds only noise."""
QUIET.disabled = True


class KernelLost(RunError):
    """The kernel crashed, or was stopped because it hung."""


class _ThisInterpreter(KernelSpecManager):
    """A kernel picked by name could be any Python on the machine."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        return KernelSpec(**SPEC)


class Kernel:
    """It starts up in the background until `connect`. Only `kill` may be called from another thread."""

    def __init__(self, folder: Path, variables: Mapping[str, str], options: Sequence[str] = ()) -> None:
        """`options` are for ipykernel's command line."""
        self.folder, self.variables, self.options = folder, variables, options
        self.manager: Any = None
        self.client: Any = None
        self._process: psutil.Process | None = None
        self._scratch: tempfile.TemporaryDirectory[str] | None = None
        self._loop = ensure_event_loop(prefer_selector_loop=True)  # ZeroMQ cannot use the default loop of Windows.
        try:
            self._launch(HAS_IPC)
        except (RuntimeError, OSError, zmq.ZMQError, psutil.Error):
            self.close()  # `connect` tries again, and says what is wrong.

    def _launch(self, ipc: bool) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="sb-", ignore_cleanup_errors=True)
        scratch = Path(self._scratch.name)
        self.console = scratch / "console"
        if ipc:
            link = {"transport": "ipc", "ip": str(scratch / "k")}
        else:
            link = {"ip": "127.0.0.1", "transport_encryption": TCP_ENCRYPTION}
        self.manager = AsyncKernelManager(
            kernel_spec_manager=_ThisInterpreter(),
            connection_file=str(scratch / "k.json"),
            shutdown_wait_time=SHUTDOWN_SECONDS,
            log=QUIET,
            **link,
        )
        # No start-up script, profile or hash order of this machine may reach a report.
        settled = {"IPYTHONDIR": str(scratch), "PYTHONSTARTUP": "", "PYTHONHASHSEED": "0", "MPLBACKEND": ""}
        with self.console.open("ab") as console:
            starting = self.manager.start_kernel(
                extra_arguments=["--HistoryManager.enabled=False", *self.options],
                cwd=str(self.folder),
                env={**os.environ, **settled, **self.variables},
                stdout=console,
                stderr=console,
            )
            self._loop.run_until_complete(starting)
        self._process = psutil.Process(self.manager.provisioner.pid)

    def _join(self) -> None:
        context = zmq.asyncio.Context()
        context.setsockopt(zmq.RCVHWM, 0)  # Or ZeroMQ drops, in silence, what follows a thousand unread messages.
        self.client = self.manager.client(context=context)
        self.client.allow_stdin = False
        self.client.start_channels(hb=False, stdin=False, control=False)
        self._loop.run_until_complete(self.client.wait_for_ready(timeout=START_SECONDS))

    def connect(self, stopping: Callable[[], bool]) -> None:
        """Kernels that start together can race for ports, so a start is tried more than once."""
        failure = None
        for attempt in range(START_ATTEMPTS):
            if stopping():
                raise RunError("stopped")
            try:
                if not self.manager:
                    self._launch(ipc=HAS_IPC and attempt < START_ATTEMPTS - 1)
                if not self.client:
                    self._join()
                return
            except (RuntimeError, OSError, zmq.ZMQError, psutil.Error) as error:
                self.close()
                failure = error
        text = t("A Python kernel would not start: {failure}. Check that `python -m ipykernel` runs.", failure=failure)
        raise RunError(text)

    def kill(self) -> None:
        if process := self._process:
            with suppress(psutil.Error):
                for each in (*process.children(recursive=True), process):
                    with suppress(psutil.Error):
                        each.kill()

    def close(self, gently: bool = False) -> None:
        """Closed `gently`, Python exits in its own way, and so finishes the files that a notebook left open."""
        if not gently:
            self.kill()
        if waiting := asyncio.all_tasks(self._loop):  # nbclient leaves some behind when it gives up on a cell.
            for task in waiting:
                task.cancel()
            self._loop.run_until_complete(asyncio.gather(*waiting, return_exceptions=True))
        if self.manager and self.manager.has_kernel:
            self._loop.run_until_complete(self.manager.shutdown_kernel(now=not gently))
        if self.client:
            self.client.stop_channels()
            self.client.context.destroy(linger=0)
        if self._scratch:
            self._scratch.cleanup()
        self.manager = self.client = self._process = self._scratch = None
