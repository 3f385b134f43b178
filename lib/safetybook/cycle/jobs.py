"""One execution of one notebook: what goes in, and what comes out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Job:
    name: str
    """Safe as a file name, and unique in a run."""
    label: str
    """For people: the entity and year."""
    template: Path
    parameters: Mapping[str, object]
    given: object = field(repr=False)
    """What the notebook gets from `safetybook.notebook` in place of reading the cycle again."""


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
