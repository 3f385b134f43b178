"""The theme that all charts share, and their way into a notebook as reproducible SVG.

seaborn and matplotlib are slow to import, and most commands do without them, so each function imports its own.
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any

from ..language import exact

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter

INK, BLUE, GREY, RED, AMBER, GREEN = "#1d2733", "#1f4e79", "#77808c", "#b3261e", "#d99a00", "#2e7d4f"
WIDTH = 7.1
"""Inches: the text width of the A4 page, so that charts are printed at their own size."""
POINTS_ACROSS, TEXT_SIZE = 72 * WIDTH, 8
FRAME, GRID = "#cccccc", "#e6e9ed"
FONTS = ["Source Sans Pro", "Segoe UI", "Arial", "DejaVu Sans"]
"""The first is the PDF's font. A browser takes the first that it has. The last comes with matplotlib, which lays the
text out in it, so that a chart does not depend on the fonts of the machine that draws it."""

_STYLE = {
    "font.family": FONTS[-1],
    "font.size": TEXT_SIZE,
    "axes.edgecolor": FRAME,
    "axes.labelcolor": INK,
    "xtick.color": INK,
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


@cache
def theme() -> dict[Any, Any]:
    """Every setting, so that none of a notebook's own shows through."""
    import matplotlib as mpl
    import seaborn as sns

    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if not key.startswith("backend")}
    return {**defaults, **sns.axes_style("whitegrid"), **_STYLE}


def set_theme() -> None:
    """Give all later charts of seaborn and matplotlib the report's style and colours, and the width of its page."""
    import matplotlib as mpl
    import seaborn as sns

    own: dict[Any, Any] = {"figure.figsize": (WIDTH, 3.4), "figure.dpi": 150, "interactive": mpl.is_interactive()}
    mpl.rcParams.update(theme() | own)
    sns.set_palette([BLUE, AMBER, GREEN, RED, GREY, INK])


@contextmanager
def drawing(height: float) -> Iterator["Figure"]:
    """A figure in the house style, of this height in inches. It leaves pyplot and the notebook's style as they were."""
    import matplotlib as mpl
    from matplotlib.figure import Figure

    with mpl.rc_context(theme()):
        yield Figure(figsize=(WIDTH, height))


def panel(figure: "Figure", left: float, top: float, width: float, height: float) -> "Axes":
    """Axes with no axis labels, placed in points from the top left. A layout engine would draw everything twice."""
    across, down = 72 * figure.get_size_inches()
    axes = figure.add_axes((left / across, 1 - (top + height) / down, width / across, height / down))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_label_coords(0, 0)  # Or matplotlib measures every tick label, to keep clear of them.
    return axes


def finished(figure: "Figure", description: str) -> Chart:
    """Call this inside `drawing`."""
    svg = io.StringIO()
    figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})
    fonts = ", ".join(f"'{name}'" for name in FONTS)
    return Chart(description, svg.getvalue().replace(f"'{FONTS[-1]}';", f"{fonts}, sans-serif;"))


def text_width(text: str) -> float:
    """In points. It is generous, since the reader's browser chooses the font."""
    return TEXT_SIZE * sum(0.75 if letter.isupper() or letter in "%mw" else 0.52 for letter in text)


def number_format() -> "FuncFormatter":
    from matplotlib.ticker import FuncFormatter

    return FuncFormatter(lambda value, _: exact(float(f"{value:.10g}")))
