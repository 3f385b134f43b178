"""A weighted average with its working: the table behind every NRV, pooled average and MWA."""

from ...language import exact, figure, t
from ...message import span
from ...rail.law.averages import Series
from ...rail.law.data import Entity, reported
from ...rail.law.indicators import INDICATORS
from ..blocks import Block, Inline, Paragraph, Row, Table, strong, together
from ..citing import cited
from .sources import traced
from .terms import SCALE, capital, name, rate


def series_table(series: Series, indicator: str, entity: Entity | None = None) -> Table:
    """With the `entity`, it has the inputs of step 4, each figure's source, and what is known of a year with a gap."""
    spec, average, seen = INDICATORS[indicator], series.average, {each.year: each for each in series.observations}
    compound, counts = len(spec.base) > 1, spec.casualties
    extra = [c for c in ("train_km", spec.accidents) if c not in spec.base] if entity else []
    header = [t("Data year"), t("Killed"), t("Seriously injured"), "FWSI", *(capital(name(c)) for c in spec.base)]
    header += [t("Base")] * compound + ["OBSᵢ", "ABSDIFFᵢ", "Wᵢ"]
    header += [capital(name(c)) if c == "train_km" else t("Accidents") for c in extra]
    rows: list[Row] = []
    for index, year in enumerate(x for x in series.years if x in seen or (entity and entity.existed(x))):
        each, given = seen.get(year), entity.figures.get(year, {}) if entity else {}
        values = {column: reported(given, column) for column in (*counts, *spec.base, *extra)}
        used = dict(zip((*counts, *spec.base), (each.killed, each.injured, *each.factors), strict=True)) if each else {}
        # A count without the excluded accident is no longer the one in the file.
        cells = {
            column: traced(entity, year, column, value)
            if entity and used.get(column, value) == value
            else exact(used[column])
            for column, value in values.items()
        }
        row: Row = [str(year), *map(cells.__getitem__, counts), exact(each.fwsi) if each else "–"]
        row += [*map(cells.__getitem__, spec.base), *[figure(each.base) if each else "–"] * compound]
        row.append(rate(each.obs) if each else "–")
        if average and average.weights:
            row += [rate(average.absdiffs[index]), figure(average.weights[index] / SCALE)]
        else:
            row += ["–", "–"]
        rows.append(row + [cells[column] for column in extra])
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
    entity: Entity | None = None,
    points: tuple[str, ...] = (),
) -> Block:
    line = Paragraph((strong(f"{title}, {span(series.years)}"), cited(*points, series.point), " ", sentence))
    known = series.observations or (entity and any(entity.figures.get(year) for year in series.years))
    return together(line, series_table(series, indicator, entity)) if known else line
