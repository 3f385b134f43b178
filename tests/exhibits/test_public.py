"""The public edition, read as someone would who wants to find a single incident in it."""

import datetime
import itertools
import random
import re

import pytest
from scipy.linalg import null_space

from safetybook import ercs
from safetybook.ercs.assessment import Register
from safetybook.ercs.law.data import Aircraft, Occurrence, Settings
from safetybook.ercs.law.tables import AREAS
from safetybook.ercs.words import WORDS
from safetybook.exhibits.aviation.public import review
from safetybook.exhibits.blocks import Box, Paragraph, Table, plain
from safetybook.exhibits.exhibit import Exhibit
from support import cli, edit, html_text, run, scored, workspace

DAY = datetime.date(2025, 3, 1)
SIGNED = {"approved_by": "AB", "approved_on": DAY}
BANDS = {"Not scored": ("pending", "invalid"), "Red": ("red",), "Yellow": ("yellow",), "Green": ("green",)}
BANDS["Severity A"] = ("A",)


def given(area, score, kind="incident", **more):
    return Occurrence("", DAY, "A", key_risk_area=area, reported_score=score, occurrence_class=kind, **more)


def published(occurrences, smallest=3):
    assessment = ercs.assess(Register(Settings(), (2025,), occurrences, smallest_public_group=smallest))
    return assessment.scored, Exhibit(*(part for part in review(assessment) if isinstance(part, Exhibit)))


def text_of(*args):
    return " ".join(repr(published(*args)[1]).split())


def flat(blocks):
    for block in blocks:
        yield from flat(block.blocks) if isinstance(block, Box) else [block]


def figures(page):
    """Each count that the page prints, with the test of what it counts, read from the words alone."""
    for block in flat(page):
        if isinstance(block, Paragraph):
            line = plain(block.text).replace("\u00a0", " ")
            if found := re.fullmatch(r"Occurrences in 2025: (\d+)\.", line):
                yield found[1], lambda x: True
            if re.match(r"(. )?(Not scored|Red|Yellow|Green|Severity A)\b.*: \d", line):
                for names, number in re.findall(r"([^;:]+): (\d+)", line):
                    bands = [band for name, own in BANDS.items() if name in names for band in own]
                    yield number, lambda x, bands=bands: x.band in bands
            for name, number in re.findall(r"; (serious incident|incident) (\d+)", line):
                yield number, lambda x, name=name: x.occurrence.occurrence_class == name.replace(" ", "_")
            if re.match(r"The authority has approved [1-9]\d?%", line):
                yield None, lambda x: bool(x.score)
                yield None, lambda x: bool(x.score and x.occurrence.approved_by)
        elif isinstance(block, Table):
            header = list(map(plain, block.header))
            for first, *cells in ([plain(cell) for cell in row] for row in block.rows):
                for title, cell in zip(header[1:], cells, strict=True):
                    if (number := re.search(r"\d+", cell)) and (test := counted(header[0], first, title)):
                        yield number[0], test


def counted(table, row, column):
    if table == "Severity":
        return lambda x: x.score == row + column if column.isdigit() else not x.score and x.letter == row
    if table == "Key risk area" and (areas := [area for area in AREAS if WORDS[area].template == row]):
        return lambda x: x.area.value in areas
    if table == "Barrier":
        return lambda x: (x.occurrence.barriers[int(row[0]) - 1] or "").startswith(column.lower())
    return None


def recoverable(every, page, smallest):
    """The groups of incidents, each too small, that some weighted sum of the figures counts on its own."""
    found = list(figures(page))
    assert all(number is None or int(number) == sum(map(test, every)) for number, test in found)
    incidents = [each for each in every if each.occurrence.occurrence_class != "accident"]
    if not (found and incidents):
        return []
    blind = null_space([[float(test(each)) for each in incidents] for _, test in found])
    groups = (group for size in range(1, smallest) for group in itertools.combinations(range(len(incidents)), size))
    return [
        x for x in groups if not blind.size or null_space(blind[list(x)].T).size or abs(blind[list(x)]).max() < 1e-9
    ]


def random_occurrence(chance):
    area = chance.choices([*AREAS[:4], "none", None], [8, 5, 2, 1, 1, 1])[0]
    kind = chance.choices(["accident", "serious_incident", "incident", None], [2, 2, 9, 1])[0]
    more = SIGNED if chance.random() < 0.8 else {}
    if area not in ("none", None) and chance.random() < 0.85:
        stop = chance.choice((2, 2, 2, 4, 4, 6))
        states = (*["failed_known"] * stop, "stopped", *["remaining_known"] * (6 - stop), "not_applicable")
        more = more | {"barriers": states, "aircraft": (Aircraft(chance.choice(("over_100", "over_100", "1"))),)}
    return given(area, None, kind, **more)


@pytest.mark.parametrize("seed", range(30))
def test_no_small_group_can_be_recovered(seed):
    chance, smallest = random.Random(seed), 4 if seed % 5 == 0 else 3
    every, page = published(
        [random_occurrence(chance) for _ in range(1 + seed * (2 if smallest == 3 else 1))], smallest
    )
    assert recoverable(every, page, smallest) == []
    assert seed < 20 or len(list(figures(page))) > 4


LONE = [given("excursion", "M5")] * 9 + [given("ground_damage", "M3")] * 4 + [given("security", "X1")]


def test_the_attack_finds_a_lone_occurrence_if_nothing_is_withheld():
    assert (13,) in recoverable(*published(LONE, 1), 3)


def test_a_lone_red_is_merged_and_so_is_what_would_give_it_away():
    text = text_of(LONE)
    assert all(x in text for x in ("Red or ▲ Yellow: 5; ✓ Green: 9", "Excursion 9", "Other areas, or none 5"))
    assert [x for x in ("Security", "Ground damage", "▲ 4", "equivalent") if x in text] == []
    assert "fewer than 3 occurrences. Where one would, groups are merged or the figure is withheld" in text


def test_large_groups_are_given_in_full():
    text = text_of(LONE + [given("security", "X1")] * 2)
    assert all(x in text for x in ("Red: 3; ▲ Yellow: 4; ✓ Green: 9", "Security 3", "■ 3", "Ground damage 4"))


def test_a_chart_is_drawn_only_of_colours_that_are_published_apart():
    def charts(latest):
        earlier = [each._replace(date=DAY.replace(2024)) for each in LONE[:13]]
        parts = review(ercs.assess(Register(Settings(), (2024, 2025), earlier + latest)))
        return [part.description for part in parts if not isinstance(part, Exhibit)]

    assert charts(LONE) == []
    assert charts(LONE[:9]) == ["Occurrences by year: 2024: 13; 2025: 9. In 2025: Green 9."]


def test_a_total_is_withheld_if_the_accidents_would_leave_one_incident():
    text = text_of([given("excursion", "M1", "accident", deaths=2, serious_injuries=0)] * 5 + LONE[:1])
    assert all(x in text for x in ("2025: withheld", "accident 5", "Deaths: 10. Serious injuries: 0."))
    assert not re.search(r"\b6\b", text)


def test_what_has_no_score_is_never_merged_with_green_alone():
    assert "Not scored or ■ Red or ▲ Yellow or ✓ Green: 10" in text_of([*LONE[:9], given(None, None)])


def test_casualties_that_may_be_higher_say_so():
    known = given("excursion", "M1", "accident", deaths=2)
    assert "Deaths: ≥ 2." in text_of([*LONE, known, given("excursion", "M1", "accident")])
    assert "Deaths: ≥ 2." in text_of([*LONE, known, given("excursion", "M1", deaths=1)])
    assert "Deaths" not in text_of(LONE)


@pytest.mark.parametrize(
    ("approved", "others", "words"),
    [(15, 5, "approved 75% of"), (20, 0, "approved 100% of"), (39, 1, "between 90% and 100%"), (3, 1, "too few")],
)
def test_the_share_approved(approved, others, words):
    assert words in text_of([given("excursion", "M5", **SIGNED)] * approved + LONE[:1] * others)


@pytest.mark.slow
def test_the_setting_and_the_actions_reach_the_page(tmp_path):
    workspace(tmp_path)
    (tmp_path / "reports").mkdir()
    (tmp_path / "reports/actions.md").write_text("## Actions taken\n\nWe audited Air Alfa.\n")
    rows = [{"entity": "Air Alfa", "reported_score": "M5"}] * 4
    scored(tmp_path, *rows, settings="smallest_public_group = 5")
    done = run(tmp_path / "aviation.toml", tmp_path / "run")
    text = html_text(tmp_path / "run/public/review.html")
    assert all(x in text for x in ("2025: withheld", "fewer than 5", "Actions taken We audited", "A barrier is"))
    assert "reports/actions.md names an entity" in done.err
    edit(tmp_path / "aviation.toml", "= 5", "= 0")
    assert "a whole number from 1 to 100" in cli("check", tmp_path / "aviation.toml").err
