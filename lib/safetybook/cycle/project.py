"""A private copy of the report's sources, filled with one document's sections and ready to render."""

import shutil
from collections.abc import Iterable, Mapping
from importlib.util import find_spec
from pathlib import Path

from ..kit import KIT, Workspace

RUNS = "runs"
"""The folder in `reports/` where runs land."""
FONTS = {
    "font_source_sans_pro": [f"files/SourceSansPro-{face}.ttf" for face in ("Regular", "It", "Bold", "BoldIt")],
    "matplotlib": [f"mpl-data/fonts/ttf/DejaVuSans{face}.ttf" for face in ("", "-Bold")],
}
_SOURCE_SUFFIXES = (
    ".qmd",
    ".md",
    ".css",
    ".html",
    ".typ",
    ".lua",
    ".svg",
    ".png",
    ".jpg",
    ".jpeg",
    ".ttf",
    ".otf",
)


def font_files() -> list[Path]:
    """From wheels, so that a PDF is the same on every machine."""
    specs = {package: find_spec(package) for package in FONTS}
    return [Path(s.origin).parent / name for p, s in specs.items() if s and s.origin for name in FONTS[p]]


def report_sources(workspace: Workspace) -> dict[str, bytes]:
    """`_quarto.yml`, the files in `reports/` and all below its `styles/`. A working folder's own win."""
    sources = {"_quarto.yml": workspace.find("_quarto.yml").read_bytes()}
    for root in (KIT, workspace.root):
        folder = root / "reports"
        for path in sorted([*folder.glob("*"), *folder.glob("styles/**/*")]):
            if path.is_file() and path.suffix.lower() in _SOURCE_SUFFIXES:
                sources[path.relative_to(root).as_posix()] = path.read_bytes()
    return sources


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def includes(names: Iterable[str]) -> str:
    return "".join(f"{{{{< include sections/{name}.md >}}}}\n\n" for name in names)


def lay_out(
    folder: Path, sources: Mapping[str, bytes], sections: Mapping[str, str], figures: Mapping[str, bytes]
) -> None:
    write_files(folder, sources)
    write_files(folder / "reports", {f"sections/{name}.md": f"{text}\n".encode() for name, text in sections.items()})
    write_files(folder / "reports", figures)
    (folder / "reports/fonts").mkdir()
    for font in font_files():
        shutil.copyfile(font, folder / "reports/fonts" / font.name)
