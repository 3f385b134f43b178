"""Score 500,000 made-up occurrences from a CSV file. The target is 30 seconds and 2 GB."""

import csv
import datetime
import random
import sys
import tempfile
from pathlib import Path

import measure
from safetybook.ercs.tables import AREAS, FAILED, REMAINING

COUNT, SECONDS, MEGABYTES = 500_000, 30, 2000


def write_occurrences(path: Path) -> None:
    chance = random.Random(1)
    barriers = [f"barrier_{number}" for number in range(1, 9)]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "date", "entity", "title", "key_risk_area", "occurrence_category", "mass_kg", *barriers])
        for number in range(COUNT):
            stop = chance.randrange(7)
            states = [*chance.choices(FAILED, k=stop), "stopped", *chance.choices(REMAINING + FAILED, k=6 - stop)]
            area = chance.choice([*AREAS, "", ""])
            writer.writerow(
                [
                    f"B-{number}",
                    datetime.date(2015, 1, 1) + datetime.timedelta(chance.randrange(3650)),
                    f"Operator {chance.randrange(300)}",
                    f"Made-up occurrence number {number}",
                    area,
                    "" if area else chance.choice(["MAC", "RE, LOC-G", "BIRD"]),
                    chance.randrange(400, 300_000),
                    *([*states, "not_applicable"] if number % 10 else [""] * 8),
                ]
            )


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        write_occurrences(Path(folder, "occurrences.csv"))
        run = measure.safetybook("ercs", Path(folder, "occurrences.csv"))
    rows = run.output.count("\n") - 1
    print(f"{measure.machine()}\n{rows:,} occurrences: {run.seconds:.1f} s, {run.megabytes:,.0f} MB")
    return 0 if rows == COUNT and run.seconds < SECONDS and run.megabytes < MEGABYTES else 1


if __name__ == "__main__":
    sys.exit(main())
