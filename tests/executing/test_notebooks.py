import re
import shutil

import nbclient
import nbformat
import pytest

from support import ROOT, add_cell, contents, edit, html_text, pdf_pages, pdf_text, rows_of, run, small_cycle, workspace

pytestmark = pytest.mark.slow


@pytest.fixture
def folder(tmp_path):
    small_cycle(workspace(tmp_path / "work"))
    return tmp_path / "work"


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("import sys; sys.exit(0)", "it ended without calling notebook.deliver"),
        ("import sys; sys.exit(3)", "SystemExit: 3"),
        ("%no_such_magic", "UsageError"),
        ("import os; os._exit(1)", "kernel crashed"),
        ("import time; time.sleep(600)", "did not finish within 10 seconds"),
    ],
)
def test_a_failed_notebook_is_named_and_leaves_the_previous_report(folder, fictional_run, source, said):
    shutil.copytree(fictional_run, folder / "run")
    number = add_cell(folder / "notebooks/rail_entity.ipynb", source, at=2)
    done = run(folder / "cycle.toml", folder / "run", "--timeout", 10)
    assert done.status == 1
    assert f"rail_entity.ipynb failed for A, 2027 in cell {number}" in done.err
    assert said in done.err
    assert contents(folder / "run") == contents(fictional_run)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [("notebook.deliver(result)", "pass", "without calling"), ("year = 2026", "yaer = 2026", "does not set year")],
)
def test_a_notebook_must_take_its_parameters_and_deliver(folder, old, new, said):
    edit(folder / "notebooks/rail_entity.ipynb", old, new)
    done = run(folder / "cycle.toml", folder / "run")
    assert (done.status, said in done.err) == (1, True), done.err


def test_what_an_analyst_adds_reaches_both_reports(folder):
    template = folder / "notebooks/rail_entity.ipynb"
    add_cell(template, "A *remark* of our own.", markdown=True)
    add_cell(template, "print('printed for', entity)")
    add_cell(template, "import pandas as pd\npd.DataFrame({'own column': [4711]})")
    add_cell(template, "import matplotlib.pyplot as plt\nplt.plot([1, 2]);")
    done = run(folder / "cycle.toml", folder / "run", formats="html,pdf")
    assert done.status == 0, done.err
    for text in (html_text(folder / "run/report.html"), pdf_text(folder / "run/report.pdf")):
        assert all(part in text for part in ("A remark of our own.", "printed for A", "own column", "4,711"))
        assert "differ from the standard method" not in text
    assert "data:image/png" in (folder / "run/report.html").read_text(encoding="utf-8")


def test_a_long_table_runs_over_pages_and_repeats_its_header(folder):
    source = (
        "import pandas as pd\npd.set_option('display.max_rows', None)\npd.DataFrame({'Repeated': range(7000, 7200)})"
    )
    add_cell(folder / "notebooks/rail_entity.ipynb", source)
    assert run(folder / "cycle.toml", folder / "run", formats="pdf").status == 0
    pages = [page for page in pdf_pages(folder / "run/report.pdf") if re.search(r" 7,[01]\d\d ", page)]
    assert len(pages) >= 3
    assert all("Repeated" in page for page in pages)
    assert "199 7,199" in pages[-1]


def test_an_edited_calculation_changes_the_results_and_the_cover_says_so(folder):
    source = "from dataclasses import replace\nrules = replace(rules, tolerance=1)"
    add_cell(folder / "notebooks/rail_entity.ipynb", source, at=3)
    assert run(folder / "cycle.toml", folder / "run").status == 0
    assert rows_of(folder / "run/results/rail_indicators.csv")[2]["step2"] == "passed"  # 5 ≤ 2 × 2.97
    assert "differ from the standard method: A, 2027" in html_text(folder / "run/report.html")


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.name)
def test_a_template_runs_as_it_stands(path):
    notebook = nbclient.execute(nbformat.read(path, as_version=4), cwd=path.parent)
    assert any("text/html" in out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", []))
