"""The European cycle against a plain papermill loop, with an edited notebook, at ten times its size, and against a
national register.

With `--rounds 1` it takes ten to twenty minutes. Each target of time is a ratio between two measurements of this one
run. Exits with 1 if any target is missed.
"""

import argparse
import csv
import json
import operator
import os
import re
import shutil
import sys
import tempfile
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

import measure
from register import national_cycle
from safetybook.kit import KIT

CYCLE, OBSERVATIONS = "params/europe-2026.toml", "data/europe/europe-rail-2010-2024.csv"
MEASUREMENTS = ("loop", "europe", "reruns", "commands", "edited", "tenfold", "national")
TITLES = {
    "loop": "Plain papermill loop",
    "cold": "  its mean notebook",
    "europe": "Europe",
    "unchanged": "Rerun, nothing changed",
    "corrected": "Rerun, one figure of 2024 corrected",
    "assess": "assess",
    "help": "--help",
    "edited": "Europe with an edited entity notebook",
    "tenfold": "Ten times the entities",
    "national": "National register",
}
TARGETS = (
    ("Loop / Europe; the aim is 8", "loop", "europe", ">=", 5),
    ("Unchanged rerun / Europe", "unchanged", "europe", "<=", 0.1),
    ("National register / Europe", "national", "europe", "<=", 6),
    ("Ten times the entities / Europe", "tenfold", "europe", "<=", 12),
    ("Edited notebook / loop", "edited", "loop", "<", 1),
)
SIGNS = {">=": operator.ge, "<=": operator.le, "<": operator.lt}
ROUNDS, A_FIGURE_OF_2024 = 5, 183149564
GIGABYTES = {"tenfold": ("Ten times the entities, GB", 3), "national": ("National register, GB", 2)}


def notebooks(cycle: Path) -> list[tuple[Path, dict[str, object]]]:
    from safetybook.inputs.loading import load_cycle

    network, given = load_cycle(cycle).network(), {"cycle": str(cycle)}
    each = [
        (KIT / "notebooks/rail_entity.ipynb", {**given, "entity": entity, "year": year})
        for entity in network.entities
        for year in network.years
    ]
    return [*each, (KIT / "notebooks/rail_overview.ipynb", {**given})]


def papermill_loop(cycle: Path, part: int, parts: int) -> None:
    """What one would write first: each notebook in turn, in its own kernel. It renders nothing.

    Each round takes its own `part` of the notebooks.
    """
    import time

    import papermill

    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for number, (template, parameters) in enumerate(notebooks(cycle)[part::parts]):
        start = time.perf_counter()
        papermill.execute_notebook(template, cycle.parent / f"{number}.ipynb", parameters, progress_bar=False)
        print(f"notebook: {time.perf_counter() - start}")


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


def edited_example(folder: Path) -> Path:
    """In a working folder whose entity notebook has one more cell."""
    cycle = example(folder, 1)
    shutil.copy(KIT / "_quarto.yml", folder)
    path = shutil.copytree(KIT / "notebooks", folder / "notebooks") / "rail_entity.ipynb"
    notebook = json.loads(path.read_bytes())
    notebook["cells"].append({**notebook["cells"][-1], "id": "added", "source": "print('Checked:', entity)"})
    path.write_text(json.dumps(notebook), encoding="utf-8")
    return cycle


def run(cycle: Path) -> measure.Measured:
    return measure.safetybook(
        "run", cycle, "--out", cycle.parent / "run", "--format", "html,pdf", "--renderer", "builtin"
    )


def first_run(cycle: Path) -> measure.Measured:
    for name in ("run", ".run.safetybook"):
        shutil.rmtree(cycle.parent / name, ignore_errors=True)
    return run(cycle)


def corrected_run(cycle: Path, figure: int) -> measure.Measured:
    path = cycle.parents[1] / OBSERVATIONS
    path.write_text(path.read_text(encoding="utf-8").replace(str(figure), str(figure + 1)), encoding="utf-8")
    return run(cycle)


def rounds(folder: Path, wanted: Collection[str], count: int) -> Iterator[tuple[str, measure.Measured]]:
    """The commands take turns, so that a slow spell of the machine falls on both sides of a ratio."""
    cycle = example(folder / "one", 1)
    edited = edited_example(folder / "edited") if "edited" in wanted else None
    tenfold = example(folder / "ten", 10) if "tenfold" in wanted else None
    national = national_cycle(folder / "national") if "national" in wanted else None
    for number in range(count):
        if "loop" in wanted:
            yield "loop", measure.python(__file__, "--rounds", count, "--inside", number, cycle)
        if "europe" in wanted or "reruns" in wanted:
            yield "europe", first_run(cycle)
        if "reruns" in wanted:
            yield "unchanged", run(cycle)
            yield "corrected", corrected_run(cycle, A_FIGURE_OF_2024 + number)
        if "commands" in wanted:
            yield "assess", measure.safetybook("assess", cycle, "--out", folder / "x")
            yield "help", measure.safetybook("--help")
        if edited and number % 2 == 0:
            yield "edited", first_run(edited)
        if tenfold and number % 2 == 0:
            yield "tenfold", first_run(tenfold)
        if national and number % 2 == 0:
            yield "national", first_run(national)


def measurements(folder: Path, wanted: Collection[str], count: int) -> dict[str, measure.Measured]:
    """Each the median of its rounds, but with the highest memory. The loop is the sum of its notebooks."""
    taken = defaultdict(list)
    for key, each in rounds(folder, wanted, count):
        print(f"{TITLES[key]}: {each.seconds:.1f} s", file=sys.stderr, flush=True)
        taken[key].append(each)
    found = {
        key: replace(sorted(own, key=lambda x: x.seconds)[len(own) // 2], megabytes=max(x.megabytes for x in own))
        for key, own in taken.items()
    }
    if times := [float(seconds) for x in taken["loop"] for seconds in re.findall(r"notebook: (\S+)", x.output)]:
        found["loop"] = replace(found["loop"], seconds=sum(times))
        found["cold"] = replace(found["loop"], seconds=sum(times) / len(times))
    return found


def benchmark(folder: Path, wanted: Collection[str], count: int) -> bool:
    measure.prepare()
    print(measure.machine(), flush=True)
    found = measurements(folder, wanted, count)
    for key, title in TITLES.items():
        if each := found.get(key):
            executed = re.findall(r"\d+ executed", each.output)
            print(f"{title:<44}{each.seconds:8.2f} s{each.megabytes:7.0f} MB ", *executed)
    checks = [
        (title, found[above].seconds / found[below].seconds, sign, limit)
        for title, above, below, sign, limit in TARGETS
        if above in found and below in found
    ]
    checks += [
        (title, found[key].megabytes / 1024, "<", most) for key, (title, most) in GIGABYTES.items() if key in found
    ]
    met = [SIGNS[sign](value, limit) for _, value, sign, limit in checks]
    for (title, value, sign, limit), good in zip(checks, met, strict=True):
        print(f"{title:<44}{value:8.2f}   {'met' if good else 'MISSED'}: {sign} {limit}")
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=MEASUREMENTS, default=MEASUREMENTS, help="measure just these")
    parser.add_argument("--rounds", type=int, default=ROUNDS, help="how often to repeat; default: %(default)s")
    parser.add_argument("--inside", nargs=2, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.rounds < 1:
        parser.error("--rounds must be 1 or more")
    if args.inside:
        papermill_loop(Path(args.inside[1]), int(args.inside[0]), args.rounds)
        return 0
    with tempfile.TemporaryDirectory() as folder:
        return 0 if benchmark(Path(folder), args.only, args.rounds) else 1


if __name__ == "__main__":
    sys.exit(main())
