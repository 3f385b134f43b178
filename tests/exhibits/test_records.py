import csv
import datetime
import io
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from safetybook.exhibits.records import Records, cell, to_csv

TEXT = st.text("a ,\"'=-\n\r\t\u00a0\u2028ț", max_size=4)
VALUE = TEXT | st.sampled_from([None, 0, 1, True, False, 1.0, 0.0, -0.0, Fraction(1), datetime.date(2025, 3, 1)])


@given(st.integers(1, 3).flatmap(lambda n: st.lists(st.tuples(*[VALUE] * n), min_size=1, max_size=6)))
def test_a_file_is_as_pythons_own_writer_gives_it(table):
    header, *rows = table
    columns, expected = list(map(cell, header)), io.StringIO()
    csv.writer(expected, lineterminator="\n").writerows([columns, *(map(cell, row) for row in rows)])
    assert to_csv(Records(columns, rows)) == expected.getvalue()


def test_equal_values_of_different_kinds_keep_their_own_form():
    rows = [(1, 0.0), (True, -0.0), (None, Fraction(1, 4))]
    assert to_csv(Records(("a", "b"), rows)) == "a,b\n1,0\ntrue,-0\n,0.25\n"
