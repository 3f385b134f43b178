"""The sums on the minister's page. The assessment of 2026 sums 2020 to 2024."""

import subprocess
import sys
from dataclasses import replace
from fractions import Fraction as F
from xml.etree import ElementTree

import pytest

from safetybook import rail
from safetybook.exhibits import rail as show
from safetybook.rail.law.indicators import PERSONS
from safetybook.rail.toll import scope
from support import ROOT, entity, network, pdf_pages


def railway(name, killed, **more):
    return entity(name, first_year=2020, years=5, **{"killed_total": killed, "killed_employees": None} | more)


def deaths(*entities):
    return scope(rail.assess(network(*entities))).toll("killed_total")


def page(*entities):
    return " ".join(repr(show.headline(rail.assess(network(*entities)))).split())


A, B = railway("A", [1, 2, 3, 4, 6]), railway("B", [10, 10, 10, 20, 12])


def test_the_latest_year_is_set_against_the_mean_of_the_earlier_ones():
    found = deaths(A, B)
    assert found.by_year == {2020: 11, 2021: 12, 2022: 13, 2023: 24, 2024: 18}
    assert (found.latest, found.earlier_mean, found.change) == (18, 15, F(1, 5))
    assert "Killed 2 of 2 11 12 13 24 18 15 +20.0%" in page(A, B)


def test_an_earlier_gap_leaves_an_entity_out_of_the_comparison_but_not_out_of_the_latest_total():
    gap = railway("C", [50, None, 50, 50, 70])
    assert (deaths(A, B, gap).by_year, deaths(A, B, gap).latest) == (deaths(A, B).by_year, 88)
    assert all(
        x in page(A, B, gap) for x in ("killed in data year 2024: 88.", "Killed 2 of 3", "gap: C (in 2024: killed 70)")
    )


def test_a_gap_in_the_latest_year_makes_the_total_a_floor_and_is_never_zero():
    silent = railway("C", [50, 50, 50, 50, None])
    assert all(x in page(A, silent) for x in ("killed in data year 2024: at least 6.", "C (in 2024: killed unknown)"))
    assert "killed in data year 2024: unknown." in page(silent)
    assert (deaths(silent).by_year, deaths(silent).change) == ({}, None)
    assert "killed in data year 2024: at least 9." in page(A, railway("C", None, killed_employees=3))


def test_a_total_and_its_categories_count_once():
    parts = {f"killed_{who}": 2 for who in PERSONS}
    assert [deaths(railway("A", total, **parts)).latest for total in (10, None, 12)] == [10, 10, 12]
    said = page(railway("A", 7, **parts))
    assert all(
        x in said for x in ("killed in data year 2024: at least 7.", "exceed the totals used here by: killed 3.")
    )


def test_a_row_that_looks_like_a_total_is_not_added_unless_it_stands_alone():
    total = railway("Total", [11, 12, 13, 24, 19])
    assert (deaths(A, B, total).latest, deaths(total).latest) == (18, 19)
    assert "total of the others: Total (killed in 2024: 19)" in page(A, B, total)


def test_a_new_entity_has_no_gap_before_it_began():
    new = replace(entity("C", first_year=2023, years=2, killed_total=5), began=2023)
    assert list(deaths(A, new).by_year.values()) == [1, 2, 3, 9, 11]
    assert "counted from then: C." in page(A, new)


def test_no_change_is_given_against_a_mean_of_zero():
    assert deaths(railway("A", [0, 0, 0, 0, 3])).change is None


def test_the_chart_tells_its_figures_and_its_gaps():
    both = railway("A", 9, killed_employees=[1, 2, 3, 4, 5]), railway("B", 9, killed_employees=[None, 1, 1, 1, 1])
    said = show.toll_chart(rail.assess(network(*both))).description
    assert all(x in said for x in ("2020–2024", "Employees: 1; 2; 3; 4; 5 (Entities: 1 of 2).", "Others: unknown"))
    assert "No entity gives its deaths by category" in repr(show.toll_chart(rail.assess(network(A))))


def test_the_bars_of_all_categories_share_one_scale_and_run_in_the_order_of_the_years():
    one = railway("A", 20, killed_employees=[1, 2, 0, 4, 5], killed_others=[10, 5, 5, 5, 5])
    svg = ElementTree.fromstring(show.toll_chart(rail.assess(network(one))).svg)
    bars = [x for x in svg.findall(".//{*}path") if x.get("style") in ("fill: #aab4c0", "fill: #1f4e79")]
    corners = [[float(word) for word in bar.get("d").split() if not word.isalpha()] for bar in bars]
    heights = [bar[1] - bar[5] for bar in sorted(corners)]
    assert [10 * x / max(heights) for x in heights] == pytest.approx([1, 2, 0, 4, 5, 10, 5, 5, 5, 5], abs=0.01)


def test_the_working_has_each_entity_and_the_sum():
    assessment = rail.assess(network(railway("C", [5, None, 5, 5, 7]), B, A))
    said = " ".join(repr(show.toll_working(assessment)).split())
    assert "A 1 2 3 4 6 B 10 10 10 20 12 Sum 11 12 13 24 18 C* 5 ? 5 5 7" in said


def test_a_long_list_of_duties_is_cut_and_says_so():
    worse = (entity(f"R{n:02}", killed_employees=[1] * 6 + [9] * 7) for n in range(14))
    assessment = rail.assess(network(*worse))
    brief = repr(show.in_brief(assessment))
    assert ("R10" in brief, "R11" in brief, "And 3 more: see Verdicts and duties" in brief) == (True, False, True)
    assert "R04 and 9 more." in repr(show.headline(assessment))


@pytest.mark.slow
def test_the_summary_is_one_page(fictional_run):
    first, second = pdf_pages(fictional_run / "report.pdf")[1:3]
    # 24 + 10 + 1 + 0 in the observations of 2028.
    wanted = ("decedate în anul de raportare 2028: 35.", "pe categorii", "Obligații", "Lista de supraveghere")
    assert all(x in first for x in wanted)
    assert second.startswith("Concluzii și obligații")


@pytest.mark.slow
def test_assess_draws_nothing(tmp_path):
    code = "import sys; from safetybook.cli import main; main(sys.argv[1:]); sys.exit('matplotlib' in sys.modules)"
    command = [sys.executable, "-c", code, "assess", ROOT / "params/fictional-rail.toml", "--out", tmp_path]
    done = subprocess.run(command, capture_output=True, check=False)
    assert (done.returncode, b"2028: 35." in done.stdout) == (0, True)
