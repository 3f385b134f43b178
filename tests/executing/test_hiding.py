"""What a notebook hides, and the errors that it may have, as Jupyter's and Quarto's guides describe them."""

import re
import shutil
import zipfile

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from safetybook.executing import Job, Template
from safetybook.executing.sections import to_section
from support import ROOT, add_cell, cli, html_text, pdf_text, run, small_cycle, workspace

CASES = ROOT / "tests/cases/sources"


@pytest.fixture
def folder(tmp_path):
    small_cycle(workspace(tmp_path / "work"))
    return tmp_path / "work"


def study(folder, name, formats="html"):
    options = ("--out", folder / "study", "--renderer", "builtin", "--format", formats)
    return cli("study", name, folder / "cycle.toml", *options)


def section(*cells):
    job = Job("job", "a job", Template(ROOT / "own.ipynb", b""), {}, None)
    return to_section(new_notebook(cells=list(cells)), job)[0]


def is_shown(source, *tags):
    cell = new_code_cell(source, metadata={"tags": list(tags)}, outputs=[new_output("stream", text="SECRET")])
    return any(b"SECRET" in content for content in section(cell).figures.values())


@pytest.mark.parametrize("tag", ["notebook-only", "remove-cell", "remove_cell", "remove-output", "remove_output"])
def test_a_tag_hides_an_output(tag):
    assert (is_shown("x"), is_shown("x", tag), is_shown("x", tag, "after-entities")) == (True, False, False)


@pytest.mark.parametrize(
    "top",
    [
        "#| include: false",
        "#|output:false",
        "# | include: false",
        "#| output: False  # for now",
        "\n#| label: tbl-ours\r\n#| echo: false\r\n#| output: false\r",
        "%%time\n#| include: false",
    ],
)
def test_an_option_at_the_top_hides_an_output(top):
    assert not is_shown(f"{top}\nx")


@pytest.mark.parametrize(
    "source", ["#| include: true\nx", "#| echo: false\nx", "#| output: asis\nx", "x = '''\n#| include: false\n'''"]
)
def test_other_options_and_mere_text_hide_nothing(source):
    assert is_shown(source)


def test_warnings_count_hidden_cells_and_tell_of_a_mark_that_hides_nothing_in_a_notebook():
    hidden = new_markdown_cell("![](absent.png)", metadata={"tags": ["remove-cell"]})
    (alert,) = section(hidden, new_markdown_cell("::: {.content-hidden}\nA draft\n:::")).alerts
    assert alert.startswith("Warning: own.ipynb, cell 2: .content-hidden")


@pytest.mark.slow
def test_what_is_hidden_is_in_no_rendered_file_but_stays_in_the_archive(folder):
    shutil.copy(CASES / "hidden-cells.ipynb", folder / "notebooks/studies")
    done, out = study(folder, "hidden-cells", "html,pdf,docx"), folder / "study"
    assert done.status == 0, done.err
    with zipfile.ZipFile(out / "report.docx") as word:
        in_word = b"".join(map(word.read, word.namelist())).decode(errors="replace")
    for text in ((out / "report.html").read_text(encoding="utf-8"), pdf_text(out / "report.pdf"), in_word):
        assert re.findall(r"SHOWN|PRIVATE\d", text) == ["SHOWN"]
    archived = (out / "notebooks/hidden-cells.ipynb").read_text(encoding="utf-8")
    assert re.findall(r"PRIVATE(\d)", archived) == list("12345")


@pytest.mark.slow
def test_a_notebook_goes_on_after_an_error_that_it_expects(folder):
    shutil.copy(CASES / "expected-error.ipynb", folder / "notebooks/studies")
    done = study(folder, "expected-error")
    assert done.status == 0, done.err
    assert "ZeroDivisionError: division by zero AFTERWARDS" in html_text(folder / "study/report.html")
    nbformat.validate(nbformat.read(folder / "study/notebooks/expected-error.ipynb", 4))


@pytest.mark.slow
def test_a_clean_exit_after_the_result_ends_the_notebook_and_not_the_run(folder):
    number = add_cell(folder / "notebooks/rail_entity.ipynb", "import sys\nprint('BEFORE')\nsys.exit(0)")
    add_cell(folder / "notebooks/rail_entity.ipynb", "print('NEVER')")
    done = run(folder / "cycle.toml", folder / "run")
    assert done.status == 0, done.err
    assert re.findall("BEFORE|NEVER|SystemExit", html_text(folder / "run/report.html")) == ["BEFORE"]
    assert re.findall(r"Warning: rail_entity.ipynb, cell (\d+): (it \w+)", done.err) == [(str(number), "it ended")]
