"""Set safetybook up in .venv, then build the example report or run the checks. Needs only Python 3.11+.

python make.py report [CYCLE] [options of `safetybook run`]
python make.py test [options of pytest]
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
EXAMPLE = ROOT / "params" / "europe-2026.toml"
QUARTO_SECONDS = 300


def python(*arguments: object, cwd: Path | None = ROOT) -> None:
    if status := subprocess.run([str(PYTHON), *map(str, arguments)], cwd=cwd, check=False).returncode:
        sys.exit(status)


def point_to_source() -> None:
    """Name lib/ by a relative path, which is plain ASCII wherever the clone is.

    The editable install writes the whole path in UTF-8, but Python up to 3.12.3 reads it in the system's code page.
    """
    for file in (*VENV.glob("Lib/site-packages/*safetybook.pth"), *VENV.glob("lib/*/site-packages/*safetybook.pth")):
        file.write_text(os.path.relpath(ROOT / "lib", file.parent) + "\n", encoding="ascii")


def install() -> None:
    """Install the pinned versions, unless this very set is there already."""
    point_to_source()  # An environment that an earlier install left unable to start.
    stamp = VENV / "safetybook-installed"
    pins = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    wanted = hashlib.sha256(pins + os.fsencode(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing the pinned packages into .venv. The first time takes a few minutes.", flush=True)
    venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    pip = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    python(*pip, "--requirement", "requirements.txt")
    python(*pip, "--no-deps", "--no-build-isolation", "--editable", ".")
    point_to_source()
    stamp.write_text(wanted)


def try_quarto() -> None:
    """Quarto's package downloads from GitHub, which many networks block. Try once, and carry on."""
    tried = VENV / "safetybook-quarto-tried"
    if os.environ.get("CI") or tried.exists() or shutil.which("quarto"):
        return
    tried.touch()
    command = [
        str(PYTHON),
        "-m",
        "pip",
        "install",
        "--constraint",
        "requirements.txt",
        "--editable",
        ".[quarto]",
    ]
    try:
        subprocess.run(command, cwd=ROOT, capture_output=True, timeout=QUARTO_SECONDS, check=True)
    except subprocess.SubprocessError:
        print("Quarto could not be installed here, so the built-in renderer will be used.", flush=True)
    point_to_source()


def report(arguments: list[str]) -> None:
    try_quarto()
    cycle = [] if arguments and not arguments[0].startswith("-") else [EXAMPLE]
    python("-m", "safetybook", "run", *cycle, *arguments, cwd=None)


def test(arguments: list[str]) -> None:
    python("-m", "ruff", "check", ".")
    python("-m", "ruff", "format", "--check", ".")
    python("-m", "mypy")
    python("-c", "from importlinter.cli import lint_imports_command; lint_imports_command()", "--no-logo", "--no-cache")
    python("-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", *arguments)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what an old Python meets first
        sys.exit("safetybook needs Python 3.11 or later.")
    jobs = {"report": report, "test": test}
    job, *arguments = sys.argv[1:] or [""]
    if job not in jobs:
        print(__doc__)
        sys.exit(0 if job in ("-h", "--help") else 2)
    install()
    jobs[job](arguments)


if __name__ == "__main__":
    main()
