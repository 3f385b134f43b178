"""A working folder in JupyterLab."""

import json
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ..disk import write_files
from ..errors import refuse


def open_lab(folder: Path, options: Sequence[str]) -> None:
    """Its `python3` kernel is this interpreter, whatever other kernels the machine has."""
    if not (folder / "notebooks").is_dir():
        raise refuse(
            folder.resolve(), "this has no notebooks. Name a working folder, or make one with `safetybook init`."
        )
    from jupyterlab.labapp import LabApp

    from .kernel import SPEC, TCP_ENCRYPTION

    with tempfile.TemporaryDirectory(prefix="sb-") as jupyter:
        write_files(Path(jupyter), {"kernels/python3/kernel.json": json.dumps(SPEC).encode()})
        os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, [jupyter, os.environ.get("JUPYTER_PATH")]))
        os.chdir(folder)
        # Behind a firewall, these would only wait for the internet.
        offline = [
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            "--LabApp.extension_manager=readonly",
        ]
        encrypted = f"--KernelManager.transport_encryption={TCP_ENCRYPTION}"
        LabApp.launch_instance([f"--ServerApp.root_dir={Path.cwd()}", *offline, encrypted, *options], news_url=None)
