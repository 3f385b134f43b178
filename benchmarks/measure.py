"""Time a command, and watch the memory of all its processes together."""

import compileall
import os
import platform
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

from safetybook.kit import LIBRARY

SAMPLE_SECONDS = 0.2


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    """The peak of the summed resident memory."""
    output: str


def python(*arguments: object) -> Measured:
    with tempfile.TemporaryFile() as output:
        start, peak = time.perf_counter(), 0
        process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=output, stderr=output)
        watched = psutil.Process(process.pid)
        while True:
            with suppress(subprocess.TimeoutExpired):
                process.communicate(timeout=SAMPLE_SECONDS)
                break
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (watched, *watched.children(recursive=True))))
        seconds = time.perf_counter() - start
        output.seek(0)
        text = output.read().decode(errors="replace")
    if process.returncode:
        sys.exit(f"{arguments} failed:\n{text[-3000:]}")
    return Measured(seconds, peak / 2**20, text)


def safetybook(*arguments: object) -> Measured:
    return python("-m", "safetybook", *arguments)


def prepare() -> None:
    """Compile the kit, as installing it does. Where Python may write no bytecode, each process would do that anew."""
    compileall.compile_dir(LIBRARY, quiet=1)


def machine() -> str:
    memory = psutil.virtual_memory().total / 2**30
    system = f"{platform.system()} {platform.machine()}"
    return f"{system}, {os.cpu_count()} cores, {memory:.0f} GB, Python {platform.python_version()}"
