"""Run Pandoc, Typst or Quarto."""

import os
import subprocess
from pathlib import Path

from ..errors import RunError
from ..language import t


def call(command: list[str], folder: Path | None = None, text: str = "", **variables: str) -> str:
    done = subprocess.run(
        command,
        cwd=folder,
        input=text.encode(),
        capture_output=True,
        env={**os.environ, **variables},
        check=False,
    )
    if done.returncode:
        said = (done.stderr or done.stdout).decode(errors="replace").strip()[-3000:]
        raise RunError(t("{program} could not render the report:", program=Path(command[0]).name) + f"\n{said}")
    return done.stdout.decode()
