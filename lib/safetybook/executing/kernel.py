"""A Jupyter kernel on this interpreter."""

import hmac
import json
import logging
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
import zmq
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import KernelManager
from jupyter_core.utils import ensure_event_loop

from ..errors import RunError
from .jobs import CELL_DONE, RUN_CELLS

HAS_IPC = os.name != "nt"
START_ATTEMPTS, START_SECONDS = 3, 120
POLL_MILLISECONDS = 500
_LAUNCH = "import runpy, sys; sys.modules['debugpy'] = None; runpy.run_module('ipykernel_launcher', None, '__main__')"
"""As `-m ipykernel_launcher`, without the debugger, which is slow to import."""
SPEC: dict[str, Any] = {
    "argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
    "display_name": "safetybook",
    "language": "python",
    "metadata": {"supported_encryption": "curve"},
}
TCP_ENCRYPTION = "auto" if zmq.has("curve") else "disabled"
Show = Callable[[dict[str, Any]], object]

QUIET = logging.getLogger("safetybook.kernel")
"""Failures are raised with their entity, year and cell, so the libraries' own log adds only noise."""
QUIET.disabled = True


class KernelLost(RunError):
    """The kernel crashed, or was stopped because it hung."""


class _ThisInterpreter(KernelSpecManager):
    """A kernel picked by name could be any Python on the machine."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        argv = [sys.executable, "-c", _LAUNCH, "-f", "{connection_file}", "--HistoryManager.enabled=False"]
        return KernelSpec(**{**SPEC, "argv": argv})


class Kernel:
    """Use it from the thread that started it. Only `kill` may be called from another."""

    def __init__(self, folder: Path, variables: Mapping[str, str]) -> None:
        self.folder, self.variables = folder, variables
        self.manager: Any = None
        self.client: Any = None
        self.process: psutil.Process | None = None
        self.language_info: dict[str, Any] = {}
        self._scratch: tempfile.TemporaryDirectory[str] | None = None

    def start(self, stopping: Callable[[], bool]) -> None:
        """Kernels that start together can race for ports, so a start is tried more than once."""
        ensure_event_loop(prefer_selector_loop=True)  # ZeroMQ cannot use the default loop of Windows.
        for attempt in range(START_ATTEMPTS):
            try:
                self._start(ipc=HAS_IPC and attempt < START_ATTEMPTS - 1)
                failure = None
            except (RuntimeError, OSError, KernelLost, zmq.ZMQError, psutil.Error) as error:
                self.close()
                failure = error
            if stopping():
                raise RunError("stopped")
            if failure is None:
                return
        raise RunError(f"A Python kernel would not start: {failure}. Check that `python -m ipykernel` runs.")

    def _start(self, ipc: bool) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="sb-", ignore_cleanup_errors=True)
        scratch = Path(self._scratch.name)
        if ipc:
            link = {"transport": "ipc", "ip": str(scratch / "k")}
        else:
            link = {"ip": "127.0.0.1", "transport_encryption": TCP_ENCRYPTION}
        self.manager = KernelManager(
            kernel_spec_manager=_ThisInterpreter(), connection_file=str(scratch / "k.json"), log=QUIET, **link
        )
        # No start-up script, profile or hash order of this machine may reach a report.
        settled = {"IPYTHONDIR": str(scratch), "PYTHONSTARTUP": "", "PYTHONHASHSEED": "0", "MPLBACKEND": ""}
        variables = {**os.environ, **settled, "OPENBLAS_NUM_THREADS": "1", **self.variables}
        self.manager.start_kernel(
            cwd=str(self.folder), env=variables, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        self.process = psutil.Process(self.manager.provisioner.pid)
        self.client = self.manager.client()
        self.client.start_channels(hb=False, stdin=False, control=False)
        self.client.wait_for_ready(timeout=START_SECONDS)
        self.client.allow_stdin = False
        self.language_info = self._reply(self.client.kernel_info())["language_info"]

    def _receive(self, socket: Any) -> dict[str, Any]:
        """As the session's own, which spends most of its time parsing dates that nothing here reads."""
        session = self.client.session
        signature, *parts = session.feed_identities(socket.recv_multipart())[1]
        if not hmac.compare_digest(signature, session.sign(parts[:4])):
            raise KernelLost("its kernel sent a message with a wrong signature.")
        texts = (json.loads(part.decode(errors="replace")) for part in parts[:4])
        message = dict(zip(("header", "parent_header", "metadata", "content"), texts, strict=True))
        return {**message, "msg_type": message["header"]["msg_type"], "buffers": parts[4:]}

    def _answer(self, socket: Any, request: str, deadline: float) -> dict[str, Any]:
        while time.monotonic() < deadline:
            if socket.poll(POLL_MILLISECONDS):
                if (message := self._receive(socket))["parent_header"].get("msg_id") == request:
                    return message
            elif not self.manager.is_alive():
                raise KernelLost("its kernel crashed.")
        raise TimeoutError("no answer in time")

    def _reply(self, request: str) -> dict[str, Any]:
        return dict(
            self._answer(self.client.shell_channel.socket, request, time.monotonic() + START_SECONDS)["content"]
        )

    def start_cells(self, cells: Sequence[tuple[str, Mapping[str, str]]], seed: int) -> str:
        """Each is a source, and the expressions to work out after it. Call `follow` for each, until one fails."""
        request = self.client.session.msg(RUN_CELLS, {"cells": cells, "seed": seed})
        self.client.shell_channel.send(request)
        return str(request["header"]["msg_id"])

    def follow(self, request: str, seconds: int, show: Show) -> dict[str, Any]:
        """Hand each message that the next cell publishes to `show`, and return the kernel's reply to that cell."""
        socket, deadline = self.client.iopub_channel.socket, time.monotonic() + seconds
        try:
            while (message := self._answer(socket, request, deadline))["msg_type"] != CELL_DONE:
                if message["msg_type"] != "status":
                    show(message)
                elif message["content"]["execution_state"] == "idle":
                    raise KernelLost("its kernel broke off.")
        except TimeoutError:
            why = f"it did not finish within {seconds} seconds, so its kernel was stopped. See --timeout."
            raise KernelLost(why) from None
        return dict(message["content"])

    def send(self, code: str) -> str:
        """Start code that leaves no trace in a notebook. Wait for it before sending more."""
        return str(self.client.execute(code, silent=True, store_history=False, stop_on_error=False))

    def wait(self, request: str) -> str | None:
        """Returns what went wrong, if anything did."""
        try:
            reply = self._reply(request)
        except (KernelLost, TimeoutError):
            return "it stopped answering"
        return None if reply["status"] == "ok" else f"{reply.get('ename')}: {reply.get('evalue')}"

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
            self.manager.shutdown_kernel(now=True)
        if self._scratch:
            self._scratch.cleanup()
        self.manager = self.client = self.process = self._scratch = None
