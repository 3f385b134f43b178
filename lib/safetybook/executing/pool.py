"""Run notebooks several at a time, and only those that the cache does not have."""

import queue
import threading
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Self

from ..language import t
from ..options import Options
from .cache import Cache
from .jobs import Job, Outcome

if TYPE_CHECKING:
    from .worker import Worker

POLL_SECONDS = 0.2
"""On Windows, Ctrl-C does not interrupt an endless wait."""


class Pool:
    """A context manager: no kernel outlives it, however it ends."""

    def __init__(self, options: Options, cache: Cache, total: int, progress: Callable[[str], None]) -> None:
        self.options, self.cache, self.total, self.progress = options, cache, total, progress
        self.executed = self.reused = 0
        self._tasks: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        self._done: queue.SimpleQueue[tuple[Job, Outcome] | BaseException | str] = queue.SimpleQueue()
        self._workers: list[tuple[Worker, threading.Thread]] = []

    def _serve(self, worker: "Worker") -> None:
        try:
            while (job := self._tasks.get()) and not worker.stopping:
                self._done.put((job, worker.run(job, more=not self._tasks.empty())))
        except BaseException as error:
            self._done.put(error)
        finally:
            worker.close()

    def _hire(self, waiting: int, modules: Sequence[str]) -> None:
        while len(self._workers) < min(waiting, self.options.workers):
            from .worker import Worker  # A run with nothing to execute never loads Jupyter.

            worker = Worker(self.options, modules, self._done.put)
            self._workers.append((worker, threading.Thread(target=self._serve, args=[worker], daemon=True)))
            self._workers[-1][1].start()

    def _next(self) -> tuple[Job, Outcome]:
        while True:
            try:
                item = self._done.get(timeout=POLL_SECONDS)
            except queue.Empty:
                continue
            if isinstance(item, BaseException):
                raise item
            if not isinstance(item, str):
                return item
            self.progress(item)

    def run(self, jobs: Sequence[Job], modules: Sequence[str] = ()) -> list[Outcome]:
        """`modules` are those that the notebooks are known to import."""
        for template in dict.fromkeys(job.template for job in jobs):
            if self.cache.folder and not template.has_the_kits_code:
                text = t(
                    "{name} has edited code, so it gets a new kernel each time, and is never taken from the cache.",
                    name=template.name,
                )
                self.progress(text)
        keys = {job.name: self.cache.key(job) for job in jobs}
        outcomes = {name: found for name, key in keys.items() if (found := self.cache.get(key))}
        self.reused += len(outcomes)
        waiting = [job for job in jobs if job.name not in outcomes]
        for job in waiting:
            self._tasks.put(job)
        self._hire(len(waiting), modules)
        for _ in waiting:
            job, outcome = self._next()
            outcomes[job.name] = outcome
            self.cache.put(keys[job.name], outcome)
            self.executed += 1
            line = t("[{n}/{total}] {label}", n=self.executed + self.reused, total=self.total, label=job.label)
            self.progress(f"{line} {outcome.warnings}".strip())
        return [outcomes[job.name] for job in jobs]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker, _thread in self._workers:
            worker.stop()
            self._tasks.put(None)
        for _worker, thread in self._workers:
            thread.join()
        text = t("Notebooks: {executed} executed, {reused} unchanged.", executed=self.executed, reused=self.reused)
        self.progress(text)
