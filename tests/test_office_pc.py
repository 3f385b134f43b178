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
