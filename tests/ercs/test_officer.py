"""Approval, the occurrence class, rates against traffic, and the pages that show them."""

import pytest

import safetybook as sb
from safetybook import ercs, superseded
from safetybook.ercs.rates import chance_of_rise, interval, rates
from safetybook.exhibits import aviation as show
from safetybook.exhibits.aviation.records import aviation_records
from safetybook.exhibits.blocks import Box, plain
from safetybook.inputs.loading import load_cycle
from support import ROOT, cli

SIGNED = {"approved_by": "AB", "approved_on": "2025-06-01"}
AIRLINER = {"occurrence_category": "MAC", "passenger_capacity": 180}
STATES = ["failed_known"] * 4 + ["stopped", "remaining_known", "remaining_assumed", "not_applicable"]
X3 = AIRLINER | {f"barrier_{number}": state for number, state in enumerate(STATES, 1)}


def cycle(folder, *rows, traffic=None, years=(2025,)):
    rows = [{"id": f"id-{n}", "date": "2025-03-20", "entity": "Secret Air"} | row for n, row in enumerate(rows)]
    columns = list(dict.fromkeys(name for row in rows for name in row))
    lines = [columns, *([str(row.get(name, "")) for name in columns] for row in rows)]
    (folder / "o.csv").write_text("\n".join(map(";".join, lines)), encoding="utf-8")
    text = f'title = "T"\n[aviation]\nyears = {list(years)}\noccurrences = "o.csv"\n'
    if traffic:
        (folder / "t.csv").write_text(traffic, encoding="utf-8")
        text += 'traffic = "t.csv"\n'
    (folder / "c.toml").write_text(text, encoding="utf-8")
    return folder / "c.toml"


def assessed(*args, **keys):
    return sb.assess(cycle(*args, **keys)).aviation


def results(assessment, name="ercs_occurrences"):
    records = aviation_records(assessment)[name]
    return [dict(zip(records.columns, row, strict=True)) for row in records.rows]


@pytest.mark.parametrize(
    ("row", "score", "approved"),
    [
        (X3, "X3", False),
        (X3 | SIGNED, "X3", True),
        (X3 | {"aprobat de": "AB", "aprobat la": "01.06.2025", "date": "20.03.2025"}, "X3", True),
        (X3 | {"approved_by": "AB"}, "X3", False),
        (X3 | {"approved_on": "2025-06-01"}, "X3", False),
        (X3 | SIGNED | {"approved_on": "2025-03-19"}, "X3", False),
        (X3 | SIGNED | {"approved_on": "04/05/2025"}, "X3", False),
        (X3 | SIGNED | {"approved_on": "02/05/2025", "date": "20/03/2025"}, "X3", True),
        (X3 | SIGNED | {"approved_on": "02/05/2025", "date": "03/20/2025"}, "X3", False),
        ({"reported_score": "E9", "approved_by": "AB", "approved_on": "soon", "occurrence_class": "?"}, "E9", False),
        (X3 | {"reviewed_score": "X3"}, "X3", True),
        (X3 | {"reviewed_score": "X5", "review_reason": "Radar"}, "X5", True),
        (X3 | {"reviewed_score": "X1"}, "X1", False),
        (X3 | SIGNED | {"reviewed_score": "X5"}, "X3", False),
        (X3 | SIGNED | {"reviewed_score": "X55"}, "X3", False),
        (AIRLINER | SIGNED, None, False),
        (X3 | SIGNED | {"barrier_2": "stopped"}, None, False),
    ],
)
def test_a_score_is_approved_only_if_recorded_or_validly_reviewed(tmp_path, row, score, approved):
    (found,) = results(assessed(tmp_path, row))
    assert (found["score"], found["approved"]) == (score, approved)


def test_rows_of_one_id_give_the_gravest_class_and_no_approval_from_halves(tmp_path):
    first = X3 | {"id": "a", "approved_by": "AB", "occurrence_class": "Incident"}
    second = {"id": "a", "approved_on": "2025-06-01", "occurrence_class": "Incident grav"}
    found = results(assessed(tmp_path, first, second, {"occurrence_class": "Occurrence without safety effect"}))
    assert [(x["approved"], x["occurrence_class"]) for x in found] == [(False, "serious_incident"), (False, "other")]


def test_the_first_release_passes_the_new_columns_over(tmp_path):
    path = cycle(tmp_path, X3 | {"approved_on": "soon", "occurrence_class": "?", "2 Tactical planning": "x"})
    with superseded.method_of("0.1.0"):
        assert ercs.assess(load_cycle(path).aviation).scored[0].score == "X3"


def test_a_barrier_may_be_headed_by_its_name(tmp_path):
    names = {"barrier_5": "5 Warning systems operation and action", "barrier_7": "7 Protecții"}
    assert assessed(tmp_path, {names.get(key, key): value for key, value in X3.items()}).scored[0].score == "X3"


def test_the_queue_is_gravest_first_and_the_summary_is_bounded(tmp_path):
    birds, red = [{"occurrence_category": "BIRD"}] * 7, [{"reported_score": "X1"}] * 23
    assessment = assessed(tmp_path, *birds, {"reported_score": "E9"}, X3, X3 | SIGNED, AIRLINER, *red)
    order = [row["score"] or row["severity"] for row in results(assessment, "ercs_queue")]
    assert order == [*["X1"] * 23, "X", "X3", "E9", *[None] * 7]
    text = " ".join(repr(show.terminal_summary(assessment)).split())
    for expected in ("The other 3 are", "Approved 0 1 0 1 Not approved 23 1 1 25", "26. The gravest 15", "BIRD 7"):
        assert expected in text


@pytest.mark.parametrize(
    ("number", "bounds"), [(0, (0, 3.689)), (1, (0.025, 5.572)), (5, (1.623, 11.668)), (10, (4.795, 18.390))]
)
def test_intervals_are_half_the_tabled_chi_squared_points(number, bounds):
    assert interval(number) == pytest.approx(bounds, abs=0.0006)


def test_the_conditional_test_is_a_binomial_tail():
    assert chance_of_rise(8, 50, 2, 50) == pytest.approx((45 + 10 + 1) / 1024)
    assert chance_of_rise(2, 10, 1, 20) == pytest.approx(7 / 27)
    assert chance_of_rise(0, 10, 4, 20) == 1


@pytest.mark.parametrize(("number", "chance", "above"), [(7, 9 / 256, False), (8, 10 / 512, True)])
def test_a_rise_is_flagged_at_the_shared_level_and_gaps_are_in_no_pool(tmp_path, number, chance, above):
    rows = [AIRLINER | {"date": f"{year}-03-20"} for year in (2021, 2022, 2023, *[2025] * number)]
    traffic = "an;zboruri\n2021;50000\n2023;0\n2024;70000\n2025;50000\n"
    assessment = assessed(tmp_path, *rows, traffic=traffic, years=range(2021, 2026))
    *earlier, last = (each for each in rates(assessment) if each.series == "all")
    assert [each.gap for each in earlier] == [None, "no_traffic_figure", "zero_traffic", "no_occurrences"]
    assert (last.rate, last.p_value, last.tests, last.above) == (2 * number, pytest.approx(chance), 2, above)
    text = " ".join(repr(show.rates(assessment)).split())
    assert ("Significantly above the earlier years" in text) == above
    assert all(words in text for words in ("per 100,000 flights", "not the law's", "nothing scored", "zero traffic"))
    assert not any(secret in text for secret in ("Secret", "id-", "03-20"))


def test_without_traffic_there_are_no_rates(tmp_path):
    assert not show.rates(assessed(tmp_path, X3)).blocks


@pytest.mark.parametrize(
    ("traffic", "words"),
    [
        ("year,flights\n2025,10\n2025,20\n", "2025 is also in t.csv, row 2"),
        ("year,flights\n2025,-10\n", "negative"),
        ("year,flights,movements\n2025,10,20\n", "both flights and movements"),
        ("year,passengers\n2025,10\n", "column passengers: unknown"),
    ],
)
def test_faulty_traffic_is_refused(tmp_path, traffic, words):
    done = cli("check", cycle(tmp_path, X3, traffic=traffic))
    assert done.status
    assert words in done.out + done.err


def test_one_table_holds_each_working(tmp_path):
    (result,) = assessed(tmp_path, X3, X3 | {"reviewed_score": "X1", "review_reason": "Radar"}).results.values()
    (box,) = (each for each in show.elevated_working(result) if isinstance(each, Box) and each.style == "workings")
    reviewed, own = ([plain(cell) for cell in row] for row in box.blocks[0].rows)
    assert own[2:15] == ["X", "×", "×", "×", "×", "●", "○", "(○)", "–", "5", "3", "▲\u00a0X3", "1,000"]
    assert all(words in own[15] for words in ("category MAC", "capacity of 180", "Not approved"))
    assert all(words in reviewed[15] for words in ("changed X3 to X1", "Radar", "Approved by the review"))


def test_made_up_figures_are_marked_and_explained_once():
    assessment = sb.assess(ROOT / "params/fictional-aviation.toml").aviation
    overview, scored = ercs.overview(assessment), assessment.of_year(2025)
    others = (show.matrix(scored, assessment.register.settings), show.trend(assessment, overview))
    assert show.headline(assessment, overview)._repr_html_().count("made-up values") == 1
    assert all("†" in repr(each) and "made-up" not in repr(each) for each in (*others, show.entities(assessment)))
