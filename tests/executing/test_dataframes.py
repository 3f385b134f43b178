"""An analyst's own DataFrame in a report."""

import re
import shutil
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from safetybook.executing.dataframes import to_html
from safetybook.language import ENGLISH, Language
from support import ROOT, add_cell, cli, html_text, pdf_text, small_cycle, workspace

ROMANIAN = Language("ro", ",", ".", "{day}.{month}.{year}")


def cells(frame, language=ENGLISH):
    return re.findall(r"<td>(.*?)</td>", to_html(pd.DataFrame(frame), language)[0])


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        ([1.1e9, None, -3.0], ["1,100,000,000", "–", "−3"]),
        ([0.1 + 0.2, 1234567.891, 1.234], ["0.3", "1,234,567.891", "1.2340"]),
        ([1 / 3, 2.0, 2e-9 / 3], ["0.333333", "2.00000", "0.000000000666667"]),
        ([1e-300, np.inf, 0.0], ["1e-300", "inf", "0"]),
        ([2023, 2024], ["2023", "2024"]),
        ([2024, 12345], ["2,024", "12,345"]),
        (pd.array([12345, None], dtype="Int64"), ["12,345", "–"]),
        (np.array([0.1], dtype="float32"), ["0.1"]),
        ([Fraction(1, 4), Decimal("1234.5"), None, "007", True], ["0.25", "1,234.5", "–", "007", "True"]),
        (pd.to_datetime(["2024-03-01", None]), ["2024-03-01", "–"]),
        (pd.to_timedelta(["1h", None]), ["0 days 01:00:00", "–"]),
        (pd.Categorical(["a", None]), ["a", "–"]),
        (["<b>" + "x" * 80, [1, None]], ["&lt;b&gt;" + "x" * 80, "[1, None]"]),
        ([], []),
    ],
)
def test_numbers_and_blanks_are_as_in_the_kits_tables(values, shown):
    assert cells({"value": values}) == shown


def test_they_follow_the_language_and_leave_the_frame_as_it_was():
    frame = pd.DataFrame({"km": [1234.5], "day": pd.to_datetime(["2024-03-01"]), "accident_id": [12345]})
    before = frame.copy()
    assert cells(frame, ROMANIAN) == ["1.234,5", "01.03.2024", "12345"]
    pd.testing.assert_frame_equal(frame, before)


def test_every_column_is_shown_even_under_one_name():
    assert cells(pd.DataFrame([range(40)], columns=["same"] * 40)) == list(map(str, range(40)))


@pytest.mark.parametrize(
    ("option", "value", "shown"),
    [("precision", 2, ["1234.57", "–", "0.33"]), ("float_format", "{:.1f}%".format, ["1234.6%", "–", "0.3%"])],
)
def test_the_analysts_own_number_format_wins(option, value, shown):
    with pd.option_context(f"display.{option}", value):
        assert cells({"x": [1234.567, None, 1 / 3]}) == shown
        assert pd.get_option(f"display.{option}") == value


@pytest.mark.parametrize(("most", "rows"), [(None, 1200), (4, 5)])
def test_the_analysts_own_limit_wins(most, rows):
    with pd.option_context("display.max_rows", most):
        html, about = to_html(pd.DataFrame({"x": range(1200)}), ENGLISH)
    assert (html.count("<td>"), about) == (rows, {})  # With 4, the fifth is a row of dots.


@pytest.mark.slow
def test_a_table_prints_whole_up_to_the_limit_and_past_it_the_page_and_the_run_say_so(tmp_path):
    cycle = small_cycle(workspace(tmp_path))
    path = shutil.copy(ROOT / "tests/cases/sources/own-table.ipynb", tmp_path / "notebooks/studies")
    add_cell(path, "pd.DataFrame({'x': [12345.678]}).style.format('{:.1f} km')")
    number = add_cell(path, "pd.DataFrame(index=[f'LONG{n}' for n in range(1, 1003)]).assign(x=1)")
    done = cli("study", "own-table", cycle, "--out", tmp_path / "study", "--renderer", "builtin")
    assert done.status == 0, done.err
    for text in (html_text(tmp_path / "study/report.html"), pdf_text(tmp_path / "study/report.pdf")):
        assert re.findall(r"ROW(\d+)", text) == list(map(str, range(80)))
        assert ("ROW0 1,100,000,000 – ROW1 1,100,000,001 0" in text, "12345.7 km" in text) == (True, True)
        assert re.findall(r"LONG(\d+)", text) == list(map(str, range(1, 1001)))
        assert "Not shown: rows 1001 to 1002 of this table" in text
    assert f"own-table.ipynb, cell {number}: the report cannot show rows 1001 to 1002" in done.err
