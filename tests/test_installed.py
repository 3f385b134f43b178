"""The kit outside its checkout."""

import datetime
import json
import os
import shutil
import socket
import subprocess
import sys
import sysconfig
import time
import urllib.request
import venv

import openpyxl
import pytest

from support import ROOT, add_cell, cli, contents, edit, html_text, pdf_text, run

pytestmark = pytest.mark.slow

LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="40"><text y="30">OUR LOGO</text></svg>'


def call(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


def installed(folder, source):
    """A new environment with its own safetybook, which borrows the dependencies of this one."""
    venv.create(folder, symlinks=os.name != "nt")
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    packages = call(python, "-X", "utf8", "-c", "import sysconfig; print(sysconfig.get_path('purelib'))")
    with open(f"{packages}/borrowed.pth", "w", encoding="utf-8") as file:  # noqa: PTH123
        file.write(sysconfig.get_path("purelib"))
    call(
        python, "-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed", source
    )
    assert call(python, "-X", "utf8", "-c", "import safetybook; print(safetybook.__file__)").startswith(packages)
    return python.with_name("safetybook")


@pytest.mark.parametrize(
    "source",
    ["wheel", pytest.param("git", marks=pytest.mark.skipif(not shutil.which("git"), reason="git is not installed"))],
)
def test_installed_elsewhere_it_makes_a_working_folder_whose_edits_are_used(tmp_path, source):
    copy = shutil.copytree(
        ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(".*", "runs", "tests", "__pycache__")
    )
    if source == "wheel":
        call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path / "dist", cwd=copy)
        (what,) = (tmp_path / "dist").iterdir()
    else:
        for words in ("init -q", "add .", "-c user.name=test -c user.email=test@example.org commit -qm test"):
            call("git", *words.split(), cwd=copy)
        what = f"git+{copy.as_uri()}"
    home = tmp_path / "Siguranța feroviară {2027}"
    command = installed(home / "mediu nou", what)
    shutil.rmtree(copy, ignore_errors=True)

    work = home / "dosar de lucru"
    call(command, "init", work)
    own = shutil.copytree(work / "data/templates", work / "data/anul 2027")
    book = openpyxl.load_workbook(own / "railways.xlsx")
    for year, killed in zip(range(2021, 2026), (1, 2, 3, 6, 9), strict=True):
        book["observations"].append(["CFM", "Calea Ferată", year, 10**6, *[None] * 5, killed, *[None] * 5, 0])
    book["accidents"].append(["CFM", "1", datetime.date(2022, 3, 4), 0, 1])
    book.save(own / "railways.xlsx")
    add_cell(work / "notebooks/rail_entity.ipynb", "Our own remark.", markdown=True)
    (work / "reports/foreword.md").write_text("## Cuvânt înainte\n\nOur foreword.", encoding="utf-8")
    (work / "reports/logo.svg").write_text(LOGO)
    edit(work / "reports/styles/page.css", "#1f4e79", "#abcdef")
    edit(work / "reports/styles/page.typ", "$body$", "Our style.\n\n$body$")
    call(command, "run", own / "cycle.toml", cwd=tmp_path)

    out = work / "reports/runs/anul 2027"
    page, printed = (out / "report.html").read_text(encoding="utf-8"), pdf_text(out / "report.pdf")
    for text in (html_text(out / "report.html"), printed):
        assert all(part in text for part in ("NRV = 2,971.56", "Our own remark.", "Cuvânt înainte"))
    assert ("#abcdef" in page, "Our style." in printed, "OUR LOGO" in printed) == (True, True, True)
    assert "Verified" in call(command, "verify", out)


@pytest.mark.parametrize("language", ["en", "ro"])
def test_init_suggests_an_example_in_the_language_asked_for(tmp_path, language):
    example = tmp_path / cli("init", tmp_path, "--language", language).out.split()[-1]
    assert f'\nlanguage = "{language}"' in example.read_text(encoding="utf-8")
    assert cli("check", example).status == 0


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "README.md").write_text("mine")
    assert (cli("init", tmp_path).status, contents(tmp_path)) == (2, {"README.md": b"mine"})


def test_the_notebooks_and_styles_of_the_first_release_still_run(tmp_path):
    old = ROOT / "tests/cases/run-format-1"
    work = shutil.copytree(old / "inputs/templates", tmp_path / "work")
    done = run(shutil.copytree(old / "inputs", work / "params") / "cycle.toml", tmp_path / "run")
    assert done.status == 0, done.err
    assert cli("verify", tmp_path / "run").status == 0
    assert "Verdicts that moved: none" in cli("diff", old, tmp_path / "run").out
    assert "Watch list" in html_text(tmp_path / "run/report.html")


def test_lab_serves_the_folder_with_this_interpreter_as_its_kernel(tmp_path):
    cli("init", tmp_path / "work")
    decoy = tmp_path / "jupyter/kernels/python3"
    decoy.mkdir(parents=True)
    (decoy / "kernel.json").write_text('{"argv": ["another-python"], "display_name": "Other", "language": "python"}')
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}", "--IdentityProvider.token=test"]
    variables = {
        name: str(tmp_path / "jupyter") for name in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR")
    }
    command = [sys.executable, "-m", "safetybook", "lab", tmp_path / "work", "--", *options]

    def get(path):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(240):
            try:
                return json.load(opener.open(f"http://127.0.0.1:{port}/api/{path}?token=test"))
            except OSError:
                assert server.poll() is None
                time.sleep(0.25)
        raise TimeoutError(path)

    with subprocess.Popen(command, env=os.environ | variables, stderr=subprocess.DEVNULL) as server:
        try:
            assert get("kernelspecs")["kernelspecs"]["python3"]["spec"]["argv"][0] == sys.executable
            assert "rail_entity.ipynb" in [each["name"] for each in get("contents/notebooks")["content"]]
        finally:
            server.terminate()
