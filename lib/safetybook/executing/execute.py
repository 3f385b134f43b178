"""Run one notebook under papermill, and refuse to call it a success unless it is one."""

import re
from dataclasses import replace
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from papermill.engines import papermill_engines
from papermill.execute import remove_error_markers
from papermill.iorw import load_notebook_node
from papermill.parameterize import parameterize_notebook

from ..errors import RunError, refuse
from ..language import t
from .engine import ENGINE, Execution
from .jobs import EXPECTS_ERROR, INJECTED, Job, Outcome, ParameterError, cell_number, tags
from .kernel import Kernel, KernelLost
from .sections import to_section

ARCHIVED_CYCLE = "../inputs/cycle.toml"
_CLEAN_EXITS = (("SystemExit", ""), ("SystemExit", "0"))
_HOW_TO_EXIT = re.compile(r".*To exit: use 'exit'.*")
"""IPython's answer to `sys.exit`."""


def _failure(job: Job, notebook: NotebookNode, index: int, what: str) -> str:
    number = cell_number(notebook, index)
    lines = "\n".join(f"    {line}" for line in notebook.cells[index].source.splitlines()[:6])
    text = t(
        "{name} failed for {label} in cell {n}: {what}", name=job.template.name, label=job.label, n=number, what=what
    )
    return f"{text}\n{lines}"


def _for_the_record(notebook: NotebookNode, job: Job) -> bytes:
    """Without timings or this machine's paths, and set to run again on the run folder's own inputs."""
    parameters = {**job.parameters, "cycle": ARCHIVED_CYCLE}
    notebook.metadata["papermill"] = {"parameters": parameters, "input_path": job.template.name}
    for number, cell in enumerate(notebook.cells):
        cell.metadata.pop("papermill", None)
        cell["id"] = f"cell-{number}"
        if INJECTED in tags(cell):
            cell.source = "\n".join(f"{name} = {value!r}" for name, value in parameters.items())
    # A warm kernel goes on counting from one notebook to the next.
    for count, cell in enumerate((cell for cell in notebook.cells if cell.get("execution_count")), 1):
        for each in (cell, *cell.outputs):
            if "execution_count" in each:
                each.execution_count = count
    return f"{nbformat.v4.writes(notebook)}\n".encode()


def _take_stderr(notebook: NotebookNode) -> dict[int, str]:
    """Remove it from the notebook, and return it by cell."""
    said = {}
    for index, cell in enumerate(notebook.cells):
        if cell.cell_type == "code":
            text = "".join(output.text for output in cell.outputs if output.get("name") == "stderr")
            if text := _HOW_TO_EXIT.sub("", text).strip():
                said[cell_number(notebook, index)] = text
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    return said


def _join_streams(notebook: NotebookNode) -> None:
    """Where a kernel cuts printed text into outputs depends on the clock."""
    for cell in notebook.cells:
        outputs = cell.get("outputs", [])
        for index in range(len(outputs) - 1, 0, -1):
            if outputs[index].output_type == outputs[index - 1].output_type == "stream":
                outputs[index - 1].text += outputs.pop(index).text


def _judge_errors(job: Job, notebook: NotebookNode, execution: Execution) -> None:
    """Raise the first that is neither expected nor a clean exit. The others lose their tracebacks, which name paths."""
    errors = []
    for index, cell in enumerate(notebook.cells):
        for output in (each for each in cell.get("outputs", []) if each.output_type == "error"):
            output.traceback = [f"{output.ename}: {output.evalue}".removesuffix(": ")]
            errors += [(index, (output.ename, output.evalue))] * (EXPECTS_ERROR not in tags(cell))
    if execution.error:  # IPython shows some, such as an unknown magic, as mere text.
        errors.append((execution.cell, execution.error))
    for index, (name, text) in errors:
        if name == ParameterError.__name__:
            raise refuse(job.template.path, text, "parameters")
        if (name, text) not in _CLEAN_EXITS:
            raise RunError(_failure(job, notebook, index, f"{name}: {text}".removesuffix(": ")))


def execute(job: Job, kernel: Kernel, setup: str, delivery: Path, timeout: int) -> Outcome:
    """`setup` is code to run first, and `delivery` the file in which the kernel will leave the result."""
    if missing := sorted(set(job.parameters) - job.template.parameters.keys()):
        why = t(
            "{name} cannot run for {label}: its cell tagged 'parameters' does not set {names}. Check the tag "
            "and the spelling.",
            name=job.template.name,
            label=job.label,
            names=", ".join(missing),
        )
        raise RunError(why)
    used = {} if job.must_deliver else {name: "?" for name in job.template.parameters if name != "cycle"}
    execution = Execution(kernel, timeout, setup, used)
    template = remove_error_markers(load_notebook_node(job.template.notebook()))
    notebook = parameterize_notebook(template, dict(job.parameters), kernel_name="python3", language="python")
    try:
        papermill_engines.execute_notebook_with_engine(
            ENGINE, notebook, "python3", progress_bar=False, execution=execution
        )
    except KernelLost as lost:
        raise KernelLost(_failure(job, notebook, execution.cell, str(lost))) from None
    _judge_errors(job, notebook, execution)
    delivered = delivery.read_bytes() if delivery.exists() else None
    if job.must_deliver and not delivered:
        raise RunError(_failure(job, notebook, execution.cell, t("it ended without calling notebook.deliver(...).")))
    said = _take_stderr(notebook)
    _join_streams(notebook)
    section, reads = to_section(notebook, job)
    alerts = [
        t(
            "Warning: {name}, cell {n}: it wrote to standard error, which the report leaves out. "
            "Mend the cause, or print what the reader should see.",
            name=job.template.name,
            n=number,
        )
        + f"\n    {text.splitlines()[0][:300]}"
        for number, text in said.items()
    ]
    if execution.error and any(
        x.cell_type == "code" and x.source.strip() for x in notebook.cells[execution.cell + 1 :]
    ):
        place = t("{name}, cell {n}", name=job.template.name, n=cell_number(notebook, execution.cell))
        why = t(
            "Warning: {place}: it ended the notebook, so the report lacks what later cells would show.", place=place
        )
        alerts.append(why)
    section = replace(section, alerts=[*section.alerts, *alerts])
    return Outcome(_for_the_record(notebook, job), section, delivered, "\n".join(said.values()), reads, used)
