from fractions import Fraction

from safetybook.exhibits.records import Records, to_csv


def test_text_is_quoted_where_it_must_be_and_never_becomes_a_formula():
    rows = [("a,b", 'say "ț"'), ("two\nlines", "=1+1")]
    assert to_csv(Records(("a", "b"), rows)) == 'a,b\n"a,b","say ""ț"""\n"two\nlines",\'=1+1\n'


def test_equal_values_of_different_kinds_keep_their_own_form():
    rows = [(1, 0.0), (True, -0.0), (None, Fraction(1, 4))]
    assert to_csv(Records(("a", "b"), rows)) == "a,b\n1,0\ntrue,-0\n,0.25\n"
