"""Where notebooks, rules and report sources are found."""

from dataclasses import dataclass
from pathlib import Path

LIBRARY = Path(__file__).resolve().parent
KIT = LIBRARY / "bundled" if (LIBRARY / "bundled").is_dir() else LIBRARY.parents[1]
"""The kit's own copies: inside an installed wheel, or else the checkout."""


@dataclass(frozen=True)
class Workspace:
    """A folder with `_quarto.yml`, `notebooks/` and `reports/`. The kit supplies what it lacks."""

    root: Path

    @classmethod
    def around(cls, path: Path) -> "Workspace":
        for folder in path.resolve().parents:
            if (folder / "_quarto.yml").is_file() and (folder / "notebooks").is_dir():
                return cls(folder)
        return cls(KIT)

    def find(self, relative: str) -> Path:
        own = self.root / relative
        return own if own.exists() else KIT / relative

    def params(self, cycle: Path, kind: str) -> dict[str, Path]:
        """The rules or language files that a cycle can name. Those beside it win."""
        folders = (KIT / "params", self.root / "params", cycle.parent)
        return {path.stem: path for folder in folders for path in sorted((folder / kind).glob("*.toml"))}
