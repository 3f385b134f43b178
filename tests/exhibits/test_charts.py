"""What the charts draw, and what they say to a reader who cannot see them."""

from collections import Counter
from xml.etree import ElementTree

import pytest

from safetybook import rail
from safetybook.ercs.assessment import Tally
from safetybook.exhibits.aviation import area_chart, trend_chart
from safetybook.exhibits.rail import entity_chart
from safetybook.exhibits.sketch import Sketch, round_ticks
from support import entity, network


def chart_of(**columns):
    """One death a year on a million train-km is an OBS of 1,000, and so is the reference."""
    return entity_chart(rail.assess(network(entity(**columns))).latest[0])


def drawn(chart, tag):
    return list(ElementTree.fromstring(chart.svg).iter(f"{{http://www.w3.org/2000/svg}}{tag}"))


@pytest.mark.parametrize(
    ("injured", "latest", "standing"),
    [
        (0, "1,000", "does not exceed the reference (1,000.00 ≤ 1,000.00)"),
        (2, "1,200", "is above the reference, within its tolerance (1,200.00 ≤ 1,200.00)"),
        (3, "1,300", "is above the reference and its tolerance (1,300.00 > 1,200.00)"),
    ],
)
def test_a_rail_chart_says_where_the_average_stands(injured, latest, standing):
    said = chart_of(injured_employees=[0] * 8 + [injured] * 5).description
    assert f"2 Employees, 2012–2024: OBS ranges from 1,000 to {latest}, and the latest is {latest}." in said
    assert f"The MWA {standing}." in said


def test_points_lie_where_the_axis_says():
    chart = chart_of(killed_employees=[1] * 12 + [2])
    grid = [line for line in drawn(chart, "polyline") if line.get("stroke-width") == "0.5"]
    heights = [line.get("points").rpartition(",")[2] for line in grid]
    ticks = [text.text for text in drawn(chart, "text") if text.get("text-anchor") == "end"]
    at = dict(zip(ticks, heights, strict=True))
    assert [dot.get("cy") for dot in drawn(chart, "circle")[:13]] == [at["1,000"]] * 12 + [at["2,000"]]


def test_a_gap_in_the_data_breaks_the_line_and_a_disaster_is_labelled():
    chart = chart_of(killed_employees=[1] * 6 + [None] + [1] * 5 + [90])
    lines = [line.get("points").split() for line in drawn(chart, "polyline") if line.get("stroke-width") == "1.4"]
    assert list(map(len, lines[:2])) == [2, 2]  # 2016–2017 and 2023–2024: the five others take in 2018.
    assert "2012–2017, 2019–2024" in chart.description
    assert {"90,000", "OBS off the scale"} <= {
        text.text for text in drawn(chart_of(killed_employees=[1] * 6 + [90] + [1] * 6), "text")
    }


@pytest.mark.parametrize(("top", "ticks"), [(1, [0, 0.5, 1]), (0.39, [0, 0.1, 0.2, 0.3]), (850, [0, 250, 500, 750])])
def test_ticks_are_round(top, ticks):
    assert round_ticks(top, 4) == ticks


def test_text_in_a_sketch_stays_text():
    sketch = Sketch()
    sketch.text((0, 0), "<b> & \x01")
    assert [text.text for text in drawn(sketch.finished(10, "A sketch"), "text")] == ["<b> &  "]


def tally(band, score, number):
    return Tally(Counter({band: number}), Counter({score: number}), Counter({score[0]: number}), Counter())


def test_the_aviation_charts_give_their_figures_in_words():
    many, grave = tally("green", "I9", 30), tally("red", "X0", 2)  # X0 is 1,000,000 in the Annex.
    said = area_chart({"airborne_collision": grave, "ground_damage": many}).description
    assert "Most occurrences: Ground damage (30). Highest summed equivalent: Airborne collision (2,000,000)." in said
    assert (
        trend_chart({2024: many, 2025: grave}).description == "Occurrences by year: 2024: 30; 2025: 2. In 2025: Red 2."
    )
