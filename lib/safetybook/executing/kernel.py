"""A Jupyter kernel on this interpreter."""

import logging
import os
import queue
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
import zmq
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop, run_sync

from ..errors import RunError

HAS_IPC = os.name != "nt"
START_ATTEMPTS, START_SECONDS = 3, 120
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
        return KernelSpec(**{**SPEC, "argv": [*SPEC["argv"], "--HistoryManager.enabled=False"]})


class Kernel:
    """Use it from the thread that started it. Only `kill` may be called from another."""

    def __init__(self, folder: Path, variables: Mapping[str, str]) -> None:
        self.folder, self.variables = folder, variables
        self.manager: Any = None
        self.client: Any = None
        self.process: psutil.Process | None = None
        self._pending: list[str] = []
        self._scratch: tempfile.TemporaryDirectory[str] | None = None

    def start(self, stopping: Callable[[], bool]) -> None:
        """Kernels that start together can race for ports, so a start is tried more than once."""
        ensure_event_loop(prefer_selector_loop=True)  # ZeroMQ cannot use the default loop of Windows.
        for attempt in range(START_ATTEMPTS):
            try:
                run_sync(self._start)(ipc=HAS_IPC and attempt < START_ATTEMPTS - 1)
                failure = None
            except (RuntimeError, OSError, zmq.ZMQError, psutil.Error) as error:
                self.close()
                failure = error
            if stopping():
                raise RunError("stopped")
            if failure is None:
                return
        raise RunError(f"A Python kernel would not start: {failure}. Check that `python -m ipykernel` runs.")

    async def _start(self, ipc: bool) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="sb-", ignore_cleanup_errors=True)
        scratch = Path(self._scratch.name)
        if ipc:
            link = {"transport": "ipc", "ip": str(scratch / "k")}
        else:
            link = {"ip": "127.0.0.1", "transport_encryption": TCP_ENCRYPTION}
        self.manager = AsyncKernelManager(
            kernel_spec_manager=_ThisInterpreter(), connection_file=str(scratch / "k.json"), log=QUIET, **link
        )
        # No start-up script, profile or hash order of this machine may reach a report.
        settled = {"IPYTHONDIR": str(scratch), "PYTHONSTARTUP": "", "PYTHONHASHSEED": "0", "MPLBACKEND": ""}
        variables = {**os.environ, **settled, "OPENBLAS_NUM_THREADS": "1", **self.variables}
        await self.manager.start_kernel(
            cwd=str(self.folder), env=variables, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        self.process = psutil.Process(self.manager.provisioner.pid)
        self.client = self.manager.client()
        self.client.start_channels(hb=False, stdin=False, control=False)
        await self.client.wait_for_ready(timeout=START_SECONDS)
        self.client.allow_stdin = False

    def send(self, code: str) -> None:
        """Queue code that leaves no trace in a notebook."""
        self._pending.append(self.client.execute(code, silent=True, store_history=False, stop_on_error=False))

    def wait(self) -> str | None:
        """Wait for all that was sent. Returns what went wrong, if anything did."""
        return run_sync(self._wait)()

    async def _wait(self) -> str | None:
        deadline = time.monotonic() + START_SECONDS
        while self._pending:
            try:
                reply = await self.client.get_shell_msg(timeout=0.5)
            except queue.Empty:
                if time.monotonic() > deadline or not await self.manager.is_alive():
                    return "it stopped answering"
                continue
            if reply["parent_header"].get("msg_id") in self._pending:
                self._pending.remove(reply["parent_header"]["msg_id"])
                if reply["content"]["status"] != "ok":
                    return f"{reply['content'].get('ename')}: {reply['content'].get('evalue')}"
        return None

    def kill(self) -> None:
        if process := self.process:
            with suppress(psutil.Error):
                for each in (*process.children(recursive=True), process):
                    with suppress(psutil.Error):
                        each.kill()

    def close(self) -> None:
        self.kill()
        if self.client:
            self.client.stop_channels()
        if self.manager and self.manager.has_kernel:
            run_sync(self.manager.shutdown_kernel)(now=True)
        if self._scratch:
            self._scratch.cleanup()
        self.manager = self.client = self.process = self._scratch = None
