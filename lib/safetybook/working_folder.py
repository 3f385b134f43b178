"""Making an analyst's own folder."""

from pathlib import Path

from .disk import write_files
from .errors import refuse
from .exhibits.collection import collection_template
from .inputs.aviation.occurrences import OCCURRENCES
from .inputs.rail.words import template_words
from .kit import KIT, Workspace
from .rendering import report_sources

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
    files["data/templates/railways.xlsx"] = collection_template(template_words("en"))
    files["data/templates/occurrences.csv"] = f"{','.join(OCCURRENCES.columns)}\n".encode("utf-8-sig")
    files |= {"README.md": _README.encode(), ".gitignore": b"reports/runs/\n.*.safetybook/\n.ipynb_checkpoints/\n"}
    if folder.is_file() or (taken := [name for name in files if (folder / name).exists()]):
        what = "is a file" if folder.is_file() else f"already has {taken[0]}"
        raise refuse(folder, f"this {what}, and nothing will be overwritten. Name a new folder.")
    write_files(folder, files)
