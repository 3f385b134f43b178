import pytest

import safetybook as sb
from support import cli, edit, small_cycle


@pytest.fixture
def shown(tmp_path):
    cycle = small_cycle(tmp_path, years="[2028]")
    (tmp_path / "history.csv").write_text("entity,year,indicator,step2,action\nA,2027,2,failed,report_and_plan\n")
    edit(cycle, "years =", 'history = "history.csv"\nfollow_up = "follow_up.csv"\nyears =')

    def summary(*rows):
        (tmp_path / "follow_up.csv").write_text("\n".join(["entity,year,category,received,date", *rows]))
        done = cli("assess", cycle, "--out", tmp_path / "out")
        return " ".join((done.out + done.err).split())

    return summary


@pytest.mark.parametrize(
    ("received", "said"),
    [
        ([], "▲ Report; Safety enhancement plan"),
        (["A,2027,,raport,2027-06-01", "A,2027,,opinion,2027-07-01"], "▲ Safety enhancement plan"),
        (["A,2027,employees,report,2027-06-01", "A,2027,,no_plan,2027-07-01"], "outstanding: 0 of 1"),
        (["A,2027,others,report,2027-06-01"], "this matches no duty on record"),
        (["A,2027,,report,2026-06-01"], "row 2, column date: this is before the assessment"),
        (["B,2027,,report,2027-06-01"], "row 2, column entity"),
    ],
)
def test_what_is_outstanding(shown, received, said):
    assert said in shown(*received)


def test_a_proposal_before_the_law_is_refused(tmp_path):
    with pytest.raises(sb.InputError, match="Propose for 2027 or later"):
        sb.propose(small_cycle(tmp_path), tmp_path / "out", year=2026)
