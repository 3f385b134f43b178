"""One execution of one notebook: what goes in, and what comes out."""

import ast
import os
import pickle
import re
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import RunError
from ..inputs.files import InputFile
from ..kit import KIT, present

if TYPE_CHECKING:
    from nbformat import NotebookNode

INJECTED = "injected-parameters"
JOB_VARIABLE = "SAFETYBOOK_JOB"
INPUT, RESULT, AFTERMATH, BEGUN = "input.pickle", "result.pickle", "aftermath.json", "begun"
"""The job folder's files: what a notebook is given, delivers and changes, and a byte for each cell that it begins."""
RUN_CELLS, CELL_DONE = "safetybook_run_cells", "safetybook_cell_done"
"""Two types of message beyond Jupyter's. With a request for each cell, the messages cost more than most cells do."""
_SLOW_PARSER = "rfc3987_syntax"
_HIDING = threading.Lock()


class ParameterError(ValueError):
    """Raise this for a parameter that will not do. The command then exits as it does for bad input."""


def handed_in() -> Any:
    """In a kernel: the language and what the job was given, or None outside a run."""
    job = os.environ.get(JOB_VARIABLE)
    return pickle.loads(Path(job, INPUT).read_bytes()) if job else None


def hand_back(result: object) -> None:
    if job := os.environ.get(JOB_VARIABLE):
        Path(job, RESULT).write_bytes(pickle.dumps(result))


def load_nbformat() -> None:
    """Call this before importing nbformat, or anything that does.

    JupyterLab brings a parser of web addresses that takes seconds to import. jsonschema loads it if it can,
    although no notebook's schema uses it.
    """
    with _HIDING:
        hidden = sys.modules.setdefault(_SLOW_PARSER, None) is None  # type: ignore[arg-type]
        try:
            import nbformat  # noqa: F401
        finally:
            if hidden:
                del sys.modules[_SLOW_PARSER]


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
    def is_the_kits(self) -> bool:
        own = KIT / "notebooks" / self.path.name
        return own.is_file() and own.read_bytes() == self.content

    def notebook(self) -> "NotebookNode":
        load_nbformat()
        import nbformat

        try:
            found: NotebookNode = nbformat.reads(self.content.decode("utf-8-sig"), as_version=4)
        except (ValueError, AttributeError, nbformat.ValidationError) as error:
            raise RunError(f"{self.path} is not a readable notebook: {error}") from None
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
class Packed:
    """A value that is pickled already. It costs nothing to pickle again, and is unpickled as the value itself."""

    content: bytes = field(repr=False)

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        return pickle.loads, (self.content,)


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
    expected: Callable[[], object] | None = field(default=None, repr=False)
    """Gives what it should deliver. An equal result is replaced by this one, so that the run holds only one."""


@dataclass(frozen=True)
class Section:
    """A notebook's output as Markdown. An overview's has a second half, which follows the entities."""

    text: str
    closing: str
    figures: Mapping[str, bytes]
    """The files that the text refers to."""
    pictures: Mapping[str, bytes]
    """Those from beside the notebook, under their own names, for the archive."""
    alerts: Sequence[str]
    """What the report cannot show. Those with the same first line are one warning."""


@dataclass(frozen=True)
class Outcome:
    notebook: bytes
    section: Section
    result: object
    """Packed, until the pool has put it in the cache."""
    warnings: str
    """What the notebook wrote to standard error, which may name paths and so is not archived."""
    reads: Sequence[str] = ()
    """The pictures that its Markdown names, whether they were found or not."""
    parameters: Mapping[str, str] = field(default_factory=dict)
    """For a study: the `repr` of each value, as it stood once the parameters had been set."""
