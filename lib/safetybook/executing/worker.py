"""One kernel's working life: it takes notebook after notebook for as long as they leave it clean."""

import json
import logging
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path

from ..errors import RunError
from ..language import Language
from ..options import Options
from .jobs import AFTERMATH, JOB_VARIABLE, Job, Outcome
from .kernel import Kernel, KernelLost

_INSIDE = "__import__('importlib').import_module('safetybook.executing.inside')"
log = logging.getLogger(__name__)


class Worker:
    def __init__(
        self, options: Options, language: Language, learnt: dict[str, None], tell: Callable[[str], None]
    ) -> None:
        """`learnt` is shared by a run's workers: the modules that its notebooks have turned out to import."""
        self.options, self.language, self.learnt, self.tell = options, language, learnt, tell
        self._folder = tempfile.TemporaryDirectory(prefix="sb-", ignore_cleanup_errors=True)
        self.folder = Path(self._folder.name)
        self.kernel: Kernel | None = None
        self.stopping = False

    def _ready(self, job: Job) -> Kernel:
        if self.kernel and self.kernel.folder != job.template.path.parent:
            self._retire()
        if self.kernel is None:
            self.kernel = Kernel(job.template.path.parent, {JOB_VARIABLE: str(self.folder)})
            self.kernel.start(lambda: self.stopping)
            learnt = None if self.options.fresh else list(self.learnt)
            self.kernel.send(f"{_INSIDE}.Housekeeper({learnt!r})")
        return self.kernel

    def _attempt(self, job: Job) -> Outcome:
        kernel, keeper = self._ready(job), f"{_INSIDE}.keepers[0]"
        kernel.send(f"{keeper}.before({zlib.crc32(job.label.encode())})")
        from .execute import execute  # papermill is slow to import, so it loads while the kernel warms up.

        if failure := kernel.wait():
            raise KernelLost(f"The kernel for {job.label} could not be prepared: {failure}")
        outcome = execute(job, kernel, self.folder, self.language, self.options.timeout)
        kernel.send(f"{keeper}.after()")
        if kernel.wait():
            self._retire()
            return outcome
        aftermath = json.loads((self.folder / AFTERMATH).read_bytes())
        self.learnt.update(dict.fromkeys(aftermath["modules"]))
        if aftermath["changes"] or self.options.fresh:
            log.debug("%s changed %s", job.label, aftermath["changes"])
            self._retire()
        return outcome

    def run(self, job: Job) -> Outcome:
        """A lost kernel may not be this notebook's fault, so it gets one more try. Its own errors get none."""
        try:
            return self._attempt(job)
        except KernelLost as error:
            self._retire()
            if self.stopping:
                raise RunError("stopped") from None
            self.tell(f"{str(error).splitlines()[0]} Trying once more in a new kernel.")
            return self._attempt(job)

    def stop(self) -> None:
        """The one method that another thread may call."""
        self.stopping = True
        if kernel := self.kernel:
            kernel.kill()

    def _retire(self) -> None:
        if self.kernel:
            self.kernel.close()
        self.kernel = None

    def close(self) -> None:
        self._retire()
        self._folder.cleanup()
