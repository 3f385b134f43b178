"""One notebook at a time: the kit's own in a kernel that stays warm, and any other in a kernel of its own."""

import json
import tempfile
import zlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from jupyter_core.utils import ensure_event_loop

from ..errors import RunError
from ..kit import Workspace
from ..language import t
from ..options import Options
from .jobs import INPUT, JOB_VARIABLE, MENTIONS, OPENED, RESULT, Job, Outcome, mentioned
from .kernel import Kernel, KernelLost

_INSIDE = "__import__('importlib').import_module('safetybook.executing.inside')"
_FORGET = "%reset_selective -f ^[a-zA-Z]"


class Worker:
    def __init__(self, options: Options, modules: Sequence[str], tell: Callable[[str], None]) -> None:
        """A warm kernel imports the `modules` as it starts, while this process is still loading papermill."""
        self.options, self.modules, self.tell = options, modules, tell
        self._folder = tempfile.TemporaryDirectory(prefix="sb-", ignore_cleanup_errors=True)
        self.folder = Path(self._folder.name)
        self.stopping = False
        self._warm: Kernel | None = None
        self._own: Kernel | None = None
        self._spare: Kernel | None = None
        """Started ahead of need, and not used yet."""

    def _launch(self, folder: Path, *options: str) -> Kernel:
        # Compiled modules must not be left in a run folder, which would then no longer verify.
        tidy = {"PYTHONDONTWRITEBYTECODE": "1"} if Workspace.around(folder / "notebook").is_archived else {}
        return Kernel(folder, {JOB_VARIABLE: str(self.folder), **tidy}, options)

    def _setup(self, job: Job, kernel: Kernel) -> str:
        lines = [f"{_INSIDE}.seed({zlib.crc32(str(job.label).encode())})"]
        if kernel is self._warm:
            lines.append(_FORGET)
        else:
            lines.append(f"{_INSIDE}.await_subprocess_output({str(kernel.console)!r})")
            lines.append(f"{_INSIDE}.show_dataframes_whole()")
            lines.append(f"{_INSIDE}.note_opened_files({str(self.folder / OPENED)!r})")
        return "\n".join(lines)

    def _opened(self) -> dict[Path, int]:
        noted = [json.loads(line) for line in (self.folder / OPENED).read_bytes().splitlines()]
        written = {name for name, changed in noted if changed is None}
        read = {Path(name): changed for name, changed in reversed(noted) if name not in written}
        return {path: changed for path, changed in read.items() if path.parent != self.folder}

    def _execute(self, job: Job, kernel: Kernel) -> Outcome:
        from .execute import execute  # papermill is slow to import, so the kernel starts first.

        kernel.connect(lambda: self.stopping)
        for name in (INPUT, RESULT, MENTIONS):
            (self.folder / name).unlink(missing_ok=True)
        (self.folder / INPUT).write_bytes(job.handed_in())
        (self.folder / OPENED).write_bytes(b"")
        setup, delivery = self._setup(job, kernel), self.folder / RESULT
        outcome = execute(job, kernel, setup, delivery, self.options.timeout)
        section = replace(outcome.section, opened=self._opened())
        return replace(outcome, section=section, mentions=mentioned(self.folder))

    def _shared(self, job: Job) -> Outcome:
        """Not in the working folder, so that no file there can change what is cached."""
        self._warm = self._warm or self._launch(
            self.folder,
            "--InteractiveShell.cache_size=0",
            *(f"--IPKernelApp.exec_lines=import {name}" for name in self.modules),
        )
        try:
            return self._execute(job, self._warm)
        except KernelLost:
            self._warm.close()
            self._warm = None
            raise

    def _alone(self, job: Job, more: bool) -> Outcome:
        folder = job.template.path.parent
        if self._spare and self._spare.folder != folder:
            self._spare.close()
            self._spare = None
        kernel = self._own = self._spare or self._launch(folder)
        self._spare = self._launch(folder) if more else None
        answering = True
        try:
            return self._execute(job, kernel)
        except KernelLost:
            answering = False
            raise
        finally:
            kernel.close(gently=answering and not self.stopping)

    def run(self, job: Job, more: bool) -> Outcome:
        """A lost kernel may not be this notebook's fault, so it gets one more try. Its own errors get none.

        `more` says whether other jobs are waiting.
        """
        shared = job.template.has_the_kits_code and not self.options.fresh
        try:
            return self._shared(job) if shared else self._alone(job, more)
        except KernelLost as error:
            if self.stopping:
                raise RunError("stopped") from None
            self.tell(t("{fault} Trying once more in a new kernel.", fault=str(error).splitlines()[0]))
            return self._shared(job) if shared else self._alone(job, more)

    def stop(self) -> None:
        """The one method that another thread may call."""
        self.stopping = True
        for kernel in filter(None, (self._warm, self._own, self._spare)):
            kernel.kill()

    def close(self) -> None:
        for kernel in filter(None, (self._warm, self._own, self._spare)):
            kernel.close()
        ensure_event_loop().close()
        self._folder.cleanup()
