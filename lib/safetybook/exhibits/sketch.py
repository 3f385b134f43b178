"""Lines, marks and text as SVG, in the house style.

This is for the railway report's charts: matplotlib takes a hundred times as long to lay one out, and half a second
to load. Any other chart should use `charts.drawing`. Lengths are in points, from the top left corner.
"""

import html
import math
from collections.abc import Sequence

from ..names import one_line
from .charts import FONTS, INK, WIDTH, Chart

POINTS_ACROSS = 72 * WIDTH
TEXT_SIZE = 8
Point = tuple[float, float]
_OUTLINES = {
    "square": ((-1, -1), (1, -1), (1, 1), (-1, 1)),
    "diamond": ((0, -1), (1, 0), (0, 1), (-1, 0)),
    "triangle": ((0, -1), (1, 1), (-1, 1)),
}


def text_width(text: str) -> float:
    """Generous, since the reader's browser chooses the font."""
    return TEXT_SIZE * sum(0.75 if letter.isupper() or letter in "%mw" else 0.52 for letter in text)


def round_ticks(top: float, most: int) -> list[float]:
    """From 0 up to `top` at the most, in fewer than `most` round steps."""
    unit = 10.0 ** math.floor(math.log10(top / most))
    step = next(unit * factor for factor in (1, 2, 2.5, 5, 10, 20) if unit * factor * most > top)
    return [float(f"{step * number:.10g}") for number in range(int(top / step) + 1)]


def _listed(points: Sequence[Point]) -> str:
    return " ".join(f"{x:.2f},{y:.2f}" for x, y in points)


class Sketch:
    """As wide as the page. What is drawn later lies on top."""

    def __init__(self) -> None:
        self._parts: list[str] = []

    def line(self, points: Sequence[Point], colour: str, width: float, dashed: bool = False) -> None:
        style = f'fill="none" stroke="{colour}" stroke-width="{width}"' + ' stroke-dasharray="3.3 1.5"' * dashed
        self._parts.append(f'<polyline points="{_listed(points)}" {style}/>')

    def band(self, corner: Point, opposite: Point, colour: str, opacity: float = 0.25) -> None:
        points = (corner, (opposite[0], corner[1]), opposite, (corner[0], opposite[1]))
        self._parts.append(f'<polygon points="{_listed(points)}" fill="{colour}" fill-opacity="{opacity}"/>')

    def mark(self, at: Point, shape: str, radius: float, colour: str, hollow: bool = False) -> None:
        x, y = at
        style = f'fill="white" stroke="{colour}"' if hollow else f'fill="{colour}"'
        if shape == "circle":
            self._parts.append(f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{radius}" {style}/>')
        else:
            points = [(x + radius * across, y + radius * down) for across, down in _OUTLINES[shape]]
            self._parts.append(f'<polygon points="{_listed(points)}" {style}/>')

    def text(self, at: Point, text: str, anchor: str = "start", colour: str = INK, title: float = 0) -> None:
        """`at` is on the baseline, at the text's start, middle or end. A title is bold, and of the size `title`."""
        style = f'text-anchor="{anchor}" fill="{colour}"' + f' font-size="{title}" font-weight="bold"' * bool(title)
        self._parts.append(f'<text x="{at[0]:.2f}" y="{at[1]:.2f}" {style}>{html.escape(one_line(text))}</text>')

    def finished(self, height: float, description: str) -> Chart:
        fonts = ", ".join(f"'{name}'" for name in FONTS)
        opening = (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{POINTS_ACROSS:g}pt" height="{height:g}pt" '
            f'viewBox="0 0 {POINTS_ACROSS:g} {height:g}" font-family="{fonts}, sans-serif" font-size="{TEXT_SIZE}" '
            'stroke-linejoin="round">'
        )
        paper = '<rect width="100%" height="100%" fill="white"/>'
        return Chart(description, "\n".join([opening, paper, *self._parts, "</svg>\n"]))
