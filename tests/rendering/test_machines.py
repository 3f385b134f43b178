"""The analyst's machine: Windows, an older Quarto, and a working folder from an earlier release."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest

from safetybook import kit
from safetybook.errors import RunError
from safetybook.rendering import choose_renderer, engines, report_sources
from support import ROOT, add_cell, edit, html_text, pdf_text, run, small_cycle

RELEASED = ROOT / "tests/cases/run-format-1/inputs/templates"
WINDOWS_PANDOC = Path(os.environ.get("WINDOWS_PANDOC") or ROOT / ".venv/windows/pypandoc/files/pandoc.exe")
HOSTILE = "=1+1 <b>|{{< env HOME >}} $a$ #panic() ../c"
posix = pytest.mark.skipif(os.name == "nt", reason="it needs a shell script")


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return str(path)


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    """A command that runs the Windows Pandoc."""
    if not shutil.which("wine") or not WINDOWS_PANDOC.is_file():
        pytest.skip("it needs Wine, and pandoc.exe from .ci/run or in WINDOWS_PANDOC")
    folder = tmp_path_factory.mktemp("wine")
    prefix = os.environ.get("WINEPREFIX") or WINDOWS_PANDOC.parent / "wine"
    variables = f"LC_ALL=C.UTF-8 WINEDEBUG=-all WINEPREFIX='{prefix}'"
    once = f"""{variables} wine '{WINDOWS_PANDOC}' "$@" <"$given" """
    # About one call in 300 ends with Wine itself killed by SIGSEGV. That status alone gets a second try.
    lines = [f"given='{folder}'/$$", 'cat >"$given"', once, "status=$?", "[ $status = 139 ] || exit $status", once]
    command = script(folder / "pandoc", "\n".join(lines))
    if subprocess.run([command, "--version"], input=b"", capture_output=True, check=False).returncode:
        pytest.skip("Wine cannot start here")
    return command


@pytest.mark.slow
@pytest.mark.parametrize(("language", "title"), [("ro", "Siguranța căilor ferate: țară, Șoldănești"), ("en", HOSTILE)])
def test_the_windows_pandoc_renders_an_old_working_folder(tmp_path, monkeypatch, wine, language, title):
    monkeypatch.setattr(engines, "pandoc", lambda: wine)
    folder = shutil.copytree(RELEASED, tmp_path / "work")
    edit(folder / "reports/styles/styles.lua", "-- Carries", "-- Edited, so it does not yield. Carries")
    add_cell(folder / "notebooks/rail_entity.ipynb", "Țară și voilà, $\\alpha$ $\\țară{à}$", markdown=True)
    cycle = small_cycle(folder, names=[title], top=f'language = "{language}"\ntitle = {json.dumps(title)}')
    done = run(cycle, tmp_path / "run", formats="html,pdf")
    assert done.status == 0, done.err
    assert done.err.count("formula \\țară{à}.") == 1
    page, printed = html_text(tmp_path / "run/report.html"), pdf_text(tmp_path / "run/report.pdf")
    assert page.startswith(title)
    assert all(f"{title} · " in text and "Țară și voilà" in text for text in (page, printed))
    assert b"\r" not in (tmp_path / "run/report.html").read_bytes()


@posix
@pytest.mark.slow
def test_an_older_quarto_is_passed_over_or_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda *_, **__: str(tmp_path / "quarto"))
    script(tmp_path / "quarto", "echo 1.8.27")
    said = []
    assert choose_renderer("auto", said.append).description.startswith("Pandoc")
    assert said == ["Quarto 1.8.27 is too old: the report needs 1.9 or later. The built-in renderer is used."]
    with pytest.raises(RunError, match=r"1\.8\.27 is too old.*--renderer builtin"):
        choose_renderer("quarto", said.append)
    script(tmp_path / "quarto", "echo 1.10.2")
    assert choose_renderer("auto", said.append).description == "Quarto 1.10.2"


def test_every_file_of_the_kit_is_listed_so_that_a_copy_of_it_will_yield_to_a_later_one():
    paths = [*ROOT.glob("notebooks/**/*.ipynb"), *ROOT.glob("params/rules/*.toml")]
    names = [*report_sources(kit.Workspace(ROOT)), *(path.relative_to(ROOT).as_posix() for path in paths)]
    marks = {kit._mark((ROOT / x).name, (ROOT / x).read_bytes()): x for x in names if ".ipynb_checkpoints" not in x}
    assert {mark: name for mark, name in marks.items() if kit._RELEASED.get(mark) != name} == {}


def test_only_an_unedited_copy_from_a_release_yields(tmp_path, monkeypatch):
    monkeypatch.setattr(kit, "KIT", tmp_path / "kit")
    folder = shutil.copytree(RELEASED, tmp_path / "work")
    paths = [path for path in folder.rglob("*") if path.is_file()]
    for path in paths:
        new = kit.KIT / path.relative_to(folder)
        new.parent.mkdir(parents=True, exist_ok=True)
        new.write_bytes(b"present")
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    template = folder / "notebooks/rail_entity.ipynb"
    notebook = nbformat.read(template, 4)
    notebook.cells[-1].execution_count = 7
    nbformat.write(notebook, template)
    assert {kit.present(path) for path in paths} == {b"present"}

    notebook.cells[-1].metadata.tags = ["notebook-only", "own"]
    nbformat.write(notebook, template)
    edit(folder / "reports/styles/page.css", "15px", "16px")
    assert {path.name for path in paths if kit.present(path) != b"present"} == {"page.css", "rail_entity.ipynb"}


@pytest.mark.slow
@pytest.mark.parametrize("edited", ["page.typ", "styles.lua"])
def test_a_released_style_file_that_was_edited_works_with_the_present_others(tmp_path, edited):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    path = tmp_path / "reports/styles" / edited
    path.write_bytes(path.read_bytes() + b"\n")
    cycle = small_cycle(tmp_path)
    (tmp_path / "air.csv").write_text("id,date,entity,reported_score\nred-1,2025-05-05,Air,X0\n")
    cycle.write_text(f'{cycle.read_text()}[aviation]\nyears = [2025]\noccurrences = "air.csv"\n')
    done = run(cycle, tmp_path / "run", formats="pdf")
    assert done.status == 0, done.err
    assert "red-1" in pdf_text(tmp_path / "run/report.pdf")
    assert "Step 2" in pdf_text(tmp_path / "run/notices/A.pdf")
