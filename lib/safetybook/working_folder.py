"""Making an analyst's own folder, and the blank register in it."""

from pathlib import Path

from .disk import write_files
from .ercs.data import MassGroup, Settings
from .errors import InputError, Problem, refuse
from .exhibits.collection import collection_template
from .inputs.aviation.masses import mass_group
from .inputs.aviation.occurrences import OCCURRENCES
from .inputs.aviation.section import read_settings
from .inputs.aviation.words import CATEGORY_WORDS
from .inputs.files import read_file
from .inputs.rail.words import template_words
from .inputs.reader.layout import COMPUTED
from .inputs.settings import Section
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
| `reports/` | `foreword.md`, `actions.md` (for the public review) and `styles/`. Add `logo.svg` or `logo.png` too |
| `reports/runs/` | Where runs land |

`safetybook --help` lists the commands.
"""


def _aviation_settings(cycle: Path) -> Settings:
    """The cycle's tables are not read, since the register may be the first of them."""
    problems: list[Problem] = []
    settings = read_settings(Section.parse(read_file(cycle), problems).section("aviation", required=True))
    if problems:
        raise InputError(problems)
    return settings


def register_template(language: str, cycle: Path | None = None) -> bytes:
    from .exhibits.workbook.register import register_workbook
    from .exhibits.workbook.register_fields import MASS_GROUPS, Vocabulary

    if language not in ("en", "ro"):
        raise refuse(Path("--language"), "the kit reads a register in English or Romanian only. Use en or ro.")
    groups = [group for group in map(mass_group, MASS_GROUPS) if isinstance(group, MassGroup)]
    vocabulary = Vocabulary(language, COMPUTED, tuple(CATEGORY_WORDS), groups)
    return register_workbook(_aviation_settings(cycle) if cycle else Settings(), vocabulary)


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
    files["data/templates/occurrences.xlsx"] = register_template("en")
    files["data/templates/occurrences.csv"] = f"{','.join(OCCURRENCES.columns)}\n".encode("utf-8-sig")
    files |= {"README.md": _README.encode(), ".gitignore": b"reports/runs/\n.*.safetybook/\n.ipynb_checkpoints/\n"}
    if folder.is_file() or (taken := [name for name in files if (folder / name).exists()]):
        what = "is a file" if folder.is_file() else f"already has {taken[0]}"
        raise refuse(folder, f"this {what}, and nothing will be overwritten. Name a new folder.")
    write_files(folder, files)
