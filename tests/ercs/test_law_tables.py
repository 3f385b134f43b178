"""Every cell of the law's tables, read from the published text."""

import re
from fractions import Fraction
from itertools import product

import pytest

from safetybook import ercs
from safetybook.ercs.law.data import Occurrence, Settings
from safetybook.ercs.law.probability import assess_barriers
from support import ROOT, scored

LAW = (ROOT / "tests/cases/ercs-annex-tables.txt").read_text(encoding="utf-8")
WEIGHTS = [int(weight) for weight in re.findall(r"^[1-8]\t‘.*?\t(\d)$", LAW, re.M | re.S)]
BARRIER_SCORE = {0: 0} | {
    total: int(score)
    for low, high, score in re.findall(r"^(\d+)-(\d+)\t(\d)$", LAW, re.M)
    for total in (int(low), int(high))
}


def severity_cells():
    area = None
    for name, loss, letter in re.findall(r"^(.*)\t(.* possible fatalit\w+)\t([XSMIE])$", LAW, re.M):
        area = name or area
        yield area, loss, letter


def test_every_severity_cell_in_the_laws_own_words(tmp_path):
    cells = list(severity_cells())
    assert len(cells) == 41
    rows = scored(tmp_path, *({"key_risk_area": area, "loss_of_life": loss} for area, loss, _ in cells))
    assert [row["severity"] for row in rows] == [letter for *_, letter in cells]


def test_each_gap_in_the_severity_table_takes_the_nearest_row(tmp_path):
    airborne = ["airborne_collision", "aircraft_upset", "fire_smoke_pressurisation"]
    gaps = [(area, "0", "I") for area in (*airborne, "obstacle_collision", "terrain_collision")]
    gaps += [("excursion", "over_100", "S"), ("other_injuries", "over_100", "S")]
    gaps += [("ground_damage", "over_100", "M"), ("ground_damage", "20_to_100", "M")]
    assert len(gaps) == 10 * 5 - 41
    rows = scored(tmp_path, *({"key_risk_area": area, "loss_of_life": loss} for area, loss, _ in gaps))
    assert [row["severity"] for row in rows] == [letter for *_, letter in gaps]


def reported(score):
    return ercs.score(Occurrence("1", None, "A", reported_score=score), Settings())


def test_every_colour():
    colours = {}
    for colour, scores in re.findall(r"^(RED|YELLOW|GREEN)\t(.*?)\t", LAW, re.M):
        for letter, first, last in re.findall(r"([XSMIE])(\d)(?: to \w(\d))?", scores):
            colours |= {f"{letter}{n}": colour.lower() for n in range(int(first), int(last or first) + 1)}
    assert len(colours) == 50
    assert {score: reported(score).colour for score in colours} == colours


def test_every_numerical_equivalent():
    values = {}
    for scores, numbers in re.findall(r"^ERCS Score\t(.*)\nCorresponding numerical value\t(.*)", LAW, re.M):
        values |= dict(zip(scores.split(), (Fraction(n.replace(",", ".")) for n in numbers.split()), strict=True))
    assert len(values) == 50
    assert {score: reported(score).equivalent for score in values} == values


@pytest.mark.parametrize(("area", "low_energy"), [("excursion", True), ("security", False)])
def test_every_pattern_of_stopped_remaining_failed_and_blank_barriers(area, low_energy):
    # Reading A3 as a grammar. With a stop: failed or blank, the stop, then no blank. Without: all failed.
    valid = re.compile(r"[F_]*S[RF]*|F{8}" if low_energy else r"([F_]*S[RF]*|F{7})[F_]")
    names = {"S": ["stopped"] * 2, "R": ["remaining_known", "remaining_assumed"], "_": [None] * 2}
    names["F"] = ["failed_known", "failed_assumed", "not_applicable"]
    assert (len(WEIGHTS), len(BARRIER_SCORE)) == (8, 19)
    for number, pattern in enumerate(map("".join, product("SRF_", repeat=8))):
        states = tuple(names[x][(number + place) % len(names[x])] for place, x in enumerate(pattern))
        found = assess_barriers(states, area)
        if valid.fullmatch(pattern):
            total = sum(weight for weight, state in zip(WEIGHTS, pattern, strict=True) if state in "SR")
            assert (found.barrier_sum, found.barrier_score) == (total, BARRIER_SCORE[total]), pattern
        else:
            assert (found.invalid, found.barrier_score) == (True, None), pattern
