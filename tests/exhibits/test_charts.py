"""What the charts draw, and what they say to a reader who cannot see them."""

import re
from collections import Counter
from xml.etree import ElementTree

import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest
import seaborn as sns

from safetybook import rail
from safetybook.ercs.assessment import Tally
from safetybook.exhibits.aviation import area_chart, trend_chart
from safetybook.exhibits.charts import drawing, finished
from safetybook.exhibits.rail import entity_chart, toll_chart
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
    assert (
        f"Employees (indicator 2), data years 2012–2024: OBS ranges from 1,000 to {latest}, and the latest is {latest}."
        in said
    )
    assert f"The MWA {standing}." in said


def paths(chart, look):
    """The points of each line in this style."""
    found = [each.get("d") for each in drawn(chart, "path") if look in each.get("style", "")]
    return [[re.findall(r"(-?[\d.]+) (-?[\d.]+)", run) for run in each.split("M")[1:]] for each in found]


def test_points_lie_where_the_axis_says():
    chart = chart_of(killed_employees=[1] * 12 + [2])
    heights = [line[0][0][1] for line in paths(chart, "stroke-width: 0.5")]
    ticks = [text.text for text in drawn(chart, "text") if "text-anchor: end" in text.get("style")]
    at = dict(zip(ticks, heights, strict=True))
    assert [dot.get("y") for dot in drawn(chart, "use")[:13]] == [at["1,000"]] * 12 + [at["2,000"]]


def test_a_gap_in_the_data_breaks_the_line_and_a_disaster_is_labelled():
    chart = chart_of(killed_employees=[1] * 6 + [None] + [1] * 5 + [90])
    # 2016–2017 and 2023–2024: the five others take in 2018.
    assert list(map(len, paths(chart, "stroke-width: 1.4")[0])) == [2, 2]
    assert "2012–2017, 2019–2024" in chart.description
    assert {"90,000", "OBS off the scale"} <= {
        text.text for text in drawn(chart_of(killed_employees=[1] * 6 + [90] + [1] * 6), "text")
    }


def test_text_in_a_chart_stays_text():
    with drawing(1) as canvas:
        canvas.text(0, 0, "<b> & $x^2$")
        assert [text.text for text in drawn(finished(canvas, "A chart"), "text")] == ["<b> & $x^2$"]


@pytest.mark.filterwarnings("error")
def test_a_chart_neither_takes_a_notebooks_style_nor_leaves_its_own():
    def every_chart():
        railways, tallies = rail.assess(network(entity())), [tally("green", "I9", 30), tally("red", "X0", 2)]
        aviation = area_chart({"ground_damage": tallies[0]}), trend_chart(dict(enumerate(tallies, 2024)))
        return [entity_chart(railways.latest[0]), toll_chart(railways), *aviation]

    first = every_chart()
    with mpl.rc_context():
        sns.set_theme("poster", "dark", "bright", font="serif")
        before, figures = mpl.rcParams.copy(), plt.get_fignums()
        assert every_chart() == first
        assert (mpl.rcParams.copy(), plt.get_fignums()) == (before, figures)
    for chart in first:
        assert all("'Source Sans Pro', " in text.get("style") for text in drawn(chart, "text"))


def tally(band, score, number):
    return Tally(Counter({band: number}), Counter({score: number}), Counter({score[0]: number}), Counter())


def test_the_aviation_charts_give_their_figures_in_words():
    many, grave = tally("green", "I9", 30), tally("red", "X0", 2)  # X0 is 1,000,000 in the Annex.
    said = area_chart({"airborne_collision": grave, "ground_damage": many}).description
    assert "Most occurrences: Ground damage (30). Highest summed equivalent: Airborne collision (2,000,000)." in said
    assert (
        trend_chart({2024: many, 2025: grave}).description == "Occurrences by year: 2024: 30; 2025: 2. In 2025: Red 2."
    )
