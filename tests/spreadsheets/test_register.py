"""The register, filled in and recalculated by LibreOffice, against the kit's reading of the same file."""

import csv
import datetime
import json
import random
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import openpyxl
import pytest

import safetybook as sb
from safetybook.ercs.backlog import names_no_score, urgency
from safetybook.ercs.law import tables
from safetybook.ercs.law.approval import is_approved
from safetybook.ercs.law.data import Settings
from safetybook.ercs.words import WORDS
from safetybook.exhibits.aviation.terms import BAND_NAMES
from safetybook.inputs.languages import load_language
from safetybook.language import say, speaking, t
from safetybook.spreadsheets.register import book as register
from safetybook.spreadsheets.register.fields import MASS_GROUPS, register_fields
from support import ROOT, cli, pdf_pages, rows_of

SOFFICE = shutil.which("soffice")
CYCLE = '[aviation]\nyears = [2025]\noccurrences = "register.xlsx"\n'
SETTINGS = """small_aircraft_kg = 5000
[aviation.categories]
BIRD = "aircraft_upset"
[aviation.conversion]
source = "A test"
rat = { B = 2, C = 4, E = 8 }
arms = { effective = 8, limited = 6, minimal = 4, not_effective = 2 }
"""
STOPPED_AT_4 = {f"b{n}": "failed_known" if n < 4 else "stopped" if n == 4 else "remaining_known" for n in range(1, 8)}
AIRLINER = {"key_risk_area": "airborne_collision", "loss_of_life": "over_100"}
SAID = {
    "two-stops": (STOPPED_AT_4 | {"b1": "stopped"}, "More than one barrier is stopped; only one can be."),
    "no-stop": (STOPPED_AT_4 | {"b4": "failed_known"}, "Barriers are remaining, but none is stopped."),
    "early": (STOPPED_AT_4 | {"b1": "remaining_known"}, "A barrier before the stopping one cannot be remaining."),
    "eighth": (
        STOPPED_AT_4 | {"b8": "remaining_known"},
        "Barrier 8 holds only for ground damage, excursion and other injuries.",
    ),
    "no-table": (
        {"rat_overall": "A"},
        "The conversion table is missing or mistyped. Assess the barriers, or see the guide.",
    ),
    "bare": ({}, "Assess the barriers, or give a RAT or ARMS-ERC score."),
}
PASTED = {
    "pasted-word": {"b5": "remaning"},
    "pasted-number": {"mass_kg": "12 t"},
    "pasted-reason": {"reviewed_score": "E9", "review_reason": "n/a"},
    "twin": {},
    "twin ": {},
}


def random_row(rng):
    options = {
        "key_risk_area": (0.7, (*tables.AREAS, "none", "none")),
        "occurrence_category": (0.4, ("MAC", "RE", "BIRD", "OTHR", "RE, LOC-G", "MAC, RE")),
        "loss_of_life": (0.4, tables.LOSSES),
        "passenger_capacity": (0.5, (0, 2, 19, 20, 100, 101)),
        "mass_kg": (0.4, (450, 5000, 5001, 27000, 27001, 390000)),
        "mass_group": (0.3, MASS_GROUPS),
        **dict.fromkeys(("cargo", "certified", "high_risk_area", "atm_specific"), (0.15, ("true", "false"))),
        **dict.fromkeys(("rat_overall", "rat_ground"), (0.25, ("AA", *"ABCDEN"))),
        "arms_effectiveness": (0.2, tables.EFFECTIVENESS),
        "arms_index": (0.15, (1, *tables.EFFECTIVENESS_OF_INDEX)),
        **dict.fromkeys(("reported_score", "reviewed_score"), (0.2, ("A", "A", *tables.COLOUR))),
        "review_reason": (0.3, ("New facts",)),
        **dict.fromkeys(("reviewed_from", "approved_score"), (0.15, ("A", "X3", "X4", "M4", "S4"))),
        "approved_by": (0.6, ("AB",)),
        "approved_on": (0.6, [datetime.date(year, 3, 1) for year in (2024, 2025, 2025, 2025, 2025, 2199)]),
        "occurrence_class": (0.3, ("accident", "incident")),
        "deaths": (0.1, (0, 2)),
    }
    row = {key: rng.choice(values) for key, (share, values) in options.items() if rng.random() < share}
    if rng.random() < 0.5:
        stop = rng.randint(1, 7)
        row |= {f"b{n}": rng.choice((*tables.REMAINING, *tables.FAILED)) for n in range(stop + 1, 8)}
        row |= {f"b{stop}": "stopped", "b8": "not_applicable"}
        row |= {f"b{rng.randint(1, 8)}": rng.choice((None, *tables.STATES))} if rng.random() < 0.4 else {}
    return row


def false_comfort():
    with (ROOT / "tests/cases/false-comfort/occurrences.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            cells = {key.replace("barrier_", "b"): int(x) if x.isdigit() else x or None for key, x in row.items()}
            yield cells | {"date": datetime.date(2025, 3, 1), "key_risk_area": row["key_risk_area"].lower() or None}


def filled(folder, language, rows, settings=SETTINGS):
    """The cycle file, whose register has these rows, each code written as its drop-down has it."""
    cycle, path = folder / "cycle.toml", folder / "register.xlsx"
    cycle.write_text(f'title = "A test"\n{CYCLE}{settings}', encoding="utf-8")
    assert cli("template", "--aviation", path, "--language", language, "--cycle", cycle).status == 0
    book = openpyxl.load_workbook(path)
    sheet = book.worksheets[0]
    places = {cell.value: cell.column for cell in sheet[3]}
    with speaking(load_language(language)):
        words = {code: say(text) for code, text in WORDS.items()} | {"true": t("yes"), "false": t("no")}
        for field in register_fields(Settings(), language):
            for number, row in enumerate(rows, 4):
                value = ({"date": datetime.date(2025, 3, 1), "entity": "Alfa"} | row).get(field.key)
                sheet.cell(number, places[field.header], words.get(value, value))
    book.save(path)
    return cycle


def recalculated(folder):
    profile = f"-env:UserInstallation={(folder.parent / 'office').as_uri()}"
    command = [SOFFICE, profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", "register.xlsx"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    book = openpyxl.load_workbook((folder / "out/register.xlsx").replace(folder / "register.xlsx"), data_only=True)
    rows = book.worksheets[0].iter_rows(4, max_col=7, values_only=True)
    queue = [row[1] for row in book.worksheets[1].iter_rows(4, values_only=True) if row[1]]
    return [[cell or "" for cell in (row[6], *row[:5])] for row in rows], queue


@pytest.mark.slow
@pytest.mark.skipif(not SOFFICE, reason="LibreOffice is not installed")
@pytest.mark.parametrize("language", ["en", "ro"])
def test_live_scores_are_the_kits(language, tmp_path, monkeypatch):
    monkeypatch.setattr(register, "ROWS", 500)
    rng = random.Random(language)
    rows = [{"id": name} | AIRLINER | cells for name, (cells, _) in SAID.items()] + list(false_comfort())
    rows += [{"id": name} | AIRLINER | STOPPED_AT_4 | cells for name, cells in PASTED.items()]
    rows += [{"id": f"r{n}"} | random_row(rng) for n in range(450)]
    cycle = filled(tmp_path, language, rows)
    before = sb.assess(cycle).table("ercs_occurrences")
    (shown, queue), results = recalculated(tmp_path), sb.assess(cycle)
    assert (results.notes, before.equals(results.table("ercs_occurrences"))) == ([], True)
    assert shown[len(rows) :] == [[""] * 6] * (500 - len(rows))

    kit, live = {each.occurrence.id: each for each in results.aviation.scored}, {row[0]: row for row in shown}
    shared = {name for name, count in Counter(row["id"] for row in rows).items() if count > 1}
    off_the_lists = {*PASTED, "rat-class-as-score", "other-matrix", "area-as-category"}
    seen = set()
    with speaking(load_language(language)):
        for name, letter, score, colour, message, approval in shown[: len(rows)]:
            if name in shared | off_the_lists:
                assert (letter, score, colour, bool(message)) == ("", "", t("Not scored live"), True), name
                continue
            own = kit[name]
            expected = (own.letter or "", own.score or "", say(BAND_NAMES[own.band]))
            assert (letter, score, colour.removesuffix(" ⚑")) == expected, name
            assert bool(message) == bool(own.findings or not own.score), (name, message, own.findings)
            assert colour.endswith("⚑") == bool(score and message), name
            assert (approval in (t("Approved"), t("Give the approved score"))) == is_approved(own), name
            assert (approval == t("Give the approved score")) == names_no_score(own), name
            seen.add(own.route if own.score else own.status)
        assert {name: live[name][4] for name in SAID} == {name: t(text) for name, (_, text) in SAID.items()}
    ranks = [urgency(kit[name])[0] for name in queue if name not in shared | off_the_lists]
    assert (len(queue), ranks == sorted(ranks), set(ranks) >= {0, 1, 2}) == (200, True, True)
    assert seen == {"barriers", "rat", "arms", "reviewed", "reported", "no_accident", "pending", "invalid"}
    for row in rows_of(ROOT / "tests/cases/false-comfort/occurrences-expected.csv"):
        assert row["id"] in shared | off_the_lists or live[row["id"]][2] == row["score"], row


def used(folder, *steps):
    """What LibreOffice shows at each `look`, driven through the system's Python."""
    python = "/usr/bin/python3"
    if not (SOFFICE and Path(python).exists()) or subprocess.run([python, "-c", "import uno"], check=False).returncode:
        pytest.skip("LibreOffice or its python3-uno is not installed")
    command = [python, Path(__file__).with_name("office.py"), folder / "register.xlsx", json.dumps(steps)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.slow
def test_the_register_survives_daily_use(tmp_path, monkeypatch):
    monkeypatch.setattr(register, "ROWS", 40)
    green = AIRLINER | STOPPED_AT_4 | {"b3": "stopped", "b4": "remaining_known"}  # 3 + 2 + 3 + 1 + 1 gives X5.
    signed = {"approved_score": "X5", "approved_by": "AB", "approved_on": datetime.date(2025, 4, 1)}
    rows = [green | {"id": name} for name in ("2025.10", "2025.1", "a*", "ab")]
    filled(tmp_path, "en", [rows[0] | signed, *rows[1:]])
    look, third, fourth = ["look"], "3 Regulations, procedures, processes", "4 Situational awareness and action"
    start, by_score, down, up, changed, pasted, hidden, inserted = used(
        tmp_path,
        *(look, ["button", "ƒ Score", "SortAscending"], look, ["sort", "Id", False], look, ["sort", "Id", True], look),
        *(["type", 5, third, "Failed known"], ["type", 5, fourth, "Stopped"], look),
        *(["values", 6, "ƒ Severity"], look, ["values", 7, "Id"], look),
        *(["insert", 4], ["type", 4, "Id", "2025.1"], ["type", 4, "Entity", "Beta"], look, ["print"]),
    )
    assert [row[1:5] for row in start[3:5]] == [["X5", "Green", "", "Approved"], ["X5", "Green", "", "Not approved"]]
    assert [row[2] for row in start[3:8]] == [*["Green"] * 4, ""]
    assert by_score == start
    assert [row[6] for row in down[3:7]] == ["ab", "a*", "2025.10", "2025.1"]
    assert [(row[6], row[4]) for row in up[3:5]] == [("2025.1", "Not approved"), ("2025.10", "Approved")]
    assert [changed[4][n] for n in (1, 2, 4)] == ["X4", "Yellow ⚑", "No longer holds"]
    assert changed[0][0].startswith("Fill in")

    printed, queue = pdf_pages(tmp_path / "shown.pdf")[:2]
    assert all(x in printed for x in ("Not scored: 2025.1", "Not scored: a*", "– – Not scored"))
    assert ("Green" in printed, "Green" in queue) == (False, False)
    assert queue.count("2025.10") == 1
    assert all(words in pasted[0][0] for words in ("Not scored", "There are 1;", "row 6."))
    assert hidden[6][2] == "Not scored"
    assert inserted[4][2] == "Not scored live"
    assert all(words in inserted[0][0] for words in ("There are 3;", "row 4."))
    assert list(sb.score_occurrences(tmp_path / "used.xlsx").score) == ["X5", "X4", "X5", "X5"]


def test_the_barriers_come_straight_after_the_severity():
    keys = [field.key for field in register_fields(Settings(), "en")]
    assert keys[:13] == ["id", "date", "entity", "key_risk_area", "loss_of_life", *(f"b{n}" for n in range(1, 9))]


def test_a_register_of_the_last_release_still_reads():
    found = sb.score_occurrences(ROOT / "tests/cases/register-0.2.0.xlsx")
    assert (list(found.score), list(found.approved), found.attrs["notes"]) == (["X4"], [True], [])


@pytest.mark.parametrize("language", ["en", "ro"])
def test_the_register_keeps_within_excels_limits(language, tmp_path, monkeypatch):
    monkeypatch.setattr(register, "ROWS", 5)
    filled(tmp_path, language, [])
    book = openpyxl.load_workbook(tmp_path / "register.xlsx")
    formulas = [name.attr_text for name in book.defined_names.values()]
    assert max(map(len, formulas)) < 8192
    assert max(len(text) for formula in formulas for text in formula.split('"')[1::2]) <= 255
    hints = [rule.prompt for rule in book.worksheets[0].data_validations.dataValidation]
    assert (len(hints), all(len(hint) < 255 for hint in hints)) == (36, True)


def test_a_new_working_folder_has_a_register_with_no_occurrences(tmp_path):
    done = cli("ercs", sb.init(tmp_path / "own") / "data/templates/occurrences.xlsx")
    assert (done.status, len(done.out.splitlines()), "not used" in done.err) == (0, 1, False)


def test_a_cycle_is_for_the_register_alone(tmp_path):
    rail = ROOT / "params/fictional-rail.toml"
    assert "Add --aviation" in cli("template", tmp_path / "a.xlsx", "--cycle", rail).err
    assert cli("template", "--aviation", tmp_path / "a.xlsx", "--cycle", rail).status == 2
    assert not (tmp_path / "a.xlsx").exists()
