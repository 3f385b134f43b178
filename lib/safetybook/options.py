"""The choices that a run takes. This module imports nothing heavy, so `--help` can use it."""

import datetime
import os
from dataclasses import dataclass

FORMATS = ("html", "pdf")
"""The default."""
ALL_FORMATS = (*FORMATS, "docx")
RENDERERS = ("auto", "quarto", "builtin")
CELL_TIMEOUT = 600
MOST_DEFAULT_JOBS = 8


@dataclass(frozen=True)
class Options:
    formats: tuple[str, ...] = FORMATS
    renderer: str = "auto"
    jobs: int | None = None
    fresh: bool = False
    timeout: int = CELL_TIMEOUT
    date: datetime.date | None = None

    def __post_init__(self) -> None:
        if not self.formats or not set(self.formats) <= set(ALL_FORMATS):
            raise ValueError(f"formats must be some of {ALL_FORMATS}: got {self.formats}")
        if self.renderer not in RENDERERS:
            raise ValueError(f"renderer must be one of {RENDERERS}: got {self.renderer!r}")
        if self.timeout < 1 or (self.jobs is not None and self.jobs < 1):
            raise ValueError("jobs and timeout must be 1 or more")

    @property
    def workers(self) -> int:
        return self.jobs or min(os.cpu_count() or 1, MOST_DEFAULT_JOBS)
