"""The workbook's formulas, recalculated by LibreOffice, which shares no code with the kit."""

import datetime
import io
import random
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction as F
from functools import partial

import openpyxl
import pytest

from messy import messy_rows
from safetybook.ercs.assessment import Register
from safetybook.ercs.law.data import Aircraft, Occurrence, Settings
from safetybook.exhibits.cover import Imprint
from safetybook.inputs.loading import load_cycle
from safetybook.language import speaking
from safetybook.methods import Aviation, Rail, methods_of
from safetybook.rail.law.data import Accident, Recorded, Supplied
from safetybook.spreadsheets.audit import ercs_sheets
from safetybook.spreadsheets.audit.book import audit_workbook
from support import PATHS, ROOT, entity, network, scored, small_cycle

SOFFICE = shutil.which("soffice")
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not SOFFICE, reason="LibreOffice is not installed")]
IMPRINT = Imprint("A test", [], None, [], datetime.date(2027, 1, 1), "", "0" * 32)


def workbook_of(*methods):
    return audit_workbook(IMPRINT, [partial(each.sheets, standard=each) for each in methods])


def workbook_for(path):
    cycle = load_cycle(path)
    with speaking(cycle.language):
        return workbook_of(*methods_of(cycle))


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")

    def recalculate(content, change=lambda book: None):
        book = openpyxl.load_workbook(io.BytesIO(content))
        change(book)
        book.save(folder / "in.xlsx")  # This drops every saved value.
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = [
            SOFFICE,
            profile,
            "--headless",
            "--convert-to",
            "xlsx",
            "--outdir",
            folder / "out",
            folder / "in.xlsx",
        ]
        subprocess.run(command, check=True, capture_output=True)
        return openpyxl.load_workbook((folder / "out/in.xlsx").replace(folder / "done.xlsx"), data_only=True)

    return recalculate


def assert_saved_values_are_recalculated(content, recalculated):
    again = recalculated(content)
    for sheet in openpyxl.load_workbook(io.BytesIO(content), data_only=True):
        for cell in (cell for row in sheet for cell in row):
            saved, found = (None if v == "" else v for v in (cell.value, again[sheet.title][cell.coordinate].value))
            expected = pytest.approx(saved, rel=1e-9, abs=1e-15) if isinstance(saved, int | float) else saved
            assert found == expected, f"{sheet.title}!{cell.coordinate}"
    assert again.worksheets[0]["B6"].value == 0


@pytest.mark.parametrize(
    "cycle",
    [
        PATHS / "cycle.toml",
        ROOT / "tests/cases/runs-0.1.0/rail/inputs/cycle.toml",
        *(ROOT / f"params/{x}.toml" for x in ("europe-2026", "fictional-rail", "fictional-aviation")),
    ],
    ids=lambda path: path.stem,
)
def test_every_cell_of_each_example_recalculates_to_the_kits_value(cycle, recalculated):
    assert_saved_values_are_recalculated(workbook_for(cycle), recalculated)


def random_entity(name, chance):
    def counts(*options):
        return [None if chance.random() < 0.015 else chance.choice(options[: 3 if n < 6 else None]) for n in range(13)]

    columns = {
        f"{harm}_{who}": counts(0, 1, 2, 4) for harm in ("killed", "injured") for who in ("passengers", "employees")
    }
    columns |= {name: counts(900, 1000, 1100) for name in ("train_km", "passenger_km", "passenger_train_km")}
    railway = entity(name, accidents_total=counts(0, 3, 5, 12), **columns)
    register = [
        Accident(
            str(year),
            datetime.date(year, 1, 1),
            {c: F(chance.randint(0, int(figures.get(c, 0)))) for c in columns if "km" not in c},
        )
        for year, figures in railway.figures.items()
        if chance.random() < 0.4
    ]
    history = {(y, "2"): Recorded(*chance.choices((True, False), k=2)) for y in (2024, 2025) if chance.random() < 0.3}
    supplied = [Supplied("nrv", "2", 2025, chance.choice([F(1, 2000), F(1, 1000)]), "a test")] * (chance.random() < 0.3)
    return replace(railway, accidents=tuple(register), history=history, supplied=tuple(supplied))


@pytest.mark.parametrize(
    "options",
    [
        {
            "supplied": [
                Supplied("cst", "1.1", 2026, F(1, 1001), "a test"),
                Supplied("cst", "1.2", 2020, F(1), "a slip"),
            ],
            "applies_from": 2025,
        },
        {"worst_accident_by": "all_persons", "poisson_rate": "pooled", "poisson_confidence": F(999999, 10**6)},
        {"poisson_baseline": "reference", "supplied": [Supplied("european_average", "2", 2020, F(1, 10**4), "a test")]},
    ],
)
def test_random_railways_under_each_reading(options, recalculated):
    chance = random.Random(str(sorted(options)))
    railways = network(*(random_entity(f"E{n}*", chance) for n in range(40)), **options)
    assert_saved_values_are_recalculated(workbook_of(Rail(railways, {})), recalculated)


def test_the_doubtful_occurrences_recalculate(tmp_path, recalculated):
    shutil.copy(ROOT / "tests/cases/false-comfort/occurrences.csv", tmp_path)
    (tmp_path / "cycle.toml").write_text('language = "ro"\n[aviation]\nyears = [2025]\noccurrences = "occurrences.csv"')
    assert_saved_values_are_recalculated(workbook_for(tmp_path / "cycle.toml"), recalculated)


@pytest.mark.parametrize(
    "tables",
    [
        "rat = { A = 1, B = 2, C = 5 }\narms = { effective = 7, not_effective = 0 }",
        "rat = { A = 0, B = 2 }\narms = { effective = 7, limited = 7, minimal = 3 }",
        "rat = { A = 3, C = 3, E = 8 }\narms = { effective = 1, minimal = 5 }",
    ],
    ids=["sound", "rat of 0", "arms reversed"],
)
def test_random_occurrences(tmp_path, recalculated, tables):
    settings = f'freighter_kg_per_seat = 2000\n[aviation.conversion]\nsource = "a test"\n{tables}'
    rows = scored(tmp_path, *messy_rows(random.Random(tables), 700), settings=settings)
    assert {row["status"] for row in rows} == {"scored", "pending", "invalid"}
    assert_saved_values_are_recalculated(workbook_for(tmp_path / "aviation.toml"), recalculated)


def cell(book, sheet, title, row=4):
    return book[sheet].cell(row, [each.value for each in book[sheet][3]].index(title) + 1)


@pytest.mark.parametrize(
    ("column", "value", "verdict"),
    [("killed_employees", 2, "Acceptable"), ("accidents_total", 15, "Acceptable"), ("train_km", None, "Not assessed")],
)
def test_changing_an_input_changes_the_verdict(tmp_path, recalculated, column, value, verdict):
    def change(book):
        assert cell(book, "Figures", "Data year", row=8).value == 2025
        cell(book, "Figures", column, row=8).value = value

    book = recalculated(workbook_for(small_cycle(tmp_path)), change)
    found = [cell(book, "Verdicts", title, row=5).value for title in ("Verdict", "Kit's value", "Match")]
    assert found == [verdict, "Possible deterioration", "NO"]
    assert book["Read me"]["B6"].value > 0


def test_adding_accidents_to_the_register_excludes_the_worst(tmp_path, recalculated):
    def change(book):
        for row, (year, killed) in enumerate([(2022, 1), (2025, 7)], 4):
            for title, value in (("Entity", "A"), ("Date", datetime.date(year, 5, 5)), ("killed_employees", killed)):
                cell(book, "Accidents", title, row).value = value

    book = recalculated(workbook_for(small_cycle(tmp_path)), change)
    # 2, 3, 6, 2: AV = 3.25; weights 4/5, 4, 4/11, 4/5; the MWA is 239/82 per million, under the reference.
    assert cell(book, "Exclusion", "MWA after exclusion").value == pytest.approx(239 / 82 * 1000)
    assert cell(book, "Verdicts", "Verdict", row=5).value == "Acceptable"


def test_changing_a_barrier_changes_the_score(recalculated):
    def change(book):
        cell(book, "ERCS scores", "barrier_7").value = "Failed known"

    states = (None,) * 4 + ("stopped", "remaining_known", "remaining_known", None)
    given = Occurrence("1", datetime.date(2025, 1, 1), "A", (Aircraft("over_100"),), states, ("MAC",))
    book = recalculated(workbook_of(Aviation(Register(Settings(), (2025,), [given]), {})), change)
    assert [cell(book, "ERCS scores", title).value for title in ("Score", "Kit's value", "Colour")] == [
        "X2",
        "X3",
        "Red",
    ]


def test_marking_an_aircraft_as_a_freighter_changes_the_score(recalculated):
    def change(book):
        cell(book, "ERCS aircraft", "cargo", row=5).value = "yes"

    states = (None,) * 3 + ("stopped", *("remaining_known",) * 3, None)
    aircraft = Aircraft(passenger_capacity=3), Aircraft(passenger_capacity=9, mass_kg=23000)
    given = Occurrence("1", datetime.date(2025, 1, 1), "A", aircraft, states, ("MAC",))
    book = recalculated(workbook_of(Aviation(Register(Settings(), (2025,), [given]), {})), change)
    assert [cell(book, "ERCS scores", title).value for title in ("Score", "Kit's value")] == ["S4", "M4"]


def test_it_has_nothing_that_excel_refuses_or_misprints():
    book = openpyxl.load_workbook(io.BytesIO(workbook_for(PATHS / "cycle.toml")))
    assert "history" not in map(str.casefold, book.sheetnames)
    assert [x for x in {cell.number_format for sheet in book for row in sheet for cell in row} if ".#" in x] == []


@pytest.mark.parametrize("rate", ["entity", "pooled"])
@pytest.mark.parametrize("seed", [1, 2])
def test_closures_mergers_and_new_names_recalculate(recalculated, seed, rate):
    chance = random.Random(seed)

    def railway(name, began=0, ended=None, **declared):
        whole = replace(random_entity(name, chance), began=began, ended=ended, **declared)
        figures = {year: own for year, own in whole.figures.items() if whole.existed(year)}
        return replace(whole, figures=figures, accidents=tuple(x for x in whole.accidents if x.date.year in figures))

    railways = [
        *(railway("A"), railway("B", ended=2023, successor="A"), railway("C", ended=2021, successor="A")),
        *(railway("Old", ended=2015, successor="Mid"), railway("Mid", 2016, 2022, successor="New")),
        *(railway("New", 2023), railway("Closed", ended=2022), railway("D", not_applicable=("1.1",))),
    ]
    whole = replace(network(*railways, poisson_rate=rate), years=(2024, 2025, 2026))
    assert_saved_values_are_recalculated(workbook_of(Rail(whole, {})), recalculated)


def test_a_predecessors_figure_reaches_its_successors_verdict(recalculated):
    def blank_a_death(book):
        (row,) = (row for row in book["Figures"].iter_rows(min_row=5) if (row[0].value, row[1].value) == ("Beta", 2024))
        row[8].value = None

    content = workbook_for(ROOT / "tests/cases/afterwards/merger/cycle.toml")
    verdicts = [recalculated(content, change)["Verdicts"] for change in (lambda book: None, blank_a_death)]
    rows = [next(row for row in sheet.values if row[:2] == ("Alfa + Beta", "Employees")) for sheet in verdicts]
    assert [row[3] for row in rows] == ["Probable deterioration", "Not assessed"]


def test_a_register_too_long_for_it_keeps_the_gravest_of_the_latest_year(monkeypatch):
    monkeypatch.setattr(ercs_sheets, "MOST_OCCURRENCES", 3)
    scores = [("2024-12-01", "X0"), ("2025-01-01", "X0"), ("2025-02-01", "X3"), ("2025-03-01", "E9")]
    given = [
        Occurrence(day, datetime.date.fromisoformat(day), "A", reported_score=score)
        for day, score in (*scores, ("2025-04-01", "E9"))
    ]
    content = workbook_of(Aviation(Register(Settings(), (2024, 2025), given), {}))
    _, note, _, *ids = (row[0] for row in openpyxl.load_workbook(io.BytesIO(content))["ERCS scores"].values)
    assert (ids, "Only 3 of 5" in note) == (["2025-01-01", "2025-02-01", "2025-04-01"], True)
