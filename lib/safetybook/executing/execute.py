"""Run one notebook under papermill, and refuse to call it a success unless it is one."""

import json
import pickle
import re
import zlib
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4.rwbase import split_lines, strip_transient
from papermill.engines import papermill_engines
from papermill.execute import remove_error_markers
from papermill.iorw import load_notebook_node
from papermill.parameterize import parameterize_notebook

from ..errors import RunError, refuse
from ..language import Language
from .engine import ENGINE, Execution
from .jobs import BEGUN, INJECTED, INPUT, RESULT, Job, Outcome, Packed, ParameterError, Template, cell_number, tags
from .kernel import Kernel, KernelLost
from .sections import to_section

ARCHIVED_CYCLE = "../inputs/cycle.toml"


@lru_cache(maxsize=8)
def _loaded(template: Template) -> bytes:
    """Checked once. A pickle is the quickest way to a copy for each job."""
    return pickle.dumps(remove_error_markers(load_notebook_node(template.notebook())))


def _failure(job: Job, notebook: NotebookNode, index: int, what: str) -> str:
    number = cell_number(notebook, index)
    lines = "\n".join(f"    {line}" for line in notebook.cells[index].source.splitlines()[:6])
    return f"{job.template.name} failed for {job.label} in cell {number}: {what}\n{lines}"


def _for_the_record(notebook: NotebookNode, job: Job) -> bytes:
    """Without timings or this machine's paths, and set to run again on the run folder's own inputs. Uses it up."""
    parameters = {**job.parameters, "cycle": ARCHIVED_CYCLE}
    notebook.metadata["papermill"] = {"parameters": parameters, "input_path": job.template.name}
    for number, cell in enumerate(notebook.cells):
        cell.metadata.pop("papermill", None)
        cell["id"] = f"cell-{number}"
        if INJECTED in tags(cell):
            cell.source = "\n".join(f"{name} = {value!r}" for name, value in parameters.items())
    on_disk = strip_transient(split_lines(notebook))  # As nbformat writes it, but with no copy made first.
    # An item to a line, as there, but not indented: that takes Python's slow encoder.
    return (json.dumps(on_disk, separators=(",\n", ": "), sort_keys=True, ensure_ascii=False) + "\n").encode()


def _take_stderr(notebook: NotebookNode) -> dict[int, str]:
    """Remove it from the notebook, and return it by cell."""
    said = {}
    for index, cell in enumerate(notebook.cells):
        if cell.cell_type == "code":
            if text := "".join(output.text for output in cell.outputs if output.get("name") == "stderr").strip():
                said[cell_number(notebook, index)] = text
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    return said


def execute(job: Job, kernel: Kernel, folder: Path, language: Language, timeout: int) -> Outcome:
    """`folder` is the job folder that the kernel has been told of."""
    if missing := sorted(set(job.parameters) - job.template.parameters.keys()):
        raise RunError(
            f"{job.template.name} cannot run for {job.label}: its cell tagged 'parameters' does not set "
            f"{', '.join(missing)}. Check the tag and the spelling."
        )
    for name in (INPUT, RESULT, BEGUN):  # Writing over a file is several times slower.
        (folder / name).unlink(missing_ok=True)
    (folder / INPUT).write_bytes(pickle.dumps((language, job.given)))
    (folder / BEGUN).write_bytes(b"")

    used = {} if job.must_deliver else {name: "?" for name in job.template.parameters if name != "cycle"}
    execution = Execution(kernel, timeout, zlib.crc32(job.label.encode()), used)
    notebook = parameterize_notebook(
        pickle.loads(_loaded(job.template)), dict(job.parameters), kernel_name="python3", language="python"
    )
    try:
        papermill_engines.execute_notebook_with_engine(
            ENGINE, notebook, "python3", progress_bar=False, execution=execution
        )
    except KernelLost as lost:
        index = execution.cells[max((folder / BEGUN).stat().st_size - 1, 0)]
        raise KernelLost(_failure(job, notebook, index, str(lost))) from None
    for index, cell in enumerate(notebook.cells):
        for output in cell.get("outputs", []):
            if output.output_type == "error":
                if output.ename == ParameterError.__name__:
                    raise refuse(job.template.path, output.evalue, "parameters")
                raise RunError(_failure(job, notebook, index, re.sub(r": $", "", f"{output.ename}: {output.evalue}")))
    delivered = (folder / RESULT).exists()
    if job.must_deliver and not delivered:
        raise RunError(
            _failure(job, notebook, len(notebook.cells) - 1, "it ended without calling notebook.deliver(...).")
        )
    result = Packed((folder / RESULT).read_bytes()) if delivered else None
    said = _take_stderr(notebook)
    section, reads = to_section(notebook, job, language)
    alerts = [
        f"Warning: {job.template.name}, cell {number}: it wrote to standard error, which the report leaves out. "
        f"Mend the cause, or print what the reader should see.\n    {text.splitlines()[0][:300]}"
        for number, text in said.items()
    ]
    section = replace(section, alerts=[*section.alerts, *alerts])
    return Outcome(_for_the_record(notebook, job), section, result, "\n".join(said.values()), reads, used)
