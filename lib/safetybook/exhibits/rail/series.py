"""A weighted average with its working: the table behind every NRV, pooled average and MWA."""

from collections.abc import Mapping

from ...language import exact, figure, t
from ...message import span
from ...rail.averages import Series
from ...rail.data import Figures
from ...rail.indicators import INDICATORS
from ..blocks import Block, Inline, Paragraph, Table, strong, together
from ..citing import cited
from .terms import SCALE, capital, name, rate


def series_table(series: Series, indicator: str, figures: Mapping[int, Figures] | None = None) -> Table:
    """With `figures`, the inputs of step 4 are shown too."""
    spec, average = INDICATORS[indicator], series.average
    compound = len(spec.base) > 1
    extra = [] if figures is None else [c for c in ("train_km", spec.accidents) if c not in spec.base]
    header = [t("Year"), t("Killed"), t("Seriously injured"), "FWSI", *(capital(name(c)) for c in spec.base)]
    header += [t("Base")] * compound + ["OBSᵢ", "ABSDIFFᵢ", "Wᵢ"]
    header += [capital(name(c)) if c == "train_km" else t("Accidents") for c in extra]
    rows = []
    for index, each in enumerate(series.observations):
        row = [str(each.year), exact(each.killed), exact(each.injured), exact(each.fwsi)]
        row += [*map(exact, each.factors), *[figure(each.base)] * compound, rate(each.obs)]
        if average and average.weights:
            row += [rate(average.absdiffs[index]), figure(average.weights[index] / SCALE)]
        else:
            row += ["–", "–"]
        reported = figures[each.year] if figures else {}
        rows.append(row + [exact(reported[column]) if column in reported else "–" for column in extra])
    return Table(header, rows, "l" + "r" * (len(header) - 1))


def average_sentence(symbol: str, series: Series) -> Inline:
    average = series.average
    if average is None:
        return t("No average: figures are missing.")
    if not average.weights:
        return t("Every OBSᵢ is zero, so (reading R4)"), " ", strong(f"{symbol} = 0"), "."
    sums = f"{figure(average.sum_of_products)} ÷ {figure(average.sum_of_weights / SCALE)}"
    return (
        f"AV = {rate(average.av)}; Σ Wᵢ·OBSᵢ ÷ Σ Wᵢ = {sums}; ",
        strong(f"{symbol} = {rate(average.value)}"),
        ".",
    )


def series_block(
    title: str,
    sentence: Inline,
    series: Series,
    indicator: str,
    figures: Mapping[int, Figures] | None = None,
    points: tuple[str, ...] = (),
) -> Block:
    line = Paragraph((strong(f"{title}, {span(series.years)}"), cited(*points, series.point), " ", sentence))
    return together(line, series_table(series, indicator, figures)) if series.observations else line
