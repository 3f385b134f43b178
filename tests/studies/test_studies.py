import datetime
import math
from fractions import Fraction as F

import pandas as pd
import pytest

from safetybook import ercs
from safetybook.ercs.law.data import Aircraft, Occurrence, Settings
from safetybook.studies import aviation_risk, early_warning, false_alarms, trends
from support import ROOT, assessed, cli, entity, html_text, network, rows_of, small_cycle


def tipping(railway):
    (case,) = early_warning.next_cases(network(railway))
    return early_warning.tipping_point(case, "2")


def test_the_tipping_point_of_a_steady_railway():
    # With 1, 1, 1, 1 and x, the weights are 4 : 4 : 4 : 4 : 1, so the MWA is (16 + x) / 17. It passes up to x = 4.4.
    point = tipping(entity())
    assert (point.fwsi, point.passes_again, point.accidents) == (F(45, 10), None, 29)
    assert (point.verdict, point.verdict_with_accidents) == ("acceptable", "possible_deterioration")


@pytest.mark.slow
def test_the_search_finds_a_first_failure_that_is_followed_by_passes():
    past = [10] * 9 + [6, 6, 6, 13]  # Near 34 FWSI the mean is 13, and that one year takes nearly all the weight.

    def fails(injured):
        railway = entity(years=14, killed_employees=[*past, 0], injured_employees=[0] * 13 + [injured])
        return assessed(railway, year=2027).levels.failed

    point = tipping(entity(killed_employees=past))
    first, again = int(point.fwsi * 10), int(point.passes_again * 10)
    assert [fails(injured) for injured in range(again + 1)] == [False] * first + [True] * (again - first) + [False]


def test_the_simulation_is_seeded_and_a_large_railway_has_no_false_alarms_or_misses():
    rules, small = network().rules, false_alarms.Railway("6", 4, 2, 3)
    runs = [false_alarms.simulate(small, rules, 2026, 0, 60, seed) for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]
    # With 2,000 deaths a year the noise is about 2%, far inside the 20% tolerance and far below a doubling.
    steady, doubled = (false_alarms.simulate(small.times(1000), rules, 2026, years, 20, 1) for years in (0, 5))
    assert (set(steady), "acceptable" in doubled) == ({"acceptable"}, False)


def test_the_interval_is_wilsons_and_leaves_out_the_unassessed():
    share = false_alarms.deterioration_share(["possible_deterioration"] * 10 + ["acceptable"] * 90 + ["not_assessed"])
    assert (share.value, share.low, share.high) == pytest.approx((0.1, 0.0552, 0.1744), abs=1e-4)


def counts(values, train_km=1e6):
    return pd.DataFrame({"entity": "A", "year": range(2020, 2020 + len(values)), "count": values, "train_km": train_km})


@pytest.mark.filterwarnings("ignore:Perfect separation")
def test_a_trend_allows_for_exposure_and_for_overdispersion():
    assert trends.trend(counts([10, 20, 40, 80])).change == pytest.approx(1)
    assert trends.trend(counts([10, 20, 40, 80], [1, 2, 4, 8])).change == pytest.approx(0, abs=1e-9)
    # A flat fit of 100: χ² = 4 × 25 on 2 degrees of freedom. The slope's variance is 50 / (100 × 5), and t = 4.3027.
    rough = trends.trend(counts([50, 150, 150, 50]))
    assert (rough.dispersion, math.log1p(rough.high)) == pytest.approx((50, 4.3027 * 0.1**0.5), rel=1e-4)
    assert trends.trend(counts([0, 0, 0, 1])) is None


def test_the_funnel_widens_with_the_spread_between_entities():
    alike = trends.funnel(counts([100, 100, 100]))
    assert (alike.spread, alike.limits(1e6, 0.95)[1]) == pytest.approx((0, 1e-4 * math.exp(0.196)), rel=1e-4)
    # Log rates of -1, 0 and 1, each with variance 1/100: Q = 200, so τ² = (200 - 2) / (300 - 100).
    assert trends.funnel(counts([100] * 3, [math.e, 1, 1 / math.e])).spread ** 2 == pytest.approx(0.99)


def test_a_ranking_shows_when_it_rests_on_one_occurrence():
    def occurrence(area, score):
        given = Occurrence(
            score, datetime.date(2025, 1, 1), "A", (Aircraft(),), key_risk_area=area, reported_score=score
        )
        return ercs.score(given, Settings())

    scored = [occurrence("security", "X2"), occurrence("security", "X9"), *[occurrence("excursion", "M2")] * 3]
    ranked = aviation_risk.ranking(scored, aviation_risk.area_of)
    found = [(each.group, each.rank, each.risk, each.rank_without_largest) for each in ranked]
    assert found == [("security", 1, F("10000.001"), 2), ("excursion", 2, 3000, 2)]


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("early-warning", [], "can tip them into deterioration: 1."),
        ("false_alarms", ["--param", "indicator=2", "--param", "runs=30"], "like A, in Employees (indicator 2)"),
        ("trends", [], "too few entities for a funnel plot"),
    ],
)
@pytest.mark.slow
def test_a_study_of_one_small_railway_renders_with_its_conclusion(tmp_path, name, options, said):
    out = tmp_path / "out"
    done = cli("study", name, small_cycle(tmp_path), "--out", out, "--renderer", "builtin", *options)
    assert done.status == 0, done.err
    assert said in html_text(out / "report.html")
    assert "<img" in (out / "report.html").read_text(encoding="utf-8")
    assert all(rows_of(path) for path in (out / "results").iterdir())
    assert [cli("verify", out).status, cli("run", tmp_path / "cycle.toml", "--out", out).status] == [2, 2]


@pytest.mark.slow
def test_the_aviation_study_names_the_occurrence_that_the_ranking_rests_on(tmp_path):
    done = cli(
        "study",
        "aviation_risk",
        ROOT / "params/fictional-aviation.toml",
        "--out",
        tmp_path / "out",
        "--param",
        "year=2023",
    )
    assert done.status == 0, done.err
    assert "That rests on one occurrence: without 23-018, “Terrain collision” falls" in html_text(
        tmp_path / "out/report.html"
    )


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["trend"], "Did you mean 'trends'"),
        (["aviation_risk"], "Add an [aviation] section"),
        (["false_alarms", "--param", "run=5"], "Did you mean 'runs'"),
        (["false_alarms", "--param", "runs=many"], "Write one like 1000"),
        (["false_alarms", "--param", "entity=B"], "choose an entity"),
        (["early_warning", "--param", "entity=B"], "use one of A"),
    ],
)
@pytest.mark.slow
def test_a_study_that_cannot_be_run_is_refused(tmp_path, arguments, said):
    done = cli("study", arguments[0], small_cycle(tmp_path), "--out", tmp_path / "out", *arguments[1:])
    assert (done.status, said in done.err) == (2, True), done.err
