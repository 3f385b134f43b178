"""The tables of the Annex to Regulation (EU) 2020/2034."""

from fractions import Fraction

LOSSES = ("0", "1", "2_to_19", "20_to_100", "over_100")
"""Possible fatalities, from fewest to most."""
NO_ACCIDENT = "none"

# Annex, 1.2. An area lists an unbroken run of the categories, each of which always gives the same letter.
SEVERITY_OF_LOSS = dict(zip(LOSSES, "EIMSX", strict=True))
LOSSES_OF_AREA = {
    "airborne_collision": LOSSES[1:],
    "aircraft_upset": LOSSES[1:],
    "collision_on_runway": LOSSES,
    "excursion": LOSSES[:4],
    "fire_smoke_pressurisation": LOSSES[1:],
    "ground_damage": LOSSES[:3],
    "obstacle_collision": LOSSES[1:],
    "terrain_collision": LOSSES[1:],
    "other_injuries": LOSSES[:4],
    "security": LOSSES,
}
AREAS = tuple(LOSSES_OF_AREA)
SEVERITIES = "XSMIE"
PARTIAL_AREAS = ("ground_damage", "other_injuries", "security")
"""In these the whole aircraft need not be at stake (A4)."""

# Annex, 2.1.1 and 2.1.2.
BARRIER_WEIGHTS = (5, 2, 3, 2, 3, 1, 1, 1)
LOW_ENERGY_AREAS = ("ground_damage", "excursion", "other_injuries")
REMAINING = ("remaining_known", "remaining_assumed")
HELD = ("stopped", *REMAINING)
FAILED = ("failed_known", "failed_assumed")
STATES = (*HELD, *FAILED, "not_applicable")

# Annex, step 2. For each severity: the last barrier score that is red, the last that is yellow, and the
# numerical equivalent at barrier score 0, which each further point divides by ten.
_ROWS = {"X": (2, 4, 1_000_000), "S": (2, 4, 500_000), "M": (1, 3, 100_000), "I": (0, 2, 10_000), "E": (-1, 1, 1000)}
COLOURS = ("red", "yellow", "green")
COLOUR = {
    f"{letter}{digit}": COLOURS[(digit > red) + (digit > yellow)]
    for letter, (red, yellow, _) in _ROWS.items()
    for digit in range(10)
}
EQUIVALENT = {score: Fraction(_ROWS[score[0]][2], 10 ** int(score[1])) for score in COLOUR} | {"A": Fraction()}

LETTERS = "A" + SEVERITIES[::-1]
"""From the mildest to the gravest."""
GRAVITY = {
    score: rank for rank, score in enumerate(sorted(EQUIVALENT, key=lambda x: (EQUIVALENT[x], LETTERS.index(x[0]))))
}
"""Of two scores the graver has the greater numerical equivalent or, in a tie, the graver severity."""

RAT_CLASSES = ("A", "B", "C", "E")
RAT_INCIDENTS = ("AA", "A", "B", "C")
EFFECTIVENESS = ("effective", "limited", "minimal", "not_effective")
# The standard ARMS-ERC matrix, on which three secondary sources agree. Its bottom row is 1 throughout.
_ARMS_ROWS = ((50, 102, 502, 2500), (10, 21, 101, 500), (2, 4, 20, 100))
EFFECTIVENESS_OF_INDEX = {index: name for row in _ARMS_ROWS for index, name in zip(row, EFFECTIVENESS, strict=True)}
