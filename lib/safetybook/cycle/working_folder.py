"""An analyst's own folder: making one, and opening it in JupyterLab."""

import json
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ..errors import refuse
from ..exhibits.collection import collection_template
from ..inputs.occurrences import OCCURRENCES
from ..kit import KIT, Workspace
from .folder import write_files
from .project import report_sources

_README = """\
# A safetybook working folder

Every cycle file in this folder, at any depth, uses the notebooks and report sources here.

| Path | What it is |
|---|---|
| `data/templates/` | A cycle file and blank tables. Copy the folder, fill them in, and run the copy |
| `params/` | Example cycles, the legal rules and the languages |
| `notebooks/` | The calculation, and `studies/`. Edit them with `safetybook lab` |
| `reports/` | `foreword.md` and `styles/`. Add `logo.svg` or `logo.png` for the cover |
| `reports/runs/` | Where runs land |

`safetybook --help` lists the commands.
"""


def create(folder: Path) -> None:
    files = report_sources(Workspace(KIT))
    for pattern in (
        "notebooks/*.ipynb",
        "notebooks/studies/*.ipynb",
        "params/**/*.toml",
        "data/*/*.csv",
        "data/*/*.toml",
    ):
        files |= {path.relative_to(KIT).as_posix(): path.read_bytes() for path in KIT.glob(pattern)}
    files["data/templates/railways.xlsx"] = collection_template()
    files["data/templates/occurrences.csv"] = f"{','.join(OCCURRENCES.columns)}\n".encode("utf-8-sig")
    files |= {"README.md": _README.encode(), ".gitignore": b"reports/runs/\n.*.safetybook/\n.ipynb_checkpoints/\n"}
    if folder.is_file() or (taken := [name for name in files if (folder / name).exists()]):
        what = "is a file" if folder.is_file() else f"already has {taken[0]}"
        raise refuse(folder, f"this {what}, and nothing will be overwritten. Name a new folder.")
    write_files(folder, files)


def open_lab(folder: Path, options: Sequence[str]) -> None:
    """Its `python3` kernel is this interpreter, whatever other kernels the machine has."""
    if not (folder / "notebooks").is_dir():
        raise refuse(
            folder.resolve(), "this has no notebooks. Name a working folder, or make one with `safetybook init`."
        )
    from jupyterlab.labapp import LabApp

    from .kernels.kernel import SPEC, TCP_ENCRYPTION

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
