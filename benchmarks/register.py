"""A made-up national register of occurrences. The same arguments always give the same file."""

import csv
import datetime
import random
from pathlib import Path

from safetybook.ercs.law.tables import BARRIER_WEIGHTS, COLOUR, FAILED, LOSSES_OF_AREA, REMAINING, SEVERITY_OF_LOSS

OPERATORS, ELEVATED, UNASSESSED, APPROVED = 300, 0.09, 0.1, 0.8
SEATS = {"2_to_19": 9, "20_to_100": 72, "over_100": 180}
COLUMNS = (
    *("id", "date", "entity", "title", "key_risk_area", "occurrence_category", "passenger_capacity"),
    *(f"barrier_{number}" for number in range(1, 9)),
    *("approved_by", "approved_on"),
)
_CATEGORIES = {"airborne_collision": "MAC", "excursion": "RE, LOC-G", "ground_damage": "RAMP"}


def _assessment(chance: random.Random, elevated: bool) -> tuple[str, int, list[str]]:
    """An area, a number of seats and eight barriers, drawn until their colour is the one wanted."""
    while True:
        area, loss, stop = chance.choice(list(LOSSES_OF_AREA)), chance.choice(list(SEATS)), chance.randrange(7)
        states = [*chance.choices(FAILED, k=stop), "stopped", *chance.choices(REMAINING + FAILED, k=6 - stop)]
        held = sum(weight for weight, state in zip(BARRIER_WEIGHTS, states, strict=False) if state not in FAILED)
        if loss in LOSSES_OF_AREA[area] and (COLOUR[f"{SEVERITY_OF_LOSS[loss]}{-(-held // 2)}"] != "green") == elevated:
            return area, SEATS[loss], [*states, "not_applicable"]


def write_occurrences(path: Path, count: int, years: range) -> None:
    """The nth operator reports 1/n as much as the first, which so has a sixth of the register."""
    chance, first = random.Random(1), datetime.date(years[0], 1, 1)
    days = (datetime.date(years.stop, 1, 1) - first).days
    operators = chance.choices(range(1, OPERATORS + 1), [1 / n for n in range(1, OPERATORS + 1)], k=count)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        for number, operator in enumerate(operators):
            day, kind = first + datetime.timedelta(chance.randrange(days)), chance.random()
            area, seats, states = _assessment(chance, kind < ELEVATED)
            category = _CATEGORIES.get(area, "") if number % 3 == 0 else ""
            assessed = kind < 1 - UNASSESSED
            writer.writerow(
                [
                    *(f"B-{number}", day, f"Operator {operator}", f"Made-up occurrence number {number}"),
                    *("" if category else area, category, seats),
                    *(states if assessed else [""] * 8),
                    *(("Safety officer", day) if assessed and chance.random() < APPROVED else ("", "")),
                ]
            )


def national_cycle(folder: Path) -> Path:
    """90,000 occurrences over three years."""
    folder.mkdir(parents=True, exist_ok=True)
    write_occurrences(folder / "occurrences.csv", 90_000, range(2023, 2026))
    cycle = folder / "cycle.toml"
    settings = '[aviation]\nyears = [2023, 2024, 2025]\noccurrences = "occurrences.csv"\n'
    cycle.write_text(f'title = "A made-up national register"\n\n{settings}', encoding="utf-8")
    return cycle
