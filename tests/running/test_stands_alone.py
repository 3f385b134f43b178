"""A run folder holds all that its report was made from, wherever the working folder and its data lie."""

import json
import shutil

import pytest
from PIL import Image

from safetybook.executing import Section
from safetybook.inputs.loading import load_cycle
from safetybook.kit import KIT, Workspace
from safetybook.running.used import used_files
from support import ROOT, add_cell, cli, contents, edit, html_text, run, small_cycle, workspace


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    work = workspace(tmp_path.resolve() / "work")
    (work / "reports").mkdir()
    (work / "reports/foreword.md").write_text("Our own foreword.")
    return work


@pytest.fixture
def linked(folder):
    """The cycle file, by way of a link."""
    drive = small_cycle(folder.parent / "drive/2027").parents[1]
    try:
        (folder / "data").symlink_to(drive, target_is_directory=True)
    except OSError:
        pytest.skip("this account may not make links")
    return folder / "data/2027/cycle.toml"


def fingerprint(out):
    return json.loads((out / "manifest.json").read_bytes())["fingerprint"]


def rerun_from_a_copy(folder, out, *options):
    """In another working folder, and with the original gone."""
    other = workspace(folder.parent / "auditor")
    copy = shutil.copytree(out, other / "copy")
    shutil.rmtree(folder)
    done = run(copy / "inputs/cycle.toml", other / "again", *options)
    assert done.status == 0, done.err
    assert f": {copy / 'inputs/templates'}, " in done.err.splitlines()[0]
    assert "not archived" not in done.err
    assert fingerprint(other / "again") == fingerprint(copy)
    assert cli("verify", copy).status == 0
    return copy, other / "again"


@pytest.mark.slow
def test_modules_and_all_else_are_archived_and_give_the_same_run_again(folder):
    cycle = small_cycle(folder / "data/2027")
    files = {
        "notebooks/helper.py": "from ours.words import WORD",
        "notebooks/ours/__init__.py": "",
        "notebooks/ours/words.py": "WORD = 'first'",
        "notebooks/script.py": "print('script')",
        "notebooks/remark.txt": "remark",
        "code/far.py": "WORD = 'far'",
    }
    for name, text in {**files, "notebooks/unused.py": ""}.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    Image.new("RGB", (9, 9)).save(folder / "data/map.png")
    source = "import sys\nsys.path.append('../code')\nimport far, helper\n%run script.py\n"
    source += "print(helper.WORD, far.WORD, open('remark.txt').read())"
    add_cell(folder / "notebooks/rail_entity.ipynb", source)
    add_cell(folder / "notebooks/rail_overview.ipynb", "![A map](../data/map.png)", markdown=True)
    assert run(cycle, folder / "run").status == 0
    first = fingerprint(folder / "run")

    edit(folder / "notebooks/ours/words.py", "first", "the second")  # The other modules are compiled by now.
    done = run(cycle, folder / "run")
    assert (done.status, "Warning: a notebook" in done.err) == (0, False), done.err
    assert fingerprint(folder / "run") != first
    archived = contents(folder / "run/inputs/templates")
    assert {name for name in archived if name.endswith((".py", ".pyc", ".txt"))} == set(files)

    copy, again = rerun_from_a_copy(folder, folder / "run")
    assert contents(again) == contents(copy)
    page = html_text(again / "report.html")
    assert ("Our own foreword." in page, "script the second far remark" in page) == (True, True)
    assert "Not shown" not in page


@pytest.mark.slow
def test_an_aviation_run_in_romanian_has_the_same_fingerprint_again(folder):
    for name in ("params", "data/fictional-aviation"):
        shutil.copytree(ROOT / name, folder / name)
    edit(folder / "params/fictional-aviation.toml", 'language = "en"', 'language = "ro"')
    assert run(folder / "params/fictional-aviation.toml", folder / "run", "--date", "2026-05-04").status == 0
    rerun_from_a_copy(folder, folder / "run", "--date", "2026-05-04")


def test_a_table_of_the_cycle_is_never_archived_whole_and_other_files_are_named(folder):
    cycle = small_cycle(folder / "notebooks")
    own = ("notebooks/observations.csv", "old-register.csv", "../shared.py", "../font.ttf", "notebooks/late.py")
    for name in own[1:]:
        (folder / name).touch()
    opened = {(folder / name).resolve(): 0 for name in own}
    files, warnings = used_files(Section("", "", {}, {"../../x.png": b""}, [], opened), "notebooks", load_cycle(cycle))
    assert list(files) == ["notebooks/late.py"]
    said = ("x.png, which is not", "old-register.csv, which is not", "shared.py, which is not", "late.py changed while")
    assert [text in line for text, line in zip(said, warnings, strict=True)] == [True] * 4


@pytest.mark.slow
def test_data_on_a_linked_drive_keeps_its_working_folder(folder, linked, monkeypatch):
    shutil.copytree(ROOT / "params/rules", folder / "params/rules")
    (folder / "params/rules/md-2026.toml").rename(folder / "params/rules/ours.toml")
    edit(linked, "md-2026", "ours")
    add_cell(
        folder / "notebooks/rail_entity.ipynb", "import safetybook\nsafetybook.load(cycle)\nprint('Our own cell.')"
    )
    monkeypatch.chdir(folder.parent)
    done = cli("run", linked.relative_to(folder.parent), "--renderer", "builtin", "--format", "html")
    assert (done.status, "not archived" in done.err) == (0, False), done.err
    assert f"Working folder: {folder}\n" in done.err
    page = html_text(folder / "reports/runs/2027/report.html")
    assert ("Our own foreword." in page, "Our own cell." in page) == (True, True)
    done = cli("next", folder / "reports/runs/2027", "--out", folder / "data/2028")
    assert (done.status, "NOT carried" in done.out + done.err) == (0, False), done.err


def test_a_shell_that_has_followed_the_link_still_finds_the_working_folder(folder, linked, monkeypatch):
    monkeypatch.chdir(linked.parent)
    here = linked.relative_to(linked.parent)
    monkeypatch.setenv("PWD", str(linked.parent))
    assert Workspace.around(here).root == folder
    monkeypatch.setenv("PWD", str(folder))  # As after os.chdir.
    assert Workspace.around(here).root == KIT
    assert Workspace.around(here).describe(here).startswith("Working folder: none")


def test_a_link_from_outside_leads_into_the_working_folder(folder, linked):
    (link := folder.parent / "cycle.toml").symlink_to(small_cycle(folder / "own"))
    assert Workspace.around(link).root == folder
