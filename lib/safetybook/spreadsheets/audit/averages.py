"""The columns and formulas of a weighted average, which four sheets share."""

from collections.abc import Sequence
from fractions import Fraction

from ...exhibits.rail.terms import SCALE
from ...language import t
from ...rail.law.averages import Series
from ..book import RATE
from ..sheet import Column, Line


def scaled(value: Fraction | None) -> Fraction | None:
    return None if value is None else value * SCALE


def average_columns(most_years: int, result: str) -> list[Column]:
    places = range(1, most_years + 1)
    return [
        *(Column(f"obs{n}", f"OBS {n}", shown=RATE) for n in places),
        Column("av", "AV", shown=RATE),
        *(Column(f"absdiff{n}", f"ABSDIFF {n}", shown=RATE) for n in places),
        *(Column(f"w{n}", f"W {n}", shown="0.0000000") for n in places),
        Column("average", result, 14, RATE, checked=True),
    ]


def write_average(line: Line, observations: Sequence[str], series: Series | None) -> None:
    """`observations` has the formula of each year's OBS, which gives "" where there is none."""
    count, average = len(observations), series.average if series else None
    values = {each.year: each.obs * SCALE for each in series.observations} if series else {}
    obs, weights = f"[obs1]:[obs{count}]", f"[w1]:[w{count}]"
    line.formula("av", f'IF(COUNT({obs})={count},AVERAGE({obs}),"")', scaled(average.av) if average else None)
    for index, formula in enumerate(observations):
        n = index + 1
        line.formula(f"obs{n}", formula, values.get(series.years[index]) if series else None)
        absdiff = average.absdiffs[index] * SCALE if average else None
        line.formula(f"absdiff{n}", f'IF([av]="","",MAX(ABS([obs{n}]-[av]),absdiff_floor*[av]))', absdiff)
        weight = average.weights[index] / SCALE if average and average.weights else None
        line.formula(f"w{n}", f'IF(N([av])=0,"",1/[absdiff{n}])', weight)
    result = f'IF([av]="","",IF([av]=0,0,SUMPRODUCT({weights},{obs})/SUM({weights})))'
    line.formula("average", result, scaled(average.value) if average else None)


def key_columns() -> list[Column]:
    return [Column("entity", t("Entity"), 22), Column("indicator", t("Indicator"), 10)]
