import nbformat
import pytest

from safetybook.executing import Template
from safetybook.executing.purity import impurity
from safetybook.methods import METHODS, Rail
from support import ROOT


@pytest.mark.parametrize("folder", [ROOT, ROOT / "tests/cases/run-format-1/inputs/templates"])
@pytest.mark.parametrize("method", METHODS.values())
def test_the_shipped_notebooks_can_be_cached(folder, method):
    paths = sorted(folder.glob(f"notebooks/{method.name}_*.ipynb"))
    assert [impurity(Template.read(path), method.modules) for path in paths] == [None, None]


def doubt(source):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    return impurity(Template(ROOT, nbformat.writes(notebook).encode()), Rail.modules)


@pytest.mark.parametrize(
    "source",
    [
        "from pathlib import Path",
        "import os.path",
        "import pandas as pd",
        "import helper",
        "import datetime",
        "from safetybook import load",
        "import safetybook",
        "from IPython.display import Image",
        "from safetybook.notebook import *",
        "open('remark.txt')",
        "__import__('os')",
        "case.entity.accidents[0].date.today()",
        "notebook.load_cycle('other.toml')",
        "print(cycle)",
        "%run other.py",
        "x = !dir",
    ],
)
def test_whatever_could_reach_outside_keeps_a_notebook_out_of_the_cache(source):
    assert doubt(source).startswith("cell 1 uses ")


def test_plain_arithmetic_on_the_case_does_not():
    assert doubt("from fractions import Fraction\nprint(entity, sum(Fraction(n) for _, n in railway.figures))") is None
