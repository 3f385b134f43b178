"""What an office PC meets: other library versions, code pages, Excel, long paths and locked files."""

import datetime
import errno
import importlib.util
import os
import shutil
import subprocess
import venv
from pathlib import Path

import openpyxl
import pytest

import safetybook
from safetybook import disk
from safetybook.exhibits.records import Records
from safetybook.spreadsheets import results as records_workbook
from support import ROOT, cli, contents, cover_up, edit, rows_of, run, small_cycle

LONG_NAME = "Întreprinderea de Stat Compania Aeriană a Republicii Exemplare"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A run of both methods, whose one entity has a long name."""
    folder = tmp_path_factory.mktemp("office")
    cycle = small_cycle(folder, [LONG_NAME])
    rows = [f"00{n},{year}-03-10,{LONG_NAME},M3\n" for n, year in enumerate((2024, 2025, 2025))]
    (folder / "occurrences.csv").write_text("".join(["id,date,entity,reported_score\n", *rows]), encoding="utf-8")
    (folder / "traffic.csv").write_text("year,flights\n2024,1000\n2025,1100\n")
    with cycle.open("a") as file:
        file.write('[aviation]\nyears = [2024, 2025]\noccurrences = "occurrences.csv"\ntraffic = "traffic.csv"\n')
    done = run(cycle, folder / "run")
    assert done.status == 0, done.err
    return folder


@pytest.mark.slow
@pytest.mark.parametrize(
    ("column", "factor", "verifies"),
    [
        ("p_value", 1 + 1e-12, True),
        ("upper", 1 - 1e-12, True),
        ("p_value", 1 + 1e-8, False),
        ("rate", 1 + 1e-12, False),
    ],
)
def test_only_what_scipy_computes_may_differ_in_its_last_digits(made, tmp_path, column, factor, verifies):
    folder = shutil.copytree(made / "run", tmp_path / "run")
    value = next(row for row in rows_of(folder / "results/ercs_rates.csv") if row["p_value"])[column]
    edit(folder / "results/ercs_rates.csv", value, f"{float(value) * factor:.15g}")
    cover_up(folder)
    assert safetybook.verify(folder).ok == verifies


@pytest.mark.slow
def test_the_environment_starts_in_a_clone_whose_path_the_locale_cannot_spell(tmp_path):
    (clone := tmp_path / "Ana Țurcanu Ж" / "clone").joinpath("lib").mkdir(parents=True)
    (clone / "lib/found.py").write_text("print(42)")
    spec = importlib.util.spec_from_file_location("make", shutil.copy(ROOT / "make.py", clone))
    spec.loader.exec_module(make := importlib.util.module_from_spec(spec))
    venv.create(make.VENV, symlinks=os.name != "nt")
    next(make.VENV.rglob("site-packages")).joinpath("_safetybook.pth").write_text(str(clone / "lib"), encoding="utf-8")
    make.point_to_source()
    legacy = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    assert subprocess.run([make.PYTHON, "-c", "import found"], env=legacy, capture_output=True).stdout.strip() == b"42"


@pytest.mark.slow
def test_the_paths_of_a_run_fit_under_a_usual_documents_folder(made):
    """The longest that they get is in the hidden folder, while a run is replaced."""
    above = r"C:\Users\alexandru.constantinescu\OneDrive - Autoritatea Aeronautică Civilă\Documents\safety\reports\runs"
    hidden = len(f"{above}\\.fictional-aviation-proposal-2029.safetybook\\")
    in_run = len("previous\\") + max(map(len, contents(made / "run")))
    assert hidden + max(in_run, *map(len, contents(made / ".run.safetybook"))) <= 259


def failing(monkeypatch, method, name, number):
    real = getattr(Path, method)

    def guarded(path, *arguments, **options):
        if name in path.name:
            raise OSError(number, os.strerror(number), str(path))
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, method, guarded)


def test_a_path_that_windows_calls_missing_is_named_as_too_long(monkeypatch):
    monkeypatch.setattr("sys.platform", "win32")
    said = [disk.explained(OSError(errno.ENOENT, "No such file", "/" + "a" * n)) for n in (258, 259)]
    assert ["too long. It has 260 characters" in each for each in said] == [False, True]


def test_a_name_that_is_too_long_is_named_so(tmp_path):
    assert "this path is too long" in cli("assess", small_cycle(tmp_path), "--out", tmp_path / ("a" * 300)).err


@pytest.mark.parametrize(("method", "name"), [("open", "observations.csv"), ("write_bytes", "rail_history.csv")])
def test_a_lack_of_permission_names_the_file_and_the_cure(tmp_path, monkeypatch, method, name):
    cycle = small_cycle(tmp_path)
    failing(monkeypatch, method, name, errno.EACCES)
    said = cli("assess", cycle, "--out", tmp_path / "out").err
    assert f"{name}: there is no permission" in said and "Close it" in said and "Errno" not in said


def sheet_rows(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.slow
def test_a_run_has_every_results_table_in_a_workbook(made):
    book = openpyxl.load_workbook(made / "run/results.xlsx")
    files = {path.stem: rows_of(path) for path in (made / "run/results").iterdir()}
    assert {x.title: x.max_row - 1 for x in book.worksheets[1:]} == {name: len(rows) for name, rows in files.items()}
    assert book["about"]["A2"].value.startswith("RESTRICTED")
    first = sheet_rows(book["ercs_occurrences"])[0]
    assert (first["id"], first["date"], first["entity"]) == ("000", datetime.datetime(2024, 3, 10), LONG_NAME)
    assert safetybook.verify(made / "run").ok


def test_assess_writes_a_workbook_of_numbers_and_keeps_one_that_is_there(tmp_path):
    command = "assess", small_cycle(tmp_path, ["=Ș"]), "--out", tmp_path / "out", "--workbook", tmp_path / "r.xlsx"
    assert cli(*command).status == 0
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    row = next(row for row in sheet_rows(book["rail_indicators"]) if row["indicator"] == "2")
    assert (row["entity"], book["rail_indicators"]["A2"].data_type) == ("=Ș", "s")
    assert row["nrv"] == pytest.approx(627 / 211 / 10**6)
    (tmp_path / "r.xlsx").write_bytes(b"annotated")
    assert (cli(*command).status, (tmp_path / "r.xlsx").read_bytes()) == (2, b"annotated")
    assert cli(*command, "--force").status == 0


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(records_workbook, "MOST_ROWS", 2)
    content = records_workbook.records_workbook({"t": Records(["n"], [[1], [2], [3]])}, datetime.date(2027, 1, 1))
    (tmp_path / "t.xlsx").write_bytes(content)
    found = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "t.xlsx")}
    assert found == {"t": [("n",), (1,), (2,)], "t 2": [("n",), (3,)]}


def test_ercs_writes_a_file_that_excel_reads_but_never_over_its_input(tmp_path):
    (file := tmp_path / "in.csv").write_text("id,date,entity,reported_score\n1,2025-03-10,Ș Ж,M3\n", encoding="utf-8")
    for name in ("out.csv", "out.xlsx"):
        assert cli("ercs", file, "--out", tmp_path / name).status == 0
    assert (tmp_path / "out.csv").read_bytes() == b"\xef\xbb\xbf" + cli("ercs", file).out.encode()
    (row,) = sheet_rows(openpyxl.load_workbook(tmp_path / "out.xlsx").active)
    assert (row["entity"], row["score"]) == ("Ș Ж", "M3")
    assert [cli("ercs", file, "--out", out, "--force").status for out in (file, tmp_path / "out.txt")] == [2, 2]
