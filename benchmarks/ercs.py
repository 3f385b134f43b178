"""Score 500,000 made-up occurrences from a CSV file. The target is 30 seconds and 2 GB."""

import sys
import tempfile
from pathlib import Path

import measure
from register import write_occurrences

COUNT, SECONDS, MEGABYTES = 500_000, 30, 2000


def main() -> int:
    measure.prepare()
    with tempfile.TemporaryDirectory() as folder:
        write_occurrences(Path(folder, "occurrences.csv"), COUNT, range(2015, 2025))
        run = measure.safetybook("ercs", Path(folder, "occurrences.csv"))
    rows = run.output.count("\n") - 1
    print(f"{measure.machine()}\n{rows:,} occurrences: {run.seconds:.1f} s, {run.megabytes:,.0f} MB")
    return 0 if rows == COUNT and run.seconds < SECONDS and run.megabytes < MEGABYTES else 1


if __name__ == "__main__":
    sys.exit(main())
