"""An entity's OBS and MWA over the years, against each reference and its tolerance."""

import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import groupby

from ...language import compared, exact, figure, percent, t
from ...message import span
from ...rail.averages import observations_of, series
from ...rail.data import Case
from ...rail.indicators import INDICATORS
from ...rail.verdicts import EntityResult, IndicatorResult
from ..charts import AMBER, BLUE, FRAME, GREY, GRID, INK, Chart
from ..sketch import POINTS_ACROSS, Point, Sketch, round_ticks, text_width
from . import terms
from .terms import SCALE

PLOT_HEIGHT, LINE, FOOT, GAP = 66, 10.5, 18, 12
"""In points: the plot, a line of text, the room for the years, and that between panels."""
OFF_SCALE = 6
UNIT_COLOUR = "#59626e"
Legend = dict[str, Callable[[Point], None]]
"""Each label, and what draws its sample around a point."""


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


def _panel(sketch: Sketch, plotted: _Plotted, tolerance: Fraction, corner: Point, width: float) -> Legend:
    levels, years, moving = plotted.result.levels, plotted.years, plotted.moving
    # One disaster would flatten all else, so a point far above the rest is labelled at the top edge instead.
    highest = max([*moving.values(), *([levels.reference.limit * SCALE] if levels.reference else [])])
    on_scale = {year: obs for year, obs in plotted.observed.items() if obs <= OFF_SCALE * highest or not highest}
    top = 1.12 * float(max([highest, *on_scale.values()])) or 1
    ticks = {tick: exact(tick) for tick in round_ticks(top, 4)}
    left = corner[0] + max(20, *map(text_width, ticks.values())) + 4
    right, bottom = corner[0] + width, corner[1] + PLOT_HEIGHT

    def x(year: float) -> float:
        return left + (right - left) * (year - years[0] + 0.5) / len(years)

    def y(value: Fraction | float) -> float:
        return bottom - PLOT_HEIGHT * float(value) / top

    def stroke(at: Point, colour: str, thickness: float, dashed: bool = False) -> None:
        sketch.line([(at[0] - 7, at[1]), (at[0] + 7, at[1])], colour, thickness, dashed)

    def mwa_sample(at: Point) -> None:
        stroke(at, BLUE, 1.4)
        square(at)

    for tick, label in ticks.items():
        sketch.line([(left, y(tick)), (right, y(tick))], GRID, 0.5)
        sketch.text((left - 3.5, y(tick) + 2.7), label, "end")
    sketch.line([(left, corner[1]), (left, bottom), (right, bottom)], FRAME, 0.6)
    for year in years[:: -(1 + len(years) // 5)]:
        sketch.text((x(year), bottom + LINE), str(year), "middle")

    dot = partial(sketch.mark, shape="circle", radius=1.8, colour=GREY)
    square = partial(sketch.mark, shape="square", radius=1.8, colour=BLUE)
    legend: Legend = {"OBS": dot, "MWA": mwa_sample}
    if reference := levels.reference:
        low, high = y(reference.value * SCALE), y(reference.limit * SCALE)
        sketch.band((left, low), (right, high), AMBER)
        sketch.line([(left, low), (right, low)], INK, 0.9, dashed=True)
        legend[t("Reference")] = lambda at: stroke(at, INK, 0.9, dashed=True)
        label = t("{share} tolerance", share=percent(tolerance))
        legend[label] = lambda at: sketch.band((at[0] - 7, at[1] - 3), (at[0] + 7, at[1] + 3), AMBER)
    for year, obs in on_scale.items():
        dot((x(year), y(obs)))
    for number, year in enumerate(year for year in plotted.observed if year not in on_scale):
        legend[t("OBS off the scale")] = arrow = partial(sketch.mark, shape="triangle", radius=2.7, colour=GREY)
        arrow((x(year), y(top * 0.96)))
        anchor, shift = ("end", -4) if year > years[len(years) // 3] else ("start", 4)
        sketch.text((x(year) + shift, corner[1] + 5.5 + 8.5 * (number % 3)), figure(plotted.observed[year], 3), anchor)
    for known, run in groupby(years, moving.__contains__):  # A gap in the data is a gap in the line.
        if known:
            sketch.line(points := [(x(year), y(moving[year])) for year in run], BLUE, 1.4)
            for point in points:
                square(point)
    if levels.step2 and (after := levels.step2.after_exclusion):
        diamond = partial(sketch.mark, shape="diamond", radius=3.2, colour=BLUE, hollow=True)
        legend[t("MWA after exclusion")] = diamond
        diamond((x(years[-1]), y(after.value * SCALE)))
    return legend


def _draw_legend(sketch: Sketch, legend: Legend, top: float) -> float:
    """Centred, on as many lines as it needs. Returns where it ends."""
    widths = {label: 18 + text_width(label) + GAP for label in legend}
    lines: list[list[str]] = [[]]
    for label, width in widths.items():
        if lines[-1] and sum(map(widths.__getitem__, lines[-1])) + width > POINTS_ACROSS:
            lines.append([])
        lines[-1].append(label)
    for number, labels in enumerate(lines, 1):
        x, y = (POINTS_ACROSS + GAP - sum(map(widths.__getitem__, labels))) / 2, top + number * LINE
        for label in labels:
            legend[label]((x + 7, y - 2.7))
            sketch.text((x + 18, y), label)
            x += widths[label]
    return top + len(lines) * LINE + 4


def _described(plotted: _Plotted) -> str:
    levels, observed = plotted.result.levels, plotted.observed
    text = t(
        "{indicator}, {years}: OBS ranges from {low} to {high}, and the latest is {latest}.",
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
    sketch, top = Sketch(), 0.0
    legend: Legend = {}
    for first in range(0, len(shown), columns):
        row = shown[first : first + columns]
        captions = [_captions(each.result.indicator, pitch - GAP) for each in row]
        top += LINE * max(len(title) + len(unit) for title, unit in captions) + 5
        for column, (each, (title, unit)) in enumerate(zip(row, captions, strict=True)):
            for number, line in enumerate(reversed([*title, *unit])):
                at, is_title = (column * pitch, top - 6 - number * LINE), number >= len(unit)
                sketch.text(at, line, colour=INK if is_title else UNIT_COLOUR, title=8.5 * is_title)
            legend |= _panel(sketch, each, result.case.rules.tolerance, (column * pitch, top), pitch - GAP)
        top += PLOT_HEIGHT + FOOT
    opening = t("OBS and MWA by year, against the reference and its tolerance")
    description = f"{opening} ({t('10⁻⁹ FWSI per unit of base')}). " + " ".join(map(_described, shown))
    return sketch.finished(_draw_legend(sketch, legend, top - 3), description)
