"""Where notebooks, rules and report sources are found."""

import hashlib
import json
import os
from contextlib import suppress
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from .language import t

LIBRARY = Path(__file__).resolve().parent
KIT = LIBRARY / "bundled" if (LIBRARY / "bundled").is_dir() else LIBRARY.parents[1]
"""The kit's own copies: inside an installed wheel, or else the checkout."""
_RELEASED = {
    # 0.1.0
    "f4ab7e31eddd9cb5572e": "_quarto.yml",
    "0ff3c9b28500d64cd601": "notebooks/aviation_entity.ipynb",
    "dc2d9f8167cc5238712e": "notebooks/aviation_overview.ipynb",
    "368dcd8bcd4d9d7132d2": "notebooks/rail_entity.ipynb",
    "667654e750bf5950c60d": "notebooks/rail_overview.ipynb",
    "8b92799ba173ebaa93d9": "notebooks/studies/aviation_risk.ipynb",
    "87dd571cbadb63725cc7": "notebooks/studies/early_warning.ipynb",
    "c74e03dbe8525ed886b2": "notebooks/studies/false_alarms.ipynb",
    "dfa3cd39fd8e6a01ba5c": "notebooks/studies/trends.ipynb",
    "f1259e7e64467a79d917": "params/rules/md-2026.toml",
    "4b49fbda9a9eac24d429": "reports/foreword.md",
    "0438010cfb0dd5a386eb": "reports/notice.qmd",
    "26b48fa4d8ea39071a60": "reports/report.qmd",
    "df761756e7372e4c2c9b": "reports/study.qmd",
    "f6a2c5f82d641b5a8943": "reports/styles/page.css",
    "d589caa673f007bb74ed": "reports/styles/page.html",
    "18350ac9391570191cbb": "reports/styles/page.typ",
    "02a74b9a82ac3f669e4b": "reports/styles/styles.lua",
    # 0.2.0
    "eb9fc5c6c9cb1a91e942": "_quarto.yml",
    "bef65919df78d68f012b": "notebooks/aviation_overview.ipynb",
    "9a2622f580ddbfcc8e9b": "notebooks/rail_overview.ipynb",
    "38ca51ac4dcab35345d3": "notebooks/studies/aviation_risk.ipynb",
    "cf55f967b4fb7b9528ce": "notebooks/studies/trends.ipynb",
    "fd3c7c1013be2be707bf": "params/rules/eu-2009-460.toml",
    "6f410f7e6d8716767a51": "params/rules/md-2026.toml",
    "39508cf485b259e66218": "reports/consultation.qmd",
    "1324f1a531d3dd770be3": "reports/covering.qmd",
    "0a6480708e35db604cdd": "reports/notice.qmd",
    "e511bb64a89726fc8cf1": "reports/proposal.qmd",
    "47e2ba76ee9777ae94c3": "reports/public.qmd",
    "2d3c643a2f465fdb8300": "reports/reference.docx",
    "78b56fccb5987399329a": "reports/request.qmd",
    "ec8539ba9008ffa86784": "reports/styles/page.css",
    "2b020f38c7764d625512": "reports/styles/page.typ",
    "a688d83ebc6d13447594": "reports/styles/styles.lua",
    "6eaaacf879c77a675a8d": "reports/styles/styles.lua",
    "1a5bb8bc675751ace089": "reports/volume.qmd",
    # 0.3.0
    "684a0703a6a26f78d934": "notebooks/aviation_entity.ipynb",
    "9f968efdf4486c01b2a3": "notebooks/rail_entity.ipynb",
    "0a705f90d5fcd08ffde4": "notebooks/studies/aviation_risk.ipynb",
    "6efb3920e4184c6e7419": "notebooks/studies/early_warning.ipynb",
    "f97fc9908acc3f8e567e": "notebooks/studies/false_alarms.ipynb",
    "5e843c6b0f6753a80cf9": "notebooks/studies/sensitivity.ipynb",
    "26f3bf14039c52a58b72": "params/rules/eu-2009-460.toml",
    "3d04b6085fa63b4e5e7f": "params/rules/md-2026.toml",
    "fe139485eeb6ab0ad337": "reports/actions.md",
    "e8132a8a0609f7f90475": "reports/correction.qmd",
    "c462b34982f8451895e8": "reports/public.qmd",
    "cf0526f86242b8581dc3": "reports/reminder.qmd",
    "9554adc2cb156991c1b5": "reports/styles/page.css",
    "bfb7ac02948f10f99796": "reports/styles/page.typ",
    "d1cb729efd4963886cc0": "reports/styles/styles.lua",
}
"""The `_mark` of each released notebook, rules file and report source, with the file's place in the kit."""


def _mark(name: str, content: bytes) -> str:
    """It ignores line endings, and what JupyterLab changes when it merely runs and saves a notebook."""
    if name.endswith(".ipynb"):
        try:
            notebook = json.loads(content)
            cells = [(x["cell_type"], x["metadata"].get("tags", []), "".join(x["source"])) for x in notebook["cells"]]
            about = notebook["metadata"].get("safetybook")
            content = json.dumps([[cell for cell in cells if cell[2]], about], sort_keys=True).encode()
        except (ValueError, LookupError, TypeError, AttributeError):
            return ""
    return hashlib.sha256(name.encode() + content.replace(b"\r\n", b"\n")).hexdigest()[:20]


def present(path: Path) -> bytes:
    """A file's content, unless it is an unedited copy from a release: that yields to the kit's present one."""
    content = path.read_bytes()
    relative = _RELEASED.get(_mark(path.name, content))
    return (KIT / relative).read_bytes() if relative else content


def pandoc() -> str:
    """The wheel's own Pandoc, never another that happens to be on the PATH."""
    return str(files("pypandoc") / "files" / "pandoc")


def as_given(path: Path) -> Path:
    """Absolute, but through the same links, so that a file on a linked drive stays in its working folder."""
    for start in (os.environ.get("PWD", ""), ""):  # Only the shell knows by which links it came to this folder.
        with suppress(OSError):
            given = Path(os.path.normpath(Path(start, path).absolute()))
            if given.resolve() == path.resolve():
                return given
    return path.resolve()


def _above(path: Path) -> list[Path]:
    """The folders that it lies in: first by the path as given, and then by where it really is."""
    return [*(folder.resolve() for folder in as_given(path).parents), *path.resolve().parents]


@dataclass(frozen=True)
class Workspace:
    """A folder with `_quarto.yml`, `notebooks/` and `reports/`. The kit supplies what it lacks."""

    root: Path

    @classmethod
    def around(cls, path: Path) -> "Workspace":
        """The cycle file in a run folder has that run's own."""
        if (archived := cls(path.resolve().parent / "templates")).is_archived:
            return archived
        for folder in _above(path):
            if (folder / "_quarto.yml").is_file() and (folder / "notebooks").is_dir():
                return cls(folder)
        return cls(KIT)

    @property
    def is_archived(self) -> bool:
        root = self.root
        return root.name == "templates" and (root / "_quarto.yml").is_file() and (root / "../cycle.toml").is_file()

    def holds(self, path: Path) -> bool:
        return self.root in _above(path) and not self.root.is_relative_to(LIBRARY)

    def describe(self, cycle: Path) -> str:
        if self.is_archived:
            return t("Working folder: {root}, as the run archived it.", root=self.root)
        if self.holds(cycle):
            return t("Working folder: {root}", root=self.root)
        return t(
            "Working folder: none, so the kit's own notebooks and report sources are used. No folder above "
            "{cycle} has both _quarto.yml and notebooks/.",
            cycle=as_given(cycle),
        )

    def find(self, relative: str) -> Path:
        own = self.root / relative
        return own if own.exists() else KIT / relative

    def params(self, cycle: Path, kind: str) -> dict[str, Path]:
        """The rules or language files that a cycle can name. Those beside it win."""
        folders = (KIT / "params", self.root / "params", cycle.parent)
        return {path.stem: path for folder in folders for path in sorted((folder / kind).glob("*.toml"))}
