"""One execution of one notebook: what goes in, and what comes out."""

import ast
import hashlib
import json
import os
import pickle
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import RunError
from ..inputs.files import InputFile
from ..kit import present
from ..language import current, t
from ..message import Message

if TYPE_CHECKING:
    from nbformat import NotebookNode

INJECTED, EXPECTS_ERROR = "injected-parameters", "raises-exception"
JOB_VARIABLE = "SAFETYBOOK_JOB"
INPUT, RESULT, OPENED = "input.pickle", "result.pickle", "opened.jsonl"
"""The job folder's files: what a notebook is given, what it delivers, and which files it opens."""
MENTIONS = "mentions.pickle"
"""The job folder's file of what the library tells the run while a notebook executes."""
END_OF_CELL = "\0"
"""Follows what a cell's subprocesses wrote. It is no part of the cell's output."""
KITS_CODE = {
    # 0.1.0
    "110f71f72d0f11a705dd": "aviation_entity",
    "b222f3ec40c8d2fa6622": "aviation_overview",
    "cf4bfac9692a7b690ac1": "rail_entity",
    "e3f65200ed5c982be614": "rail_overview",
    # 0.2.0
    "58ecd9aac2fa72a29af5": "aviation_overview",
    "6e9cc1e87deb44736615": "rail_overview",
    # 0.3.0
    "3fb16575ff238049708a": "aviation_entity",
    "5244e111ab5a81f6d2dc": "rail_entity",
}
"""The `code_mark` of each notebook that the kit ships for a run, or has shipped.

They are listed, since the notebooks of a checkout can be edited too. Such code reads nothing but what its job hands
it, and changes no setting or module.
"""
_STEERING_TAGS = ("parameters", EXPECTS_ERROR, "skip-execution")


class ParameterError(ValueError):
    """Raise this for a parameter that will not do. The command then exits as it does for bad input."""


def in_a_run() -> bool:
    """Whether a run is executing this notebook, and not a person in JupyterLab or plain papermill."""
    return bool(os.environ.get(JOB_VARIABLE))


def handed_in() -> Any:
    """In a kernel: the language and what the job was given, or None outside a run."""
    job = os.environ.get(JOB_VARIABLE)
    return pickle.loads(Path(job, INPUT).read_bytes()) if job else None


def hand_back(result: object) -> None:
    if job := os.environ.get(JOB_VARIABLE):
        Path(job, RESULT).write_bytes(pickle.dumps(result))


def mention(*things: object) -> None:
    """In a kernel: tell the run of these, which it finds among the outcome's `mentions`."""
    if job := os.environ.get(JOB_VARIABLE):
        with Path(job, MENTIONS).open("ab") as file:
            file.writelines(map(pickle.dumps, things))


def mentioned(folder: Path) -> list[object]:
    found = []
    with suppress(FileNotFoundError, EOFError), (folder / MENTIONS).open("rb") as file:
        while True:
            found.append(pickle.load(file))
    return found


def tags(cell: "NotebookNode") -> list[str]:
    return list(cell.metadata.get("tags", []))


def cell_number(notebook: "NotebookNode", index: int) -> int:
    """Cells are counted as in the template, which lacks the one that papermill adds."""
    return sum(INJECTED not in tags(cell) for cell in notebook.cells[: index + 1])


@dataclass(frozen=True)
class Template(InputFile):
    """Read once, so that every job, and the run folder, get the same notebook."""

    @classmethod
    def read(cls, path: Path) -> "Template":
        return cls(path, present(path))

    @cached_property
    def code_mark(self) -> str:
        """A hash of the code cells. They are read as plain JSON, so a run with nothing to do never loads Jupyter."""
        try:
            cells = [
                ("".join(cell["source"]), [tag for tag in _STEERING_TAGS if tag in cell["metadata"].get("tags", [])])
                for cell in json.loads(self.content)["cells"]
                if cell["cell_type"] == "code"
            ]
        except (ValueError, LookupError, TypeError, AttributeError):
            return ""
        return hashlib.sha256(json.dumps([cell for cell in cells if cell[0].strip()]).encode()).hexdigest()[:20]

    @property
    def has_the_kits_code(self) -> bool:
        """Only then may it share a kernel, and be cached."""
        return self.code_mark in KITS_CODE

    def notebook(self) -> "NotebookNode":
        import nbformat

        try:
            found: NotebookNode = nbformat.reads(self.content.decode("utf-8-sig"), as_version=4)
        except (ValueError, AttributeError, nbformat.ValidationError) as error:
            raise RunError(t("{path} is not a readable notebook: {error}", path=self.path, error=error)) from None
        return found

    @cached_property
    def parameters(self) -> dict[str, object]:
        """What the cell tagged `parameters` sets: each name with its default, or None if that is not a plain value."""
        declared: dict[str, object] = {}
        source = "\n".join(cell.source for cell in self.notebook().cells if "parameters" in tags(cell))
        source = re.sub(r"(?m)^[%!].*", "", source)  # IPython's own commands.
        with suppress(SyntaxError):
            for node in ast.parse(source).body:
                if isinstance(node, ast.Assign | ast.AnnAssign):
                    targets = node.targets if isinstance(node, ast.Assign) else [node.target]
                    unpacked = (each for target in targets for each in getattr(target, "elts", [target]))
                    declared |= {each.id: None for each in unpacked if isinstance(each, ast.Name)}
                    with suppress(ValueError, TypeError):
                        default = ast.literal_eval(node.value) if node.value else None
                        declared |= {target.id: default for target in targets if isinstance(target, ast.Name)}
        return declared


@dataclass(frozen=True)
class Job:
    name: str
    """Safe as a file name, and unique in a run."""
    label: Message | str
    """For people: the entity and year. Its English is the seed of the notebook's random generators."""
    template: Template
    parameters: Mapping[str, object]
    given: object = field(repr=False)
    """What the notebook gets from `safetybook.notebook` in place of reading the cycle again."""
    must_deliver: bool = True

    def handed_in(self) -> bytes:
        """What its kernel reads: the run's language, and what it is given."""
        return pickle.dumps((current(), self.given))


@dataclass(frozen=True)
class Section:
    """A notebook's output as Markdown. An overview's has a second half, which follows the entities."""

    text: str
    closing: str
    figures: Mapping[str, bytes]
    """The files that the text refers to."""
    pictures: Mapping[str, bytes]
    """Those from files, by their paths from the notebook's folder, for the archive."""
    alerts: Sequence[str]
    """What the report cannot show. Those with the same first line are one warning."""
    opened: Mapping[Path, int] = field(default_factory=dict)
    """The modules and other files that edited code read and did not write, each with the time of its last change."""


@dataclass(frozen=True)
class Outcome:
    notebook: bytes
    section: Section
    delivered: bytes | None
    """The result stays pickled, so that a run need not hold every notebook's beside the library's own."""
    warnings: str
    """What the notebook wrote to standard error, which may name paths and so is not archived."""
    reads: Sequence[str] = ()
    """The pictures that its Markdown names, whether they were found or not."""
    parameters: Mapping[str, str] = field(default_factory=dict)
    """For a study: the `repr` of each value, as it stood once the parameters had been set."""
    mentions: Sequence[object] = ()

    def result(self) -> Any:
        return pickle.loads(self.delivered) if self.delivered else None
