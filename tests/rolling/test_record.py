"""Issued runs, their corrections, and what people add to their files after a run."""

import shutil

import pytest

import safetybook as sb
from safetybook.inputs.loading import load_cycle
from support import ROOT, cli, contents, edit, html_text, run, small_cycle

RECEIPT = "Alfa,2027,,report,2027-05-20,12/27\n"


def append(path, text):
    path.write_text(path.read_text(encoding="utf-8") + text, encoding="utf-8")


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = shutil.copytree(ROOT / "tests/cases/afterwards/follow-up", tmp_path_factory.mktemp("made") / "all/files")
    assert run(folder / "cycle.toml", folder.parent / "runs/first").status == 0
    return folder.parent


@pytest.fixture
def home(made, tmp_path):
    """The files and their run, moved together."""
    return shutil.copytree(made, tmp_path / "home")


def receipts(cycle):
    return [x.reference for x in load_cycle(cycle).rail.entities["Alfa"].receipts]


@pytest.mark.slow
def test_what_was_added_since_the_run_is_carried_and_the_history_stays_as_issued(home):
    append(home / "files/follow_up.csv", RECEIPT)
    edit(home / "files/observations.csv", "Alfa,2025,3000000,9,4,30", "Alfa,2025,3000000,1,0,8")
    said = cli("next", home / "runs/first", "--out", home / "2028").out
    assert "Alfa, follow-up of 2027: report of 2027-05-20: added" in said
    assert "Alfa, 2025: killed_employees 9 → 1" in said
    alfa = load_cycle(home / "2028/cycle.toml").rail.entities["Alfa"]
    assert (receipts(home / "2028/cycle.toml"), alfa.figures[2025]["killed_employees"]) == (["12/27"], 1)
    assert alfa.history[2027, "2"].action == "report"
    assert "The issued duty stands" in " ".join(sb.check(home / "2028/cycle.toml"))


@pytest.mark.slow
def test_without_the_present_files_it_says_so_first_and_they_can_be_named(home, tmp_path):
    alone = shutil.copytree(home / "runs/first", tmp_path / "archive/first")
    append(home / "files/follow_up.csv", RECEIPT)
    assert "was not found" in cli("next", alone, "--out", tmp_path / "a").out.splitlines()[0]
    assert cli("next", alone, "--out", tmp_path / "b", "--cycle", home / "files/cycle.toml").status == 0
    assert [receipts(tmp_path / f"{x}/cycle.toml") for x in "ab"] == [[], ["12/27"]]


@pytest.mark.slow
def test_present_files_that_do_not_read_are_never_passed_over(home):
    append(home / "files/follow_up.csv", "Alfa,2027,,report,soon,1\n")
    done = cli("next", home / "runs/first", "--out", home / "2028")
    assert (done.status, "row 2, column date" in done.err, (home / "2028").exists()) == (2, True, False)


def test_the_files_of_an_old_run_are_found_by_their_usual_names(tmp_path):
    old = ROOT / "tests/cases/runs-0.2.0/afterwards"
    shutil.copytree(old, tmp_path / "reports/runs/2028")
    files = shutil.copytree(old / "inputs", tmp_path / "data/2028")
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "_quarto.yml").write_text("")
    append(files / "observations.csv", "Late,2026,1000000,2,0,10\n")
    assert cli("issue", tmp_path / "reports/runs/2028").status == 0
    assert sb.verify(tmp_path / "reports/runs/2028").ok
    assert "Late, 2026: added" in cli("next", tmp_path / "reports/runs/2028", "--out", tmp_path / "data/2029").out


@pytest.mark.slow
def test_a_change_to_last_years_files_after_the_roll_shows_on_the_cover(home):
    cli("next", home / "runs/first", "--out", home / "2028")
    append(home / "files/follow_up.csv", RECEIPT)
    assert "report of 2027-05-20: this was changed" in run(home / "2028/cycle.toml", home / "runs/second").err
    assert "earlier years that this assessment lacks: 1" in html_text(home / "runs/second/report.html")
    append(home / "2028/follow_up.csv", RECEIPT)
    assert "was changed" not in cli("check", home / "2028/cycle.toml").out


@pytest.mark.slow
def test_a_draft_correction_is_replaced_and_an_issued_one_is_corrected_in_its_turn(home):
    cycle, first = home / "files/cycle.toml", home / "runs/first"
    sb.issue(first)
    sealed = contents(first)
    edit(home / "files/observations.csv", "Alfa,2025,3000000,9,4,30", "Alfa,2025,3000000,1,0,8")
    assert [run(cycle, first).out.split("/")[-2] for _ in "ab"] == ["first-correction-1"] * 2
    assert "first-correction-1 has not been issued" in cli("next", first, "--out", home / "a").out
    assert "To issue that" in cli("issue", first).out
    sb.issue(home / "runs/first-correction-1")
    append(cycle, '[[rail.excluded]]\nentity = "Beta"\nreason = "A tram"\n')
    assert run(cycle, first).status == 0
    text = html_text(home / "runs/first-correction-2/report.html")
    assert ("“first-correction-1”" in text, "Beta, Employees: Acceptable → Not in the report" in text) == (True, True)
    assert (contents(first), sb.verify(home / "runs/first-correction-2").differences) == (sealed, [])
    cli("next", first, "--out", home / "b")
    actions = [load_cycle(home / x / "cycle.toml").rail.entities["Alfa"].history[2027, "2"].action for x in "ab"]
    assert actions == ["report", "none"]


@pytest.mark.slow
def test_a_sealed_run_takes_no_other_year_and_a_borrowed_seal_fails(home, tmp_path):
    first = home / "runs/first"
    sb.issue(first)
    assert "of another year" in run(small_cycle(tmp_path / "other", years="[2028]"), first).err
    assert cli("propose", home / "files/cycle.toml", "--out", first).status == 2
    other = shutil.copytree(ROOT / "tests/cases/runs-0.2.0/run", tmp_path / "old")
    shutil.copy(first / "issued.json", other)
    assert "is not the run that was issued" in cli("verify", other).out


@pytest.fixture
def inbox(tmp_path):
    cycle = small_cycle(tmp_path / "files", years="[2028]")
    header = "entity,year,train_km,killed_employees,injured_employees,accidents_total\n"

    def file(*rows):
        (tmp_path / "return.csv").write_text(header + "".join(f"{row}\n" for row in rows))
        return cli("file", tmp_path / "return.csv", cycle)

    return cycle, file


def test_a_return_is_filed_and_the_one_that_it_replaces_is_kept(inbox):
    cycle, file = inbox
    assert "A, 2027: added" in file("A,2027,1000000,1,0,5").out
    assert "killed_employees 1 → 2" in file("A,2027,1000000,2,0,5").out
    assert "A,2027,1000000,1" in (cycle.parent / "returns/replaced/A.csv").read_text()


@pytest.mark.parametrize(
    ("row", "said"),
    [("A,2027,1000000,many,0,5", "column killed_employees"), ("A,2028,1000000,1,0,5", "has what this one lacks")],
)
def test_a_return_that_is_faulty_or_would_lose_a_figure_changes_nothing(inbox, row, said):
    cycle, file = inbox
    file("A,2027,1000000,1,0,5")
    before, done = contents(cycle.parent), file(row)
    assert (done.status, said in done.err, contents(cycle.parent)) == (2, True, before)


@pytest.mark.parametrize(
    "written",
    [
        'observations = { file = "observations.csv", units = { train_km = 1.5 } }  # Ours',
        '[rail.observations]\nfile = "observations.csv"\nunits = { train_km = 1.5 }',
        '[[rail.observations]]\nfile = "observations.csv"\n[rail.observations.units]\ntrain_km = 1.5',
    ],
)
def test_filing_keeps_the_settings_of_the_tables_however_they_are_written(inbox, written):
    cycle, file = inbox
    edit(cycle, 'observations = "observations.csv"', written)
    assert file("A,2027,1000000,1,0,5").status == 0
    figures = load_cycle(cycle).rail.entities["A"].figures
    assert [figures[year]["train_km"] for year in (2026, 2027)] == [1_500_000, 1_000_000]
    assert ("# Ours" in cycle.read_text()) == ("# Ours" in written)


def test_adopting_twice_changes_nothing(tmp_path):
    old = ROOT / "tests/cases/runs-0.2.0/proposal"
    cycle = shutil.copytree(old / "inputs", tmp_path / "files") / "cycle.toml"
    assert cli("adopt", old, cycle, "--act", "=Order, “1”").status == 0
    before = contents(cycle.parent)
    assert {x.source for x in load_cycle(cycle).rail.supplied} == {"=Order, “1”"}
    assert "stay as they are" in cli("adopt", old, cycle, "--act", "Order 2").out
    assert (contents(cycle.parent), b"\n=" in b"".join(before.values()), b',"=' in b"".join(before.values())) == (
        before,
        False,
        False,
    )
    assert "run's own copy" in cli("adopt", old, old / "inputs/cycle.toml", "--act", "Order").err


@pytest.mark.slow
def test_the_cover_of_an_aviation_correction_names_each_score_that_moved(tmp_path):
    rows = "id,date,entity,reported_score\nsame,2025-03-10,A,X5\nworse,2025-03-11,A,X4\n"
    (tmp_path / "occurrences.csv").write_text(rows)
    (cycle := tmp_path / "cycle.toml").write_text('[aviation]\nyears = [2025]\noccurrences = "occurrences.csv"\n')
    assert run(cycle, tmp_path / "run").status == 0
    sb.issue(tmp_path / "run")
    (tmp_path / "occurrences.csv").write_text(rows.replace("X4", "X1") + "new,2025-04-01,A,M2\n")
    assert run(cycle, tmp_path / "run").status == 0
    corrected = tmp_path / "run-correction-1"
    assert "What moved: worse: X4 → X1; new: Not in the report → M2." in html_text(corrected / "report.html")
    assert "X4 →" not in html_text(corrected / "public/review.html")
    assert sb.verify(corrected).differences == []
