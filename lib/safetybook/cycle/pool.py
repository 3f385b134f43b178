"""Run many notebooks, several at a time."""

import tempfile
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from ..language import Language
from ..notebook import JOB_VARIABLE
from .execute import execute
from .jobs import Job, Outcome
from .kernel import Kernel
from .options import Options


class Pool:
    def __init__(self, options: Options, language: Language, total: int, progress: Callable[[str], None]) -> None:
        self.size, self.language, self.timeout = options.workers, language, options.timeout
        self.total, self.progress, self.finished = total, progress, 0
        self._kernels: list[Kernel] = []
        self._stopping = threading.Event()

    def _one(self, job: Job) -> Outcome:
        with tempfile.TemporaryDirectory(prefix="sb-") as folder:
            kernel = Kernel(job.template.path.parent, {JOB_VARIABLE: folder})
            self._kernels.append(kernel)
            try:
                kernel.start()
                return execute(job, kernel, Path(folder), self.language, self.timeout)
            finally:
                kernel.close()

    def run(self, jobs: Sequence[Job]) -> list[Outcome]:
        threads = ThreadPoolExecutor(self.size)
        futures = {threads.submit(self._one, job): job for job in jobs}
        try:
            for future in as_completed(futures):
                warnings = future.result().warnings
                self.finished += 1
                self.progress(f"[{self.finished}/{self.total}] {futures[future].label} {warnings}".strip())
            return [future.result() for future in futures]
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
            for kernel in self._kernels:
                kernel.kill()
            threads.shutdown()
