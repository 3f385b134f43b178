"""The European cycle against a plain papermill loop, and at ten times its size. It takes about ten minutes.

Each target is a ratio between two measurements of this one run. Exits with 1 if any is missed.
"""

import argparse
import csv
import json
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import measure
from safetybook.kit import KIT

CYCLE, OBSERVATIONS = "params/europe-2026.toml", "data/europe/europe-rail-2010-2024.csv"


def notebooks(cycle: Path) -> list[tuple[Path, dict[str, object]]]:
    from safetybook.inputs.loading import load_cycle

    network, given = load_cycle(cycle).network(), {"cycle": str(cycle)}
    each = [
        (KIT / "notebooks/rail_entity.ipynb", {**given, "entity": entity, "year": year})
        for entity in network.entities
        for year in network.years
    ]
    return [*each, (KIT / "notebooks/rail_overview.ipynb", {**given})]


def papermill_loop(cycle: Path) -> None:
    """What one would write first: each notebook in turn, in its own kernel. It renders nothing."""
    import time

    import papermill

    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for number, (template, parameters) in enumerate(notebooks(cycle)):
        start = time.perf_counter()
        papermill.execute_notebook(template, cycle.parent / f"{number}.ipynb", parameters, progress_bar=False)
        print(f"notebook: {time.perf_counter() - start}")


def floor(cycle: Path) -> None:
    """The same cells in this one process, on inputs read once, with no kernel and nothing shown or rendered."""
    from functools import cache
    from unittest import mock

    from safetybook import notebook, rail
    from safetybook.inputs.loading import load_cycle

    cases = rail.cases(load_cycle(cycle).network())

    @cache
    def cells(template: Path) -> list[str]:
        found = json.loads(template.read_bytes())["cells"]
        code = [cell for cell in found if cell["cell_type"] == "code"]
        return ["".join(cell["source"]) for cell in code if "parameters" not in cell["metadata"].get("tags", [])]

    with mock.patch.object(notebook, "rail_case", lambda _, *key: cases[key]), mock.patch("IPython.display.display"):
        for template, parameters in notebooks(cycle):
            for source in cells(template):
                exec(source, parameters)


def example(folder: Path, copies: int) -> Path:
    """The European cycle, with each country `copies` times over."""
    shutil.copytree(KIT / "params", folder / "params")
    shutil.copytree(KIT / "data/europe", folder / "data/europe")
    for path in (folder / "data/europe").glob("*.csv"):
        rows = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(row | {"entity": f"{row['entity']}{n or ''}"} for n in range(copies) for row in rows)
    return folder / CYCLE


def run(cycle: Path, formats: str = "html", out: str = "run") -> measure.Measured:
    return measure.safetybook("run", cycle, "--out", cycle.parent / out, "--format", formats, "--renderer", "builtin")


def median_of_five(command: Callable[[], measure.Measured]) -> measure.Measured:
    """For commands so short that one hiccup of the machine would decide the result."""
    return sorted((command() for _ in range(5)), key=lambda each: each.seconds)[2]


def benchmark(folder: Path, with_pdf: bool) -> bool:
    def timed(name: str, found: measure.Measured) -> measure.Measured:
        executed = re.search(r"\d+ executed", found.output)
        print(
            f"{name:<44}{found.seconds:8.2f} s{found.megabytes:7.0f} MB  {executed[0] if executed else ''}", flush=True
        )
        return found

    cycle, tenfold = example(folder / "one", 1), example(folder / "ten", 10)
    print(measure.machine())
    loop = timed("Plain papermill loop", measure.python(__file__, "--only", "loop", cycle))
    times = [float(seconds) for seconds in re.findall(r"notebook: (\S+)", loop.output)]
    cold = sum(times) / len(times)
    print(f"{'  its mean notebook':<44}{cold:8.2f} s")
    timed("Floor: the cells in one process", measure.python(__file__, "--only", "floor", cycle))
    first = timed("First run, to HTML", run(cycle))
    again = timed("Rerun, nothing changed", median_of_five(lambda: run(cycle)))
    path = folder / "one" / OBSERVATIONS
    path.write_text(path.read_text(encoding="utf-8").replace("183149564", "183149565"), encoding="utf-8")
    timed("Rerun, one figure of 2024 corrected", run(cycle))
    assess = timed("assess", median_of_five(lambda: measure.safetybook("assess", cycle, "--out", folder / "assessed")))
    usage = timed("--help", median_of_five(lambda: measure.safetybook("--help")))
    large = timed("Ten times the entities, to HTML", run(tenfold))
    if with_pdf:
        timed("First run, to HTML and PDF", run(cycle, "html,pdf", "both"))
        timed("Ten times the entities, to HTML and PDF", run(tenfold, "html,pdf", "both"))

    targets = [
        ("Speed-up over the loop", loop.seconds / first.seconds, 6, float("inf")),
        ("Unchanged rerun / first run", again.seconds / first.seconds, 0, 0.1),
        ("assess / one cold notebook", assess.seconds / cold, 0, 0.5),
        ("--help / one cold notebook", usage.seconds / cold, 0, 0.1),
        ("Ten times the entities / first run", large.seconds / first.seconds, 0, 12),
        ("Ten times the entities, GB", large.megabytes / 1024, 0, 4),
    ]
    for name, value, low, high in targets:
        print(f"{name:<44}{value:8.2f}   {'met' if low <= value <= high else 'MISSED'}: {low or high}")
    return all(low <= value <= high for _, value, low, high in targets)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pdf", action="store_true", help="also measure runs that write the PDF")
    parser.add_argument("--only", nargs=2, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.only:
        {"loop": papermill_loop, "floor": floor}[args.only[0]](Path(args.only[1]))
        return 0
    with tempfile.TemporaryDirectory() as folder:
        return 0 if benchmark(Path(folder), args.pdf) else 1


if __name__ == "__main__":
    sys.exit(main())
