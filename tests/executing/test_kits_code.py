"""Which notebooks may share a kernel and be cached."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from safetybook.executing import Template
from support import ROOT


@pytest.mark.parametrize("folder", [ROOT, ROOT / "tests/cases/run-format-1/inputs/templates"])
def test_the_code_of_each_shipped_notebook_is_listed(folder):
    templates = [Template(path, path.read_bytes()) for path in sorted(folder.glob("notebooks/*.ipynb"))]
    unlisted = {each.code_mark: each.path.stem for each in templates if not each.has_the_kits_code}
    assert (len(templates), unlisted) == (4, {}), "Add these to KITS_CODE in executing/jobs.py."


def after(change):
    path = ROOT / "notebooks/rail_entity.ipynb"
    notebook = nbformat.read(path, as_version=4)
    change(notebook.cells)
    return Template(path, nbformat.writes(notebook).encode()).has_the_kits_code


@pytest.mark.parametrize(
    "change",
    [
        lambda cells: cells.append(new_markdown_cell("A remark.")),
        lambda cells: cells.append(new_code_cell("")),
        lambda cells: cells[-1].metadata.update(tags=["notebook-only"]),
        lambda cells: cells[-1].update(execution_count=7, outputs=[new_output("stream", text="saved")]),
    ],
)
def test_prose_and_what_jupyterlab_saves_leave_the_code_the_kits_own(change):
    assert after(change)


@pytest.mark.parametrize(
    "change",
    [
        lambda cells: cells.append(new_code_cell("1 + 1")),
        lambda cells: cells.pop(),
        lambda cells: cells.reverse(),
        lambda cells: cells[1].update(source=cells[1].source + "\nimport logging"),
        lambda cells: cells[2].metadata.update(tags=["skip-execution"]),
    ],
)
def test_any_change_to_the_code_does_not_even_in_a_checkout(change):
    assert not after(change)
