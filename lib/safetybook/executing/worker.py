"""One kernel's working life: it takes notebook after notebook for as long as they leave it clean."""

import importlib
import json
import logging
import tempfile
from collections.abc import Callable
from pathlib import Path

from ..errors import RunError
from ..language import Language
from ..options import Options
from .jobs import AFTERMATH, JOB_VARIABLE, Job, Outcome, Template
from .kernel import Kernel, KernelLost

_INSIDE = "__import__('importlib').import_module('safetybook.executing.inside')"
_KEEPER = f"{_INSIDE}.keepers[0]"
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
        self.last: Template | None = None
        self.lean = self.stopping = False

    def _is_ready(self, kernel: Kernel, template: Template) -> bool:
        """Tidy up after the last notebook. Not if it changed too much."""
        if template is self.last and template.is_the_kits:  # It leaves nothing that could change its own next run.
            return True
        if kernel.wait(kernel.send(f"{_KEEPER}.after()")):
            return False
        aftermath = json.loads((self.folder / AFTERMATH).read_bytes())
        self.learnt.update(dict.fromkeys(aftermath["modules"]))
        if aftermath["changes"]:
            log.debug("A notebook changed %s", aftermath["changes"])
        return not aftermath["changes"]

    def _ready(self, job: Job, pure: bool) -> Kernel:
        folder = job.template.path.parent
        suits = self.kernel and self.kernel.folder == folder and (pure or not self.lean) and not self.options.fresh
        if self.kernel and suits and self._is_ready(self.kernel, job.template):
            return self.kernel
        self._retire()
        if self.stopping:
            raise RunError("stopped")
        kernel = self.kernel = Kernel(folder, {JOB_VARIABLE: str(self.folder)})
        kernel.start(lambda: self.stopping)
        learnt, self.lean = None if self.options.fresh else list(self.learnt), pure
        request = kernel.send(f"{_INSIDE}.Housekeeper({learnt!r}, {pure})")
        importlib.import_module(".execute", __package__)  # papermill is slow to import, so it loads meanwhile.
        if failure := kernel.wait(request):
            raise KernelLost(f"The kernel for {job.label} could not be prepared: {failure}")
        return kernel

    def _attempt(self, job: Job, pure: bool) -> Outcome:
        kernel, self.last = self._ready(job, pure), job.template
        from .execute import execute

        return execute(job, kernel, self.folder, self.language, self.options.timeout)

    def run(self, job: Job, pure: bool) -> Outcome:
        """A lost kernel may not be this notebook's fault, so it gets one more try. Its own errors get none."""
        try:
            return self._attempt(job, pure)
        except KernelLost as error:
            self._retire()
            if self.stopping:
                raise RunError("stopped") from None
            self.tell(f"{str(error).splitlines()[0]} Trying once more in a new kernel.")
            return self._attempt(job, pure)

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
