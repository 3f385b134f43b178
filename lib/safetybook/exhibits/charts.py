"""The look that all charts share, and their way into a notebook as reproducible SVG."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..language import exact

if TYPE_CHECKING:  # matplotlib is slow to import, and most notebooks do without it.
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter

INK, BLUE, GREY, RED, AMBER, GREEN = "#1d2733", "#1f4e79", "#77808c", "#b3261e", "#d99a00", "#2e7d4f"
WIDTH = 7.1
"""Inches: the text width of the A4 page, so that charts are printed at their own size."""
FRAME, GRID = "#cccccc", "#e6e9ed"
FONTS = ["Source Sans Pro", "Segoe UI", "Arial", "DejaVu Sans"]
"""The first is the PDF's font. A browser takes the first that it has."""

_STYLE = {
    "font.family": "sans-serif",
    "font.sans-serif": FONTS,
    "font.size": 8,
    "axes.axisbelow": True,
    "axes.edgecolor": FRAME,
    "axes.grid": True,
    "axes.labelcolor": INK,
    "lines.solid_capstyle": "round",
    "patch.edgecolor": "white",
    "patch.force_edgecolor": True,
    "xtick.bottom": False,
    "xtick.color": INK,
    "ytick.left": False,
    "ytick.color": INK,
    "text.color": INK,
    "text.parse_math": False,
    "axes.titlesize": 8.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.titlepad": 4,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": GRID,
    "grid.linewidth": 0.5,
    "xtick.major.pad": 0,
    "ytick.major.pad": 0,
    "hatch.linewidth": 0.4,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "safetybook",
}


@dataclass(frozen=True)
class Chart:
    description: str
    svg: str = field(repr=False)

    def _repr_svg_(self) -> tuple[str, dict[str, str]]:
        return self.svg, {"alt": self.description}


@contextmanager
def drawing(height: float) -> Iterator["Figure"]:
    """A figure in the house style, whatever style the notebook has set."""
    import matplotlib as mpl
    from matplotlib.figure import Figure

    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if not key.startswith("backend")}
    with mpl.rc_context(defaults | _STYLE):  # type: ignore[arg-type,operator,unused-ignore]
        yield Figure(figsize=(WIDTH, height))


def finished(figure: "Figure", description: str) -> Chart:
    """Call this inside `drawing`."""
    svg = io.StringIO()
    figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})
    return Chart(description, svg.getvalue())


def number_format() -> "FuncFormatter":
    from matplotlib.ticker import FuncFormatter

    return FuncFormatter(lambda value, _: exact(float(f"{value:.10g}")))
