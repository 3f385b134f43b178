"""A papermill engine for a kernel that is already running.

nbclient still turns messages into outputs. Its asynchronous waiting and its schema check of each output are left
out, as they cost more than most of the kit's cells do.
"""

import ast
import logging
from dataclasses import dataclass, field
from typing import Any

import nbformat
from nbclient import NotebookClient
from papermill.engines import Engine, papermill_engines

from .jobs import INJECTED, tags
from .kernel import QUIET, Kernel

ENGINE = "safetybook"


@dataclass
class Execution:
    """What the engine needs, and what it has found so far."""

    kernel: Kernel
    timeout: int
    seed: int
    used: dict[str, str] = field(default_factory=dict)
    """The names whose `repr` is noted once the parameters have been set."""
    cells: list[int] = field(default_factory=list)
    """The indexes of those that the kernel was sent."""


class _Client(NotebookClient):
    def output(self, outs: list[Any], msg: dict[str, Any], display_id: str | None, cell_index: int) -> Any:
        kind, content = msg["msg_type"], msg["content"]
        is_text = kind in ("display_data", "execute_result") and all(type(x) is str for x in content["data"].values())
        redirected = self.clear_before_next_output or self.output_hook_stack[msg["parent_header"]["msg_id"]]
        if kind == "stream" and not redirected and outs and outs[-1].get("name") == content["name"]:
            outs[-1].text += content["text"]  # Where the kernel cuts a stream depends on the clock.
            return outs[-1]
        if display_id or redirected or not is_text:
            return super().output(outs, msg, display_id, cell_index)
        kept = {key: content[key] for key in ("data", "metadata", "execution_count") if key in content}
        outs.append(nbformat.from_dict({"output_type": kind, **kept}))
        return outs[-1]

    def follow(self, index: int, request: str, execution: Execution) -> bool:
        """Whether that cell succeeded. If not, it has an error among its outputs."""
        cell = self.nb.cells[index]
        self.clear_before_next_output = False
        reply = execution.kernel.follow(request, execution.timeout, lambda x: self.process_message(x, cell, index))
        cell.execution_count = reply.get("execution_count")
        for name, value in reply.get("user_expressions", {}).items():
            if value["status"] == "ok":
                execution.used[name] = ast.literal_eval(value["data"]["text/plain"])
        if reply["status"] != "ok":  # IPython shows some errors, such as an unknown magic, as mere text.
            error = {key: reply.get(key, "") for key in ("ename", "evalue")}
            cell.outputs.append(nbformat.v4.new_output("error", **error))
        return bool(reply["status"] == "ok")


class _OwnKernel(Engine):
    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        execution: Execution = options["execution"]
        client = _Client(nb_man.nb, log=QUIET, record_timing=False)
        client.kc = execution.kernel.client
        noted, cells = {name: f"repr({name})" for name in execution.used}, []
        for index, cell in enumerate(nb_man.nb.cells):
            if cell.cell_type == "code" and cell.source.strip() and client.skip_cells_with_tag not in tags(cell):
                execution.cells.append(index)
                cells.append((cell.source, noted if {INJECTED, "parameters"} & set(tags(cell)) else {}))
        request = execution.kernel.start_cells(cells, execution.seed)
        if all(client.follow(index, request, execution) for index in execution.cells):
            nb_man.nb.metadata["language_info"] = execution.kernel.language_info
            client.set_widgets_metadata()


papermill_engines.register(ENGINE, _OwnKernel)
logging.getLogger("papermill").setLevel(logging.ERROR)
logging.getLogger("papermill.translators").setLevel(logging.ERROR)
