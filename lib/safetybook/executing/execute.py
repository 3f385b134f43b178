"""Run one notebook under papermill, and refuse to call it a success unless it is one."""

import ast
import logging
import pickle
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine, papermill_engines

from ..errors import RunError, refuse
from ..language import Language
from .jobs import INJECTED, INPUT, RESULT, Job, Outcome, ParameterError, cell_number, tags
from .kernel import QUIET, Kernel, KernelLost
from .sections import to_section

ARCHIVED_CYCLE = "../inputs/cycle.toml"
ENGINE = "safetybook"


class _OwnKernel(Engine):
    """papermill's own cell-by-cell execution, in a kernel that is already running."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        kernel: Kernel = options["kernel"]
        options["watch"](nb_man.nb)
        client = PapermillNotebookClient(
            nb_man, km=kernel.manager, timeout=options["timeout"], log=QUIET, record_timing=False
        )
        client.kc = kernel.client
        used: dict[str, str] = options["used"]

        async def note_values(cell: NotebookNode, **_: object) -> None:
            if used and {INJECTED, "parameters"} & set(tags(cell)):
                asked = client.kc.execute("", silent=True, user_expressions={name: f"repr({name})" for name in used})
                reply = await client.async_wait_for_reply(asked)
                for name, value in reply["content"].get("user_expressions", {}).items():
                    if value["status"] == "ok":
                        used[name] = ast.literal_eval(value["data"]["text/plain"])

        client.on_cell_executed = note_values
        client.execute()


papermill_engines.register(ENGINE, _OwnKernel)
logging.getLogger("papermill").setLevel(logging.ERROR)
logging.getLogger("papermill.translators").setLevel(logging.ERROR)


def _failure(job: Job, notebook: NotebookNode, index: int, what: str) -> str:
    number = cell_number(notebook, index)
    lines = "\n".join(f"    {line}" for line in notebook.cells[index].source.splitlines()[:6])
    return f"{job.template.name} failed for {job.label} in cell {number}: {what}\n{lines}"


def _for_the_record(notebook: NotebookNode, job: Job) -> bytes:
    """Without timings or this machine's paths, and set to run again on the run folder's own inputs."""
    parameters = {**job.parameters, "cycle": ARCHIVED_CYCLE}
    notebook.metadata["papermill"] = {"parameters": parameters, "input_path": job.template.name}
    for number, cell in enumerate(notebook.cells):
        cell.metadata.pop("papermill", None)
        cell["id"] = f"cell-{number}"
        if INJECTED in tags(cell):
            cell.source = "\n".join(f"{name} = {value!r}" for name, value in parameters.items())
    return (str(nbformat.v4.writes(notebook)) + "\n").encode()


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
    (folder / INPUT).write_bytes(pickle.dumps((language, job.given)))
    (folder / RESULT).unlink(missing_ok=True)

    running: list[NotebookNode] = []
    stopped = None
    used = {} if job.must_deliver else {name: "?" for name in job.template.parameters if name != "cycle"}
    try:
        options = {"engine_name": ENGINE, "kernel": kernel, "timeout": timeout, "watch": running.append, "used": used}
        papermill.execute_notebook(
            job.template.notebook(),
            None,
            dict(job.parameters),
            kernel_name="python3",
            language="python",
            progress_bar=False,
            **options,
        )
    except papermill.PapermillExecutionError:
        pass  # Found below, along with the sys.exit(0) that papermill lets pass.
    except CellTimeoutError:
        stopped = f"it did not finish within {timeout} seconds, so its kernel was stopped. See --timeout."
    except DeadKernelError:
        stopped = "its kernel crashed."

    notebook = running[0]
    notebook.cells = [cell for cell in notebook.cells if "papermill-error-cell-tag" not in tags(cell)]
    started = [n for n, cell in enumerate(notebook.cells) if cell.metadata.papermill.get("start_time")]
    if stopped:
        raise KernelLost(_failure(job, notebook, started[-1], stopped))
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
    result = pickle.loads((folder / RESULT).read_bytes()) if delivered else None
    said = _take_stderr(notebook)
    section, reads = to_section(notebook, job, language)
    alerts = [
        f"Warning: {job.template.name}, cell {number}: it wrote to standard error, which the report leaves out. "
        f"Mend the cause, or print what the reader should see.\n    {text.splitlines()[0][:300]}"
        for number, text in said.items()
    ]
    section = replace(section, alerts=[*section.alerts, *alerts])
    return Outcome(_for_the_record(notebook, job), section, result, "\n".join(said.values()), reads, used)
