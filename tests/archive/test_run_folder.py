import errno
import getpass
import hashlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from safetybook.archive import folder as folders
from safetybook.disk import write_files
from support import PATHS, ROOT, cli, contents, edit, html_text, pdf_text, rehash, rows_of, run, small_cycle

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def good_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("good")
    done = run(small_cycle(folder / "cycle"), folder / "run", formats="html,pdf")
    assert done.status == 0, done.err
    shutil.rmtree(folder / "cycle")
    return folder / "run"


@pytest.fixture
def moved(good_run, tmp_path):
    return shutil.copytree(good_run, tmp_path / "elsewhere ș")


def test_a_run_stands_alone_and_verifies_wherever_it_is(moved):
    record, files = json.loads((moved / "manifest.json").read_bytes()), contents(moved)
    assert record["files"] == {n: hashlib.sha256(c).hexdigest() for n, c in files.items() if n != "manifest.json"}
    assert {"inputs/rules/md-2026.toml", "inputs/templates/notebooks/rail_entity.ipynb", "workbook.xlsx"} <= set(files)
    assert (record["format_version"], "papermill" in record["versions"], "Typst" in record["renderer"]) == (
        3,
        True,
        True,
    )
    assert record["fingerprint"] in html_text(moved / "report.html")
    assert record["fingerprint"] in pdf_text(moved / "report.pdf")
    assert getpass.getuser().encode() not in files["manifest.json"]
    for place in (moved.parents[1], ROOT, sys.prefix):
        assert [name for name, content in files.items() if os.fsencode(place) in content] == []
    done = cli("verify", moved)
    assert (done.status, record["fingerprint"] in done.out) == (0, True)


def test_a_run_of_format_1_still_verifies_and_compares():
    """This folder was written by the release that introduced the format. Never regenerate it."""
    old = ROOT / "tests/cases/run-format-1"
    done = cli("verify", old)
    assert done.status == 0, done.out
    assert "Verdicts that moved: none" in cli("diff", old, old).out


@pytest.mark.parametrize(
    ("file", "old", "new", "covered_up", "said"),
    [
        ("report.html", "Possible", "Nice", False, "report.html has been changed"),
        ("results/rail_categories.csv", "possible_deterioration", "acceptable", False, "has been changed"),
        ("results/rail_categories.csv", "possible_deterioration", "acceptable", True, "A, 2027, employees: verdict is"),
        ("results/rail_weights.csv", "3e-06", "4e-06", True, "results/rail_weights.csv: A, 2027, 2, nrv, 2021: av"),
        ("inputs/observations.csv", "2025,1000000,9", "2025,1000000,1", True, "but the inputs give 'acceptable'"),
        ("inputs/observations.csv", "2026,1000000,9", "2026,1000000,8", True, "is from another run"),
        (
            "inputs/rules/md-2026.toml",
            "value = 0.2,",
            "value = 0.9,",
            True,
            "not a rules file that this safetybook ships",
        ),
        ("inputs/cycle.toml", "observations.csv", (PATHS / "observations.csv").as_posix(), True, "its own copy"),
        ("manifest.json", '"files": {', '"files": {"../outside": "0",', False, "../outside is missing"),
        ("manifest.json", "{", "", False, "manifest.json is missing or damaged"),
    ],
)
def test_verify_names_what_differs(moved, file, old, new, covered_up, said):
    edit(moved / file, old, new)
    if covered_up:
        rehash(moved)
    done = cli("verify", moved)
    assert (done.status, said in done.out) == (1, True), done.out


def test_verify_misses_no_withdrawn_or_added_notice(moved):
    (moved / "notices/A.pdf").rename(moved / "notices/B.pdf")
    rehash(moved)
    assert "notices/A.pdf is owed, but is not there.\nnotices/B.pdf is there" in cli("verify", moved).out


def test_verify_runs_no_code_from_the_folder(moved, tmp_path):
    trap = f"open({str(tmp_path / 'ran')!r}, 'w')"
    edit(moved / "inputs/templates/notebooks/rail_entity.ipynb", "notebook.deliver(result)", json.dumps(trap)[1:-1])
    for name in ("csv.py", "fractions.py", "tomllib.py"):
        (moved / name).write_text(trap)
    command = shutil.which("safetybook", path=Path(sys.executable).parent)
    done = subprocess.run([command, "verify", "."], cwd=moved, capture_output=True, text=True, check=False)
    assert (done.returncode, "rail_entity.ipynb has been changed" in done.stdout) == (1, True)
    assert not (tmp_path / "ran").exists()


def test_what_is_not_a_run_or_is_too_new_is_refused(moved, tmp_path):
    edit(moved / "manifest.json", '"format_version": 3', '"format_version": 99')
    assert [cli("verify", folder).status for folder in (moved, tmp_path)] == [2, 2]


def test_the_same_inputs_and_date_give_the_same_bytes_and_pdf_a(good_run, tmp_path):
    assert run(small_cycle(tmp_path / "another place"), tmp_path / "run", formats="html,pdf").status == 0
    assert contents(tmp_path / "run") == contents(good_run)
    assert b"<pdfaid:part>2</pdfaid:part>" in (good_run / "report.pdf").read_bytes()


def test_diff_says_what_was_revised_and_what_moved(good_run, tmp_path):
    cycle = small_cycle(tmp_path)
    edit(tmp_path / "observations.csv", "2025,1000000,9", "2025,1000000,2")
    assert run(cycle, tmp_path / "run").status == 0
    said = cli("diff", good_run, tmp_path / "run").out
    assert "A, 2025: killed_employees 9 → 2" in said
    assert "A, 2027, employees: verdict possible_deterioration → acceptable" in said
    assert "A, 2027, 2: obs 9e-06 → 2e-06" in said


def test_diff_names_a_flag_that_the_source_has_added(good_run, tmp_path):
    cycle, table = small_cycle(tmp_path), tmp_path / "observations.csv"
    header, *rows = table.read_text().splitlines()
    rows = [f"{row},{'train_km:b' if ',2025,' in row else ''}" for row in rows]
    table.write_text("\n".join([f"{header},flags", *rows]))
    assert run(cycle, tmp_path / "run").status == 0
    assert "A, 2025: flags blank → train_km:b" in cli("diff", good_run, tmp_path / "run").out


def test_the_history_file_carries_an_issued_result_past_a_revision(good_run, tmp_path):
    cycle = small_cycle(tmp_path, years="[2028]")
    edit(tmp_path / "observations.csv", "2025,1000000,9", "2025,1000000,2")  # 2027 would now pass step 1.

    def step_3():
        assert cli("assess", cycle, "--out", tmp_path / "out").status == 0
        return rows_of(tmp_path / "out/results/rail_indicators.csv")[2]["step3"]

    assert step_3() == "passed"
    cycle.write_text(f'{cycle.read_text()}history = "{(good_run / "results/rail_history.csv").as_posix()}"\n')
    assert step_3() == "failed"
    history = rows_of(tmp_path / "out/results/rail_history.csv")
    assert [(row["year"], row["step2"]) for row in history] == [("2027", "failed"), ("2028", "failed")]


def test_inputs_from_several_folders_are_archived_apart(tmp_path):
    cycle = small_cycle(tmp_path / "a")
    small_cycle(tmp_path / "b", names=["B"])
    small_cycle(tmp_path / "c", names=["C"])
    files = f'["observations.csv", {{ file = ["{(tmp_path / "b").as_posix()}/observations.csv", "../c/*.csv"] }}]'
    edit(cycle, '"observations.csv"', files)
    assert run(cycle, tmp_path / "run").status == 0
    assert cli("verify", tmp_path / "run").status == 0
    assert tmp_path.name not in (tmp_path / "run/inputs/cycle.toml").read_text()


@pytest.mark.parametrize("command", ["run", "assess"])
def test_a_folder_that_is_not_a_run_is_never_overwritten(tmp_path, command):
    write_files(tmp_path / "mine", {"results/thesis.docx": b"years of work", "manifest.json": b"{}"})
    before = contents(tmp_path / "mine")
    assert cli(command, small_cycle(tmp_path), "--out", tmp_path / "mine").status == 2
    assert contents(tmp_path / "mine") == before


def test_assess_does_not_spoil_a_run(moved, tmp_path):
    assert cli("assess", small_cycle(tmp_path), "--out", moved).status == 2


def test_what_someone_added_or_changed_survives_the_next_run(moved, tmp_path):
    (moved / "minutes.txt").write_text("ours")
    (moved / "workbook.xlsx").write_text("annotated")
    done = run(small_cycle(tmp_path), moved)
    assert "kept/1/workbook.xlsx" in done.err
    assert [(moved / name).read_text() for name in ("minutes.txt", "kept/1/workbook.xlsx")] == ["ours", "annotated"]
    assert cli("verify", moved).status == 0


def test_two_runs_into_one_folder_cannot_mix(moved, good_run, tmp_path):
    command = [sys.executable, "-m", "safetybook", "run", small_cycle(tmp_path), "--out", moved]
    with folders.claimed(moved):
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, "Another run is writing" in done.stderr) == (1, True)
    assert contents(moved) == contents(good_run)


@pytest.mark.parametrize(
    ("method", "fails_on", "code"),
    [
        ("write_bytes", "workbook.xlsx", errno.ENOSPC),
        ("rename", "elsewhere ș", errno.EACCES),
        ("rename", "next", errno.EACCES),
    ],
)
def test_a_full_disk_or_a_locked_file_leaves_the_last_run_whole(
    moved, good_run, tmp_path, monkeypatch, method, fails_on, code
):
    real = getattr(Path, method)

    def failing(path, argument):
        if path.name == fails_on:
            raise OSError(code, os.strerror(code))
        return real(path, argument)

    monkeypatch.setattr(Path, method, failing)
    done = run(small_cycle(tmp_path), moved)
    assert (done.status, os.strerror(code) in done.err) == (1, True)
    assert contents(moved) == contents(good_run)


def test_a_killed_run_leaves_the_last_run_whole_and_no_lock(moved, good_run, tmp_path):
    command = [sys.executable, "-m", "safetybook", "run", small_cycle(tmp_path), "--out", moved]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if line.startswith("Rendering"))
        process.kill()
    assert contents(moved) == contents(good_run)
    assert run(tmp_path / "cycle.toml", moved).status == 0


def test_a_kill_in_the_instant_of_the_swap_is_undone(moved, good_run):
    work = folders.RunFolder(moved).work
    work.mkdir()
    moved.rename(work / "previous")
    with folders.claimed(moved):
        assert contents(moved) == contents(good_run)
