"""Shared kernels and the cache must never change what a run gives."""

import re
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import psutil
import pytest

from safetybook.executing import cache, kernel
from support import ROOT, add_cell, contents, edit, html_text, run, small_cycle, workspace

pytestmark = pytest.mark.slow

PROBE = """
import builtins, decimal, os, random, sys, warnings
import matplotlib.pyplot as plt, numpy as np, pandas as pd, seaborn as sns
print("found", "leftover" in globals(), plt.rcParams["lines.linewidth"], plt.get_fignums(), random.random())
print(np.random.rand(), pd.get_option("display.precision"), os.environ.get("LEFT"), decimal.getcontext().prec)
print(np.array([1 / 3]), os.path.basename(os.getcwd()), "left" in sys.path, plt.matplotlib.colors.to_hex("b"))
print(hasattr(builtins, "left"), hasattr(np, "_left"), hasattr(pd.DataFrame, "left"), rail.INDICATORS.get("9"))
plt.plot([1, 2]);
"""
SETTINGS = """
leftover = 1; sns.set_theme(); plt.rcParams["lines.linewidth"] = 9; random.seed(1); np.random.seed(1)
pd.set_option("display.precision", 2); os.environ["LEFT"] = "1"; decimal.getcontext().prec = 3
np.set_printoptions(precision=2); os.chdir(".."); sys.path.append("left"); warnings.simplefilter("error")
"""
PATCHES = "builtins.left = np._left = pd.DataFrame.left = 1; rail.INDICATORS['9'] = 1"


@pytest.fixture
def folder(tmp_path):
    small_cycle(workspace(tmp_path / "work"), names="AB", years="[2027, 2028]")
    return tmp_path / "work"


def executed(folder, *options):
    done = run(folder / "cycle.toml", folder / "run", *options)
    assert done.status == 0, done.err
    lines = done.err.replace("the rail overview", "overview").replace("sinteza (rail)", "overview")
    return sorted(re.findall(r"^\[\d+/\d+\] (.*?), (\d+)", lines, re.M))


def test_an_edited_notebook_finds_nothing_that_it_left_for_another_entity(folder):
    small_cycle(folder, names="AB")
    for source in (PROBE, SETTINGS, PATCHES):
        add_cell(folder / "notebooks/rail_entity.ipynb", source)
    assert run(folder / "cycle.toml", folder / "run", "--jobs", 1).status == 0
    page = html_text(folder / "run/report.html")
    assert [page.count(x) for x in ("found False 1.5 []", "6 None 28", "False False False None")] == [2, 2, 2]


@pytest.mark.parametrize("cycle", ["cycle.toml", ROOT / "params/fictional-aviation.toml"])
def test_the_kits_notebooks_give_the_same_run_in_one_kernel_as_in_many(folder, monkeypatch, cycle):
    launched, launch = [], kernel.Kernel.__init__
    monkeypatch.setattr(kernel.Kernel, "__init__", lambda *given: launched.append(launch(*given)))
    assert run(folder / cycle, folder / "fast", "--jobs", 1).status == 0
    assert len(launched) == 1
    assert run(folder / cycle, folder / "fresh", "--fresh").status == 0
    notebooks = list(folder.glob("fresh/notebooks/*.ipynb"))
    assert len(launched) > len(notebooks)
    assert contents(folder / "fast") == contents(folder / "fresh")
    for path in notebooks:
        counts = [cell.execution_count for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        assert counts == list(range(1, len(counts) + 1))


def test_no_module_of_the_working_folder_reaches_a_notebook_that_is_cached(folder):
    (folder / "notebooks/scipy.py").write_text("raise ValueError")
    assert len(executed(folder)) == 5


def test_an_edited_notebook_finds_nothing_left_by_the_kits_own(folder):
    add_cell(folder / "notebooks/rail_overview.ipynb", PROBE.replace("rail.INDICATORS.get", "vars().get"))
    assert run(folder / "cycle.toml", folder / "fast", "--jobs", 1).status == 0
    assert run(folder / "cycle.toml", folder / "fresh", "--fresh").status == 0
    assert contents(folder / "fast") == contents(folder / "fresh")


def test_only_the_notebooks_whose_inputs_changed_run_again(folder, monkeypatch):
    overview = [("overview", "2028")]
    every = [(entity, year) for entity in "AB" for year in ("2027", "2028")] + overview
    assert executed(folder) == every
    assert executed(folder) == []
    edit(folder / "observations.csv", "B,2026,1000000,9", "B,2026,1000000,8")
    assert executed(folder) == [("B", "2028"), *overview]
    assert run(folder / "cycle.toml", folder / "scratch").status == 0
    assert contents(folder / "run") == contents(folder / "scratch")

    edit(folder / "observations.csv", "B,2023,1000000,3", "B,2023,1000000,4")  # B's NRV rises, and the CST with it.
    assert executed(folder) == every
    add_cell(folder / "notebooks/rail_overview.ipynb", "A remark.", markdown=True)
    assert executed(folder) == overview
    edit(folder / "cycle.toml", "date =", 'title = "Retitled"\ndate =')
    assert executed(folder) == []
    assert "Retitled" in html_text(folder / "run/report.html")
    for name in ("cycle.toml", "observations.csv"):  # No result changes, but the run folder's copy must.
        (folder / name).write_bytes((folder / name).read_bytes() + b"\n")
        assert executed(folder) == []
        assert (folder / "run/inputs" / name).read_bytes() == (folder / name).read_bytes()
    (folder / "run/workbook.xlsx").unlink()
    assert (executed(folder), (folder / "run/workbook.xlsx").exists()) == ([], True)

    edit(shutil.copytree(ROOT / "params/rules", folder / "rules") / "md-2026.toml", "value = 0.2,", "value = 0.3,")
    assert executed(folder) == every
    edit(folder / "cycle.toml", "date =", 'language = "ro"\ndate =')
    assert executed(folder) == every
    library = shutil.copytree(cache.LIBRARY, folder / "library")
    edit(library / "rail/law/steps.py", "Steps 1 to 3", "Steps one to three")
    monkeypatch.setattr(cache, "LIBRARY", library)
    assert executed(folder) == every


def test_a_notebook_that_looks_at_the_world_runs_every_time(folder):
    source = "from pathlib import Path\nprint('Remark:', Path('remark.txt').exists())"
    add_cell(folder / "notebooks/rail_overview.ipynb", source)
    executed(folder)
    (folder / "notebooks/remark.txt").touch()
    assert executed(folder) == [("overview", "2028")]
    assert "Remark: True" in html_text(folder / "run/report.html")


def test_a_damaged_cache_is_not_trusted(folder):
    executed(folder)
    for path in (folder / ".run.safetybook/cache").iterdir():
        path.write_bytes(path.read_bytes()[:-5])
    assert len(executed(folder)) == 5


@pytest.mark.parametrize(("mishap", "said"), [("os._exit(1)", "kernel crashed"), ("time.sleep(600)", "did not finish")])
def test_a_lost_kernel_is_reported_and_replaced(folder, mishap, said):
    source = f"import os, time\nif not os.path.exists('once'):\n    open('once', 'w').close()\n    {mishap}"
    add_cell(folder / "notebooks/rail_entity.ipynb", source)
    done = run(folder / "cycle.toml", folder / "run", "--jobs", 1, "--timeout", 8)
    assert (done.status, said in done.err, "in a new kernel" in done.err) == (0, True, True), done.err


@pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_no_kernel_outlives_an_interrupted_run_which_can_then_be_repeated(folder, how):
    source = "import os, time\nwhile entity == 'B' and not os.path.exists('go'):\n    time.sleep(0.1)"
    add_cell(folder / "notebooks/rail_entity.ipynb", source)
    command = [sys.executable, "-m", "safetybook", "run", folder / "cycle.toml", "--out", folder / "run", "--jobs", "2"]

    def heed_ctrl_c():  # A shell makes its background jobs ignore it.
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c) as process:
        next(line for line in process.stderr if line.startswith("[2/5]"))
        kernels = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(getattr(signal, how))
        assert "Traceback" not in process.stderr.read()

    def alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 30
    while how == "SIGKILL" and any(map(alive, kernels)) and time.monotonic() < deadline:
        time.sleep(0.1)  # With no chance to tidy up, the run leaves each kernel to notice that it is an orphan.
    assert (len(kernels) >= 2, any(map(alive, kernels))) == (True, False)
    (folder / "notebooks/go").touch()
    assert len(executed(folder)) == 5


def test_without_ipc_as_on_windows_a_kernel_talks_encrypted_over_loopback(folder, monkeypatch):
    monkeypatch.setattr(kernel, "HAS_IPC", False)
    source = "import ipykernel\nx = ipykernel.get_connection_info(unpack=True)\nprint(x['ip'], 'curve_publickey' in x)"
    add_cell(folder / "notebooks/rail_overview.ipynb", source)
    executed(folder)
    assert "127.0.0.1 True" in html_text(folder / "run/report.html")


def test_a_notebook_that_asks_for_another_case_is_not_given_its_own(folder):
    add_cell(folder / "notebooks/rail_entity.ipynb", "notebook.rail_case(cycle, 'B', 2027)")
    done = run(folder / "cycle.toml", folder / "run")
    assert (done.status, "Use safetybook.load(cycle)" in done.err) == (1, True)


def test_an_endless_loop_is_traced_to_its_cell(folder):
    template = folder / "notebooks/rail_entity.ipynb"
    small_cycle(folder, names="A")
    for source in ("while True:\n    pass", "print('never')"):
        add_cell(template, source)
    done = run(folder / "cycle.toml", folder / "run", "--timeout", 3, "--jobs", 1)
    assert done.status == 1
    assert f"in cell {len(nbformat.read(template, 4).cells) - 1}: it did not finish within 3 seconds" in done.err
