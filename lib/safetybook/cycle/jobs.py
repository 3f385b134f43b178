"""One execution of one notebook: what goes in, and what comes out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

AFTERMATH = "aftermath.json"
"""The file in the job folder in which a kernel says what a notebook read and changed."""


@dataclass(frozen=True)
class Template:
    """Read once, so that every job, and the run folder, get the same notebook."""

    path: Path
    content: bytes = field(repr=False)

    @classmethod
    def read(cls, path: Path) -> "Template":
        return cls(path, path.read_bytes())

    @property
    def name(self) -> str:
        return self.path.name


@dataclass(frozen=True)
class Job:
    name: str
    """Safe as a file name, and unique in a run."""
    label: str
    """For people: the entity and year."""
    template: Template
    parameters: Mapping[str, object]
    given: object = field(repr=False)
    """What the notebook gets from `safetybook.notebook` in place of reading the cycle again."""
    must_deliver: bool = True


@dataclass(frozen=True)
class Section:
    """A notebook's output as Markdown. An overview's has a second half, which follows the entities."""

    text: str
    closing: str
    figures: Mapping[str, bytes]


@dataclass(frozen=True)
class Outcome:
    notebook: bytes
    section: Section
    result: object
    warnings: str
    """What the notebook wrote to standard error, which may name paths and so is not archived."""
    reads: list[str] | None = None
    """The user's files that the notebook read. None if that is not known, which keeps it out of the cache."""
