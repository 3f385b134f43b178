"""How many people were killed or seriously injured, and in how many accidents."""

import textwrap
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ...language import exact, say, t
from ...message import msg, span
from ...rail.assessment import Assessment
from ...rail.law.data import Entity
from ...rail.law.indicators import PERSONS
from ...rail.toll import TOTALS, Scope, Toll, count, known, known_sum, scope
from ..blocks import Box, Heading, Inline, Paragraph, Row, Table, muted, note, some, strong
from ..charts import BLUE, POINTS_ACROSS, Chart, drawing, finished, panel
from ..exhibit import Exhibit
from . import terms

SECTION = "railways-toll"
MOST_NAMES = 3
_HEIGHT, _TITLES, _PLOT, _TALLEST, _GAP, _EARLIER = 137, 39, 84, 63, 8, "#aab4c0"
"""The chart's layout in points, and the colour of the earlier years."""
_NAMES = {
    "killed_total": msg("Killed"),
    "injured_total": msg("Seriously injured"),
    "accidents_total": msg("Significant accidents"),
}


def _some(entities: Sequence[Entity]) -> str:
    return some([each.name for each in entities], MOST_NAMES)


def _amount(value: Fraction | None, partial: bool = False) -> str:
    if value is None:
        return t("unknown")
    return t("at least {n}", n=exact(value)) if partial else exact(value)


def _change(toll: Toll) -> str:
    if toll.change is None:
        return "–"
    return terms.DOUBTED * bool(toll.excess) + terms.signed(toll.change)


def toll_line(assessment: Assessment) -> Inline:
    """All that was reported for the latest year, whoever is left out of the comparison."""
    summed = scope(assessment)
    killed, injured, accidents = (
        _amount(each.latest, bool(each.silent or each.excess or summed.suspected_totals))
        for each in map(summed.toll, TOTALS)
    )
    text = t(
        "People killed in data year {year}: {killed}. Seriously injured: {injured}. "
        "Significant accidents: {accidents}.",
        year=summed.years[-1],
        killed=killed,
        injured=injured,
        accidents=accidents,
    )
    return strong(text)


def _omissions(summed: Scope, tolls: Sequence[Toll]) -> Iterator[str]:
    """What the sums leave out, or could overstate."""
    last = summed.years[-1]
    groups: dict[tuple[str, ...], list[Toll]] = {}
    for each in (each for each in tolls if each.left_out):
        groups.setdefault(tuple(entity.id for entity in each.left_out), []).append(each)
    for group in groups.values():
        theirs = (
            f"{say(_NAMES[x.column]).lower()} {_amount(known_sum(x.left_out, last, x.column), bool(x.silent))}"
            for x in group
        )
        yield t(
            "Left out of the comparison for a gap: {names} (in {year}: {figures}).",
            names=_some(group[0].left_out),
            year=last,
            figures="; ".join(theirs),
        )
    if excess := "; ".join(f"{say(_NAMES[x.column]).lower()} {exact(x.excess)}" for x in tolls if x.excess):
        yield t("⚑ In {year} the parts exceed the totals used here by: {figures}.", year=last, figures=excess)
    if suspected := summed.suspected_totals:
        yield t(
            "⚑ Not added, as it looks like a total of the others: {names} (killed in {year}: {n}).",
            names=_some(suspected),
            year=last,
            n=_amount(known_sum(suspected, last, "killed_total")),
        )
    if new := [each for each in summed.entities if summed.years[0] < each.began <= last]:
        yield t("Began in these years, and counted from then: {names}.", names=_some(new))
    if gone := [each for each in summed.entities if each.ended and summed.years[0] <= each.ended < last]:
        yield t("Ended in these years, and counted until then: {names}.", names=_some(gone))


def toll_table(assessment: Assessment) -> Exhibit:
    summed = scope(assessment)
    years, tolls = summed.years, list(map(summed.toll, TOTALS))
    rows: list[Row] = []
    for each in tolls:
        *earlier, latest = (exact(each.by_year[year]) if each.by_year else "–" for year in years)
        mean = "–" if each.earlier_mean is None else exact(round(each.earlier_mean, 2))
        entities = t("{n} of {total}", n=len(each.compared), total=len(each.compared) + len(each.left_out))
        rows.append([say(_NAMES[each.column]), entities, *earlier, strong(latest), mean, strong(_change(each))])
    header = [
        t("Data years, like with like"),
        t("Entities"),
        *map(str, years),
        t("Mean of {years}", years=span(years[:-1])),
    ]
    basis = t(
        "Each row sums the same entities in every year. The change is against the mean, and takes no account of "
        "traffic. An accident that two entities report, such as an infrastructure manager and an undertaking, counts "
        "twice."
    )
    if assessment.network.excluded:
        basis += " " + t("Railways out of scope are not counted.")
    omissions = " ".join(_omissions(summed, tolls))
    return Exhibit(
        Table([*header, t("Change")], rows, "l" + "r" * len(header)),
        Paragraph(omissions) if omissions else None,
        note(basis),
    )


def _by_category(summed: Scope) -> dict[str, Toll]:
    return {who: summed.toll(f"killed_{who}") for who in PERSONS}


def _coverage(toll: Toll) -> str:
    return t("Entities: {n} of {total}", n=len(toll.compared), total=len(toll.compared) + len(toll.left_out))


def toll_description(summed: Scope) -> str:
    """The chart in words."""
    parts = [t("Bar chart of the people killed in each data year of {years}, by category.", years=span(summed.years))]
    for who, each in _by_category(summed).items():
        figures = "; ".join(map(exact, each.by_year.values())) or t("unknown")
        parts.append(f"{terms.name(who)}: {figures}" + f" ({_coverage(each)})" * bool(each.left_out) + ".")
    return " ".join(parts)


def toll_chart(assessment: Assessment) -> Chart | Exhibit:
    """The deaths of each category, on one scale. Every bar bears its figure, so none depends on colour."""
    import seaborn as sns

    summed = scope(assessment)
    years, tolls = summed.years, _by_category(summed)
    if not any(each.by_year for each in tolls.values()):
        return Exhibit(Paragraph(t("No entity gives its deaths by category for all of {years}.", years=span(years))))

    top = max(value for each in tolls.values() for value in each.by_year.values()) or 1
    pitch = (POINTS_ACROSS + _GAP) / len(tolls)
    with drawing(_HEIGHT / 72) as canvas:
        canvas.text(
            0, 1 - 10 / _HEIGHT, t("People killed, by category and data year"), color=BLUE, size=10, weight="bold"
        )
        for column, (who, each) in enumerate(tolls.items()):
            axes = panel(canvas, column * pitch, _TITLES, pitch - _GAP, _PLOT)
            axes.set_title(textwrap.fill(terms.name(who), 19), size=8)
            if each.left_out:
                axes.text(0, 0.93, _coverage(each), transform=axes.transAxes)
            if each.by_year:
                killed = [each.by_year[year] for year in years]
                bars = {"width": 0.72, "saturation": 1, "linewidth": 0, "native_scale": True, "errorbar": None}
                sns.barplot(x=list(years), y=list(map(float, killed)), color=_EARLIER, ax=axes, **bars)
                axes.patches[-1].set_facecolor(BLUE)
                for year, value in zip(years, killed, strict=True):
                    axes.annotate(exact(value), (year, float(value)), (0, 2.5), textcoords="offset points", ha="center")
            else:
                axes.text(0.5, 0.3, t("unknown"), transform=axes.transAxes, ha="center")
            axes.set_xticks(years[::-2], list(map(str, years[::-2])))
            axes.set(xlim=(years[0] - 0.5, years[-1] + 0.5), ylim=(0, float(top) * _PLOT / _TALLEST), yticks=[])
            axes.grid(visible=False)
            sns.despine(ax=axes, left=True)
        return finished(canvas, toll_description(summed))


def _cell(entity: Entity, year: int, column: str) -> Inline:
    if not entity.existed(year):
        return muted("·")
    value = known(entity, year, column)
    return "?" if value is None else "≥\u00a0" * (count(entity, year, column) is None) + exact(value)


def _working(summed: Scope, toll: Toll) -> Exhibit:
    def rows(entities: Sequence[Entity], mark: str = "") -> list[Row]:
        return [[(x.name, mark), *(_cell(x, year, toll.column) for year in summed.years)] for x in entities]

    total: Row = [strong(t("Sum")), *(strong(exact(each)) for each in toll.by_year.values())]
    outside = rows((*toll.left_out, *summed.suspected_totals), "*")
    body = [*rows(toll.compared), *[total] * bool(toll.by_year), *outside]
    header = [t("Entity"), *map(str, summed.years)]
    return Exhibit(Heading(3, say(_NAMES[toll.column])), Table(header, body, "l" + "r" * len(summed.years)))


def toll_working(assessment: Assessment) -> Exhibit:
    """Every figure behind the summary's sums."""
    summed = scope(assessment)
    lead = t(
        "The columns are data years. These are the reported totals or, for casualties, "
        "else the sum of the five categories (reading R2). The "
        "change is the latest year ÷ the mean of the earlier years − 1. An entity marked * is not in the sum. "
        "A ? is a gap, ≥ is the sum of the parts that are given, and a dot is a year in which the entity did not exist."
    )
    rows: list[Row] = [
        [
            terms.name(who),
            *(exact(each.by_year[year]) if each.by_year else "?" for year in summed.years),
            ", ".join(entity.name for entity in each.left_out) or "–",
        ]
        for who, each in _by_category(summed).items()
    ]
    apart = t("Each category is summed on its own, from the observations, so the five may miss the total.")
    return Exhibit(
        Box("chapter", [Heading(2, t("The sums of casualties and accidents"), SECTION)]),
        Paragraph(lead),
        *(_working(summed, summed.toll(column)) for column in TOTALS),
        Heading(3, t("People killed, by category")),
        Box("lead", [Paragraph(apart)]),
        Table([t("Category"), *map(str, summed.years), t("Left out")], rows, "l" + "r" * len(summed.years) + "l"),
    )
