"""A papermill engine that is papermill's own, but on a kernel that the run has started."""

import ast
import logging
from dataclasses import dataclass, field
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine, papermill_engines

from ..language import t
from .jobs import END_OF_CELL, EXPECTS_ERROR, INJECTED, tags
from .kernel import QUIET, Kernel, KernelLost

ENGINE = "safetybook"


@dataclass
class Execution:
    """What the engine needs, and what it has found so far."""

    kernel: Kernel
    timeout: int
    setup: str
    """Code to run first. It leaves no trace in the notebook."""
    used: dict[str, str] = field(default_factory=dict)
    """The names whose `repr` is noted once the parameters have been set."""
    cell: int = 0
    """The index of the last one that was begun."""
    error: tuple[str, str] | None = None
    """The name and text of the exception that ended the notebook."""


class _Client(PapermillNotebookClient):
    """With the hooks by which nbclient tells how a notebook is going."""

    def __init__(self, nb_man: Any, execution: Execution) -> None:
        super().__init__(
            nb_man,
            km=execution.kernel.manager,
            timeout=execution.timeout,
            iopub_timeout=execution.timeout,
            record_timing=False,
            log=QUIET,
            on_cell_execute=self._begun,
            on_cell_executed=self._ended,
        )
        self.execution, self.kc = execution, execution.kernel.client

    def process_message(self, msg: dict[str, Any], cell: NotebookNode, cell_index: int) -> Any:
        if msg["msg_type"] == "stream":
            msg["content"]["text"] = msg["content"]["text"].replace(END_OF_CELL, "")
            if not msg["content"]["text"]:
                return None
        return super().process_message(msg, cell, cell_index)

    def _unseen(self, code: str, **expressions: str) -> str:
        return str(self.kc.execute(code, silent=True, user_expressions=expressions, stop_on_error=False))

    def _begun(self, cell: NotebookNode, cell_index: int) -> None:
        self.execution.cell = cell_index

    async def _ended(self, cell: NotebookNode, cell_index: int, execute_reply: dict[str, Any]) -> None:
        execution, reply = self.execution, execute_reply["content"]
        if reply["status"] == "error" and EXPECTS_ERROR not in tags(cell):
            execution.error = reply["ename"], reply["evalue"]
        elif execution.used and {INJECTED, "parameters"} & set(tags(cell)):
            asked = self._unseen("", **{name: f"repr({name})" for name in execution.used})
            for name, value in (await self.async_wait_for_reply(asked))["content"]["user_expressions"].items():
                if value["status"] == "ok":
                    execution.used[name] = ast.literal_eval(value["data"]["text/plain"])

    def prepare_and_execute(self) -> None:
        reply = self.wait_for_reply(self._unseen(self.execution.setup))["content"]
        if reply["status"] != "ok":
            text = t(
                "its kernel could not be prepared ({name}: {text}).", name=reply.get("ename"), text=reply.get("evalue")
            )
            raise KernelLost(text)
        self.execute()


class _StartedKernel(Engine):
    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        execution: Execution = options["execution"]
        try:
            _Client(nb_man, execution).prepare_and_execute()
        except DeadKernelError:
            raise KernelLost(t("its kernel crashed.")) from None
        except CellTimeoutError:
            why = t(
                "it did not finish within {timeout} seconds, so its kernel was stopped. See --timeout.",
                timeout=execution.timeout,
            )
            raise KernelLost(why) from None


papermill_engines.register(ENGINE, _StartedKernel)
logging.getLogger("papermill").setLevel(logging.ERROR)
logging.getLogger("papermill.translators").setLevel(logging.ERROR)
