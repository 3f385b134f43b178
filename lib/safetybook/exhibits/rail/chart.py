"""An entity's OBS and MWA over the years, against each reference and its tolerance."""

from typing import TYPE_CHECKING

from ...language import figure, percent, t
from ...rail.averages import observations_of, series
from ...rail.data import Case
from ...rail.indicators import INDICATORS
from ...rail.verdicts import EntityResult, IndicatorResult
from . import terms
from .terms import SCALE

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

    from ..charts import Chart

PANEL_HEIGHT, LEGEND_HEIGHT = 1.45, 0.3
OFF_SCALE = 6


def _panel(axes: "Axes", case: Case, result: IndicatorResult) -> None:
    import seaborn as sns
    from matplotlib.ticker import MaxNLocator

    from ..charts import AMBER, BLUE, GREY, INK, number_format

    code, levels, figures = result.indicator, result.levels, case.entity.figures
    window = levels.mwa.years
    years = range(min(levels.nrv.series.years[0], window[0]), window[-1] + 1)
    observed = observations_of(figures, code, years, case.rules)[0]
    windows = (series(figures, code, range(end - len(window) + 1, end + 1), case.rules, "") for end in years)
    moving = [each for each in windows if each.average and each.years[0] >= years[0]]

    # One disaster would flatten all else, so a point far above the rest is labelled at the top edge instead.
    lines = [each.value for each in moving] + ([levels.reference.limit] if levels.reference else [])
    on_scale = [each for each in observed if each.obs <= OFF_SCALE * max(lines) or not max(lines)]
    top = 1.12 * float(max(*lines, *(each.obs for each in on_scale)) * SCALE) or 1
    # The axes are set first, or seaborn makes a default set of ticks that is then thrown away.
    axes.set(xlim=(years[0] - 0.5, years[-1] + 0.5), ylim=(0, top))
    axes.set_xticks(years[:: -(1 + len(years) // 5)])
    axes.yaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 2.5, 5, 10]))
    axes.yaxis.set_major_formatter(number_format())
    axes.grid(visible=False, axis="x")

    x, y = [each.year for each in on_scale], [float(each.obs * SCALE) for each in on_scale]
    sns.scatterplot(x=x, y=y, ax=axes, color=GREY, s=13, linewidth=0, clip_on=False, label="OBS", legend=False)
    for number, each in enumerate(each for each in observed if each not in on_scale):
        axes.plot(each.year, top * 0.96, "^", color=GREY, ms=4.5, label=t("OBS off the scale"))
        side, shift = ("right", -0.3) if each.year > years[len(years) // 3] else ("left", 0.3)
        height = top * (0.92 - 0.12 * (number % 3))
        axes.text(each.year + shift, height, figure(each.obs * SCALE, 3), ha=side, size=6.5)
    # A gap in the data is a gap in the line.
    mwa = dict.fromkeys(years, float("nan")) | {each.years[-1]: float(each.value * SCALE) for each in moving}
    axes.plot(years, list(mwa.values()), color=BLUE, lw=1.4, marker="s", ms=2.6, zorder=4, label="MWA")
    if levels.step2 and (after := levels.step2.after_exclusion):
        label = t("MWA after exclusion")
        axes.plot(years[-1], float(after.value * SCALE), "D", mfc="white", mec=BLUE, ms=4.5, zorder=5, label=label)
    if reference := levels.reference:
        low, high = float(reference.value * SCALE), float(reference.limit * SCALE)
        axes.axhline(low, color=INK, lw=0.9, ls="--", label=t("Reference"))
        label = t("{share} tolerance", share=percent(case.rules.tolerance))
        axes.axhspan(low, high, color=AMBER, alpha=0.25, lw=0, label=label)
    axes.set_title(terms.indicator_name(code), pad=12)
    unit = terms.unit(code) if len(INDICATORS[code].base) == 1 else t("10⁻⁹ FWSI per unit of base")
    axes.text(0, 1.03, unit, transform=axes.transAxes, size=6.5, color=GREY)


def entity_chart(result: EntityResult) -> "Chart | None":
    """A panel for each indicator that was assessed, or None if there is none."""
    from ..charts import drawing, finished  # seaborn is slow to import, and `explain` draws nothing.

    shown = [each for each in result.indicators.values() if each.levels.step1]
    if not shown:
        return None
    columns = 2 if len(shown) in (2, 4) else min(len(shown), 3)
    rows = -(-len(shown) // columns)
    height = rows * PANEL_HEIGHT + LEGEND_HEIGHT
    with drawing(height) as canvas:
        edges = {
            "top": 1 - 0.34 / height,
            "bottom": (LEGEND_HEIGHT + 0.2) / height,
            "left": 0.06,
            "right": 0.985,
        }
        grid = canvas.add_gridspec(rows, columns, hspace=0.66, wspace=0.22, **edges)
        legend: dict[str, Artist] = {}
        for index, each in enumerate(shown):
            axes = canvas.add_subplot(grid[index])
            _panel(axes, result.case, each)
            legend |= {label: handle for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)}
        compact = {"borderaxespad": 0.1, "columnspacing": 1.2, "handletextpad": 0.4, "handlelength": 1.6}
        canvas.legend(list(legend.values()), list(legend), loc="lower center", ncols=len(legend), fontsize=7, **compact)
        return finished(canvas, t("OBS and MWA by year, against the reference and its tolerance"))
