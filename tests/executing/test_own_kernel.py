"""A notebook with edited code behaves as it does under papermill: it has a kernel to itself, which ends cleanly."""

import re

import nbformat
import psutil
import pytest

from support import add_cell, html_text, run, small_cycle, workspace

pytestmark = pytest.mark.slow
NAMES = "ABC"


@pytest.fixture
def folder(tmp_path):
    small_cycle(workspace(tmp_path / "work"), names=NAMES)
    return tmp_path / "work"


def run_with(folder, *sources, jobs=1):
    for source in sources:
        add_cell(folder / "notebooks/rail_entity.ipynb", source)
    done = run(folder / "cycle.toml", folder / "run", "--jobs", jobs)
    assert done.status == 0, done.err
    return done


def printed(folder, name):
    """By cell."""
    cells = nbformat.read(folder / f"run/notebooks/rail-{name}-2027.ipynb", as_version=4).cells
    return ["".join(output.get("text", "") for output in cell.get("outputs", [])) for cell in cells]


def test_a_logger_writes_each_railways_lines_in_its_own_chapter_alone(folder):
    source = """import logging, sys
log = logging.getLogger("ours")
log.addHandler(handler := logging.StreamHandler(sys.stdout))
handler.setFormatter(logging.Formatter(f"Log of {entity}: %(message)s"))
log.warning("checked")"""
    run_with(folder, source)
    assert re.findall(r"Log of (\w): checked", html_text(folder / "run/report.html")) == list(NAMES)


def test_what_a_subprocess_prints_is_kept_in_its_own_cell(folder, monkeypatch):
    monkeypatch.delenv("PYTEST_CURRENT_TEST")  # ipykernel does not listen to subprocesses if it sees this.
    lines = [f"import os\nos.system(f'echo Said {n} for {{entity}}');" for n in range(16)]
    run_with(folder, *lines, jobs=3)
    for name in NAMES:
        assert [text.strip() for text in printed(folder, name)[-16:]] == [f"Said {n} for {name}" for n in range(16)]


def test_a_file_left_open_is_whole_before_the_overview_runs(folder):
    add_cell(folder / "notebooks/rail_overview.ipynb", f"print([open(f'{{x}}.txt').read() for x in {NAMES!r}])")
    run_with(folder, "remarks = open(f'{entity}.txt', 'w')\nremarks.write(f'About {entity}');")
    assert "['About A', 'About B', 'About C']" in html_text(folder / "run/report.html")


def test_each_has_a_new_kernel_that_was_started_ahead_of_need(folder):
    source = "import os, psutil, time\nprint(os.getpid(), psutil.Process().create_time(), time.time())"
    done = run_with(folder, source)
    pids, started, ran = zip(*(map(float, printed(folder, name)[-1].split()) for name in NAMES), strict=True)
    assert len(set(pids)) == 3
    assert (started[1] < ran[0], started[2] < ran[1]) == (True, True)
    assert not {child.pid for child in psutil.Process().children()} & set(pids)
    assert "rail_entity.ipynb has edited code" in done.err


def test_random_numbers_follow_from_the_entity_and_year(folder):
    run_with(folder, "import random, numpy\nprint(random.random(), numpy.random.rand())", jobs=2)
    first = [printed(folder, name)[-1] for name in NAMES]
    assert "Notebooks: 3 executed, 1 unchanged" in run_with(folder).err
    assert ([printed(folder, name)[-1] for name in NAMES], len(set(first))) == (first, 3)


def test_no_output_is_lost_when_the_kernel_writes_faster_than_the_run_reads(folder):
    small_cycle(folder, names="A")
    run_with(folder, "for n in range(5000):\n    print(n, flush=True)")
    assert printed(folder, "A")[-1].split() == list(map(str, range(5000)))
