"""An entity's OBS and MWA over the years, against each reference and its tolerance."""

import math
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ...language import compared, exact, figure, percent, t
from ...message import span
from ...rail.law.averages import observations_of, series
from ...rail.law.data import Case
from ...rail.law.indicators import INDICATORS
from ...rail.law.verdicts import EntityResult, IndicatorResult
from ..charts import AMBER, BLUE, GREY, INK, POINTS_ACROSS, Chart, drawing, finished, panel, text_width
from . import terms
from .terms import SCALE

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PLOT_HEIGHT, LINE, FOOT, GAP = 66, 10.5, 18, 12
"""In points: the plot, a line of text, the room for the years, and that between panels."""
OFF_SCALE = 6
UNIT_COLOUR = "#59626e"
SAMPLE = 38
"""What a legend's entry takes beside its label, in points."""
_TIGHT: dict[str, Any] = {"borderpad": 0, "borderaxespad": 0.3, "labelspacing": 0.2, "columnspacing": 0.8}


@dataclass(frozen=True)
class _Plotted:
    """One indicator's values, in the unit shown."""

    result: IndicatorResult
    years: range
    observed: Mapping[int, Fraction]
    moving: Mapping[int, Fraction]
    """Each MWA, under its last year."""


def _plotted(case: Case, result: IndicatorResult) -> _Plotted:
    code, figures, window = result.indicator, case.entity.figures, result.levels.mwa.years
    years = range(min(result.levels.nrv.series.years[0], window[0]), window[-1] + 1)
    observed = observations_of(figures, code, years, case.rules)[0]
    ends = years[len(window) - 1 :]
    windows = (series(figures, code, range(end - len(window) + 1, end + 1), case.rules, "") for end in ends)
    moving = {each.years[-1]: each.value * SCALE for each in windows if each.average}
    return _Plotted(result, years, {each.year: each.obs * SCALE for each in observed}, moving)


def _top(plotted: _Plotted) -> float:
    """Where the scale ends. One disaster would flatten all else, so a point far above the rest is left off it."""
    reference = plotted.result.levels.reference
    highest = max([*plotted.moving.values(), *([reference.limit * SCALE] if reference else [])])
    on_scale = (obs for obs in plotted.observed.values() if obs <= OFF_SCALE * highest or not highest)
    return 1.12 * float(max([highest, *on_scale])) or 1


def _axes(canvas: "Figure", plotted: _Plotted, left: float, above: float, width: float) -> "Axes":
    from matplotlib.ticker import MaxNLocator

    years, top = plotted.years, _top(plotted)
    ticks = [float(f"{x:.10g}") for x in MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]).tick_values(0, top) if x <= top]
    margin = max(20, *(text_width(exact(tick)) for tick in ticks)) + 4
    axes = panel(canvas, left + margin, above, width - margin, PLOT_HEIGHT)
    named = years[:: -(1 + len(years) // 5)]
    axes.set_xticks(named, list(map(str, named)))
    axes.set_yticks(ticks, list(map(exact, ticks)))
    axes.set(xlim=(years[0] - 0.5, years[-1] + 0.5), ylim=(0, top))
    axes.grid(visible=False, axis="x")
    return axes


def _plot(axes: "Axes", plotted: _Plotted, tolerance: Fraction) -> None:
    import seaborn as sns

    levels, years, top = plotted.result.levels, plotted.years, _top(plotted)
    observed = {year: float(obs) for year, obs in plotted.observed.items() if obs <= top}
    dots = {"s": 13, "color": GREY, "linewidth": 0, "clip_on": False, "zorder": 3}
    sns.scatterplot(x=list(observed), y=list(observed.values()), ax=axes, label="OBS", legend=False, **dots)
    moving = [float(plotted.moving.get(year, math.nan)) for year in years]  # A gap in the data is a gap in the line.
    axes.plot(years, moving, "s-", color=BLUE, lw=1.4, ms=3.6, mew=0, clip_on=False, zorder=4, label="MWA")
    if reference := levels.reference:
        low, high = float(reference.value * SCALE), float(reference.limit * SCALE)
        axes.axhline(low, color=INK, lw=0.9, ls="--", clip_on=False, zorder=2.8, label=t("Reference"))
        axes.axhspan(low, high, color=AMBER, alpha=0.25, lw=0, label=t("{share} tolerance", share=percent(tolerance)))
    for number, year in enumerate(year for year in plotted.observed if year not in observed):
        axes.plot(year, 0.96 * top, "^", color=GREY, ms=5.4, mew=0, label=t("OBS off the scale"))
        side, shift = ("right", -4) if year > years[len(years) // 3] else ("left", 4)
        offset = (shift, -5.5 - 8.5 * (number % 3))
        axes.annotate(figure(plotted.observed[year], 3), (year, top), offset, textcoords="offset points", ha=side)
    if levels.step2 and (after := levels.step2.after_exclusion):
        value, label = float(after.value * SCALE), t("MWA after exclusion")
        axes.plot(years[-1], value, "D", color=BLUE, mfc="white", ms=4.5, clip_on=False, zorder=5, label=label)


def _legend(canvas: "Figure") -> None:
    """One for all the panels, on two lines if it needs them."""
    entries: dict[str, Artist] = {}
    for axes in canvas.axes:
        samples, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, samples, strict=True))
    lines = math.ceil((SAMPLE * len(entries) + text_width("".join(entries))) / POINTS_ACROSS)
    canvas.legend(entries.values(), entries, loc="lower center", ncols=math.ceil(len(entries) / lines), **_TIGHT)


def _described(plotted: _Plotted) -> str:
    levels, observed = plotted.result.levels, plotted.observed
    text = t(
        "{indicator}, data years {years}: OBS ranges from {low} to {high}, and the latest is {latest}.",
        indicator=terms.indicator_name(plotted.result.indicator),
        years=span(observed),
        low=figure(min(observed.values()), 3),
        high=figure(max(observed.values()), 3),
        latest=figure(observed[max(observed)], 3),
    )
    if reference := levels.reference:
        mwa, value, limit = (each * SCALE for each in (levels.mwa.value, reference.value, reference.limit))
        if mwa <= value:
            where = t("The MWA does not exceed the reference ({figures}).", figures=compared(mwa, value))
        elif mwa <= limit:
            where = t("The MWA is above the reference, within its tolerance ({figures}).", figures=compared(mwa, limit))
        else:
            where = t("The MWA is above the reference and its tolerance ({figures}).", figures=compared(mwa, limit))
        text += f" {where}"
    if levels.step2 and (after := levels.step2.after_exclusion):
        text += f" {t('MWA after exclusion')}: {figure(after.value * SCALE)}."
    return text


def _captions(code: str, width: float) -> tuple[list[str], list[str]]:
    """The lines of a panel's title, and of its unit."""
    unit = terms.unit(code) if len(INDICATORS[code].base) == 1 else t("10⁻⁹ FWSI per unit of base")
    return textwrap.wrap(terms.indicator_name(code), int(width / 4.6)), textwrap.wrap(unit, int(width / 4.1))


def entity_chart(result: EntityResult) -> Chart | None:
    """A panel for each indicator that was assessed, or None if there is none."""
    shown = [_plotted(result.case, each) for each in result.indicators.values() if each.levels.step1]
    if not shown:
        return None
    columns = 2 if len(shown) in (2, 4) else min(len(shown), 3)
    pitch = (POINTS_ACROSS + GAP - 6) / columns
    rows = [shown[first : first + columns] for first in range(0, len(shown), columns)]
    captions = {each.result.indicator: _captions(each.result.indicator, pitch - GAP) for each in shown}
    heads = [5 + LINE * max(sum(map(len, captions[each.result.indicator])) for each in row) for row in rows]
    height = sum(heads) + len(rows) * (PLOT_HEIGHT + FOOT) + 3 * LINE
    opening = t("OBS and MWA by data year, against the reference and its tolerance")
    description = f"{opening} ({t('10⁻⁹ FWSI per unit of base')}). " + " ".join(map(_described, shown))
    with drawing(height / 72) as canvas:
        for number, row in enumerate(rows):
            top = sum(heads[: number + 1]) + number * (PLOT_HEIGHT + FOOT)
            for column, each in enumerate(row):
                title, unit = captions[each.result.indicator]
                for above, line in enumerate(reversed([*title, *unit])):
                    look = {"color": UNIT_COLOUR} if above < len(unit) else {"weight": "bold", "size": 8.5}
                    canvas.text(column * pitch / POINTS_ACROSS, 1 - (top - 6 - above * LINE) / height, line, **look)
                _plot(_axes(canvas, each, column * pitch, top, pitch - GAP), each, result.case.rules.tolerance)
        years = {"year": result.case.year, "latest": shown[0].years[-1]}
        across = t("Data years. The assessment of {year} rests on those up to {latest}.", **years)
        canvas.text(0.5, 2.3 * LINE / height, across, ha="center", color=UNIT_COLOUR)
        _legend(canvas)
        return finished(canvas, description)
