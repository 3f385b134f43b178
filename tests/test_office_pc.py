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
from safetybook.exhibits import spreadsheet
from safetybook.exhibits.records import Records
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
