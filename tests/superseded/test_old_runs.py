"""Runs of earlier releases. The folders were written by those releases: never regenerate them."""

import csv
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

import safetybook as sb
from safetybook import superseded
from support import ROOT, cli, cover_up, edit, rows_of, run

OLD = ROOT / "tests/cases/runs-0.1.0"


@pytest.mark.parametrize(
    ("name", "listed"),
    [
        ("rail", "Register, 2027, level_crossing_users: verdict acceptable → possible_deterioration"),
        ("rail", "Units, 2027, employees: verdict acceptable → not_assessed"),
        ("rail", "Parts, 2025, parts: grave false → true"),
        ("rail", "notices/Register.pdf is now owed"),
        ("total", "Total pe țară, 2027, employees: this row is gone"),
        ("aviation", "score M4 → X4; colour green → yellow"),
    ],
)
def test_an_honest_run_verifies_and_what_has_been_corrected_is_listed(name, listed):
    done = cli("verify", OLD / name)
    assert (done.status, listed in done.out) == (0, True), done.out


@pytest.mark.parametrize(
    ("name", "file", "old", "new", "said"),
    [
        ("rail", "rail_categories", "Parts,2027,society,acceptable", "Parts,2027,society,x", "Parts, 2027, society"),
        # Not even today's right result may be slipped into an old run.
        ("rail", "rail_categories", "users,acceptable", "users,possible_deterioration", "Register, 2027, level"),
        ("rail", "rail_findings", "unit,true", "unit,false", "Units, 2027, unit: grave"),
        ("rail", "rail_categories", "provisional,action", "provisional,act", "the column action is missing"),
        ("aviation", "ercs_occurrences", ",M4,", ",M5,", "freighter: score is 'M5'"),
    ],
)
def test_a_forged_result_in_an_old_run_fails_and_is_named(tmp_path, name, file, old, new, said):
    folder = shutil.copytree(OLD / name, tmp_path / "run")
    edit(folder / f"results/{file}.csv", old, new)
    cover_up(folder)
    found = sb.verify(folder)
    assert (found.ok, any(said in line for line in found.differences)) == (False, True), found.differences


@pytest.fixture(scope="module")
def redone(tmp_path_factory):
    out = tmp_path_factory.mktemp("redone") / "run"
    assert run(OLD / "rail/inputs/cycle.toml", out).status == 0
    return out


@pytest.mark.slow
def test_diff_works_across_releases(redone):
    found = sb.diff(OLD / "rail", redone)
    assert any(x.startswith("Register, 2027, 3.1: verdict acceptable → possible") for x in found.verdicts)
    assert [
        line for line in found.inputs if not line.startswith(("inputs/templates", "inputs/rules", "railway rules"))
    ] == []
    assert f"safetybook 0.1.0 and {sb.__version__}" in str(found)


def test_diff_names_a_verdict_that_is_gone():
    assert "Alfa, 2027, employees: possible_deterioration, in the earlier run only" in (
        sb.diff(OLD / "total", OLD / "rail").verdicts
    )


@pytest.mark.slow
def test_a_new_run_cannot_borrow_the_old_method_by_naming_its_version(redone, tmp_path):
    folder = shutil.copytree(redone, tmp_path / "run")
    for name in ("results", "notices", "letters"):
        shutil.rmtree(folder / name)
        if (OLD / "rail" / name).exists():
            shutil.copytree(OLD / "rail" / name, folder / name)
    (folder / "results.xlsx").unlink()
    edit(folder / "manifest.json", f'"safetybook": "{sb.__version__}"', '"safetybook": "0.1.0"')
    edit(folder / "manifest.json", '"format_version": 3', '"format_version": 1')
    cover_up(folder)
    assert sb.verify(folder).differences == [
        f"The report names safetybook {sb.__version__}, but the manifest names 0.1.0."
    ]


@pytest.mark.slow
def test_other_wording_is_a_note_and_a_column_added_since_is_no_fault(redone, tmp_path, monkeypatch):
    folder = shutil.copytree(redone, tmp_path / "run")
    path = folder / "results/rail_indicators.csv"
    rows = [row | {"reason": row["reason"].replace("no ", "without ")} for row in rows_of(path)]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, [column for column in rows[0] if column != "watch"], extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    cover_up(folder)
    assert sb.verify(folder).differences == ["results/rail_indicators.csv: the column watch is missing."]
    monkeypatch.delitem(superseded.COLUMNS[0, 2, 0], "rail_indicators.csv")
    found = sb.verify(folder)
    assert (found.ok, "words differently" in found.notes[0]) == (True, True)


@pytest.mark.slow
def test_every_column_of_today_is_on_record(redone):
    for path in (redone / "results").iterdir():
        header = path.read_text(encoding="utf-8").splitlines()[0].split(",")
        assert sorted(header) == sorted(superseded.columns_of(sb.__version__, path.name))


def test_checking_an_old_run_leaves_other_threads_on_todays_method():
    def verdicts():
        return list(
            sb.assess(ROOT / "tests/cases/false-comfort/printed-units/cycle.toml").table("rail_indicators").verdict
        )

    with superseded.method_of("0.1.0"), ThreadPoolExecutor() as threads:
        assert [verdicts()[2], threads.submit(verdicts).result()[2]] == ["acceptable", "not_assessed"]


@pytest.mark.parametrize("name", ["run", "proposal"])
def test_a_folder_of_format_2_verifies(name):
    found = sb.verify(ROOT / "tests/cases/runs-0.2.0" / name)
    assert (found.ok, found.differences) == (True, [])


def test_the_inputs_of_a_run_of_format_2_still_load():
    results = sb.assess(ROOT / "tests/cases/runs-0.2.0/run/inputs/cycle.toml")
    assert list(results.table("ercs_occurrences").score) == ["X0", "M7"]
    assert results.table("rail_indicators").set_index("indicator").nrv["2"] == pytest.approx(627 / 211 / 1e6)


FORMAT_3 = ROOT / "tests/cases/runs-0.3.0"


@pytest.mark.parametrize(("name", "verdict"), [("2027", "possible_deterioration"), ("2027-correction-1", "acceptable")])
def test_an_issued_run_of_format_3_and_its_correction_verify_and_load(name, verdict):
    """The deaths of 2025 were corrected from 9 to 2, which is below the NRV of 627/211."""
    assert sb.verify(FORMAT_3 / name).differences == []
    results = sb.assess(FORMAT_3 / name / "inputs/cycle.toml")
    assert results.table("rail_categories").set_index("category").verdict["employees"] == verdict
    assert results.table("ercs_occurrences").set_index("id").approved.to_dict() == {"held": True, "stale": False}
    assert results.table("ercs_backlog").set_index("year").red.to_dict() == {2023: 1}


def test_a_run_of_format_3_rolls_forward_from_its_correction(tmp_path):
    runs = shutil.copytree(FORMAT_3, tmp_path / "runs")
    done = cli("next", runs / "2027", "--out", tmp_path / "2028")
    assert (done.status, "record is that of 2027-correction-1" in done.out) == (0, True), done.err
    history = rows_of(tmp_path / "2028/history.csv")
    assert [row["action"] for row in history if row["indicator"] == "2"] == ["none"]
