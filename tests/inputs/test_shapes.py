"""A table in any shape gives the figures of the plain one, or is refused with the setting that settles it."""

import csv
import datetime
import io
import random
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from safetybook.errors import InputError
from safetybook.inputs import limits
from safetybook.inputs.aviation.occurrences import OCCURRENCES
from safetybook.inputs.files import InputFile
from safetybook.inputs.loading import load_cycle
from safetybook.inputs.rail.tables import ACCIDENTS, OBSERVATIONS, RailTables
from safetybook.inputs.reader import Form, read_table
from safetybook.inputs.reader.headings import Headings
from safetybook.spreadsheets import returns as collection
from support import ROOT, cli

LAYOUTS = ROOT / "tests/cases/layouts"
UP, LEFT = "^", "<"
"""In a made-up sheet: this cell is merged with the one above, or to the left."""


def merges(rows):
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            down = next(
                n for n in range(len(rows)) if rows[r + n + 1 : r + n + 2] == [] or rows[r + n + 1][c : c + 1] != [UP]
            )
            across = next(n for n in range(len(row)) if row[c + n + 1 : c + n + 2] != [LEFT])
            if cell not in (UP, LEFT):
                yield r, c, cell, down, across


def xlsx(sheets, hidden=(), **options):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "yyyy-mm-dd", **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, c, cell, down, across in merges(rows):
                if down or across:
                    sheet.merge_range(r, c, r + down, c + across, "")
                sheet.write(r, c, cell)
            if name in hidden:
                sheet.hide()
    return content.getvalue()


def xls(sheets, date_1904=False):
    book, content = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = date_1904
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, c, cell, down, across in merges(rows):
            sheet.write_merge(r, r + down, c, c + across, cell)
    book.save(content)
    return content.getvalue()


def ods(sheets):
    book, content = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        spans = {(r, c): (down + 1, across + 1) for r, c, _, down, across in merges(rows)}
        for r, row in enumerate(rows):
            sheet.addElement(line := table.TableRow())
            for c, value in enumerate(row):
                cell = table.CoveredTableCell()
                if (r, c) in spans:
                    kind = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
                    cell = table.TableCell(
                        numberrowsspanned=spans[r, c][0], numbercolumnsspanned=spans[r, c][1], **kind
                    )
                    cell.addElement(text.P(text=str(value)))
                line.addElement(cell)
    book.write(content)
    return content.getvalue()


def delimited(rows, mark=","):
    content = io.StringIO()
    csv.writer(content, delimiter=mark).writerows([["" if x in (UP, LEFT) else x for x in row] for row in rows])
    return content.getvalue().encode()


def read(content, schema=OBSERVATIONS, **form):
    content = content.encode() if isinstance(content, str) else content
    return read_table(InputFile(Path("file"), content), schema, Form(**form), [])


def figures(content, **form):
    found, tables = read(content, **form), RailTables((), True)
    tables.add_observations(found)
    if found.problems:
        raise InputError(found.problems)
    return {(e, y, k): v for e, years in tables.figures.items() for y, row in years.items() for k, v in row.items()}


def cycle(folder, observations, more=""):
    path = folder / "cycle.toml"
    path.write_text(
        f'title = "T"\n[rail]\nrules = "md-2026"\nyears = [2027]\nobservations = {observations}\n{more}', "utf-8"
    )
    return path


@pytest.mark.parametrize(
    "name",
    [
        "years-across.xlsx",
        "sheet-per-entity.xlsx",
        "sheet-per-year.xlsx",
        "merged-header.xlsx",
        "unit-in-header.csv",
        "units-row.csv",
        "tilde.csv",
    ],
)
def test_a_shared_layout_gives_the_figures_of_the_clean_file(tmp_path, name):
    network = load_cycle(cycle(tmp_path, f"'{LAYOUTS / name}'")).network()
    with (LAYOUTS / "clean.csv").open(encoding="utf-8") as file:
        clean = {(x.pop("entity"), int(x.pop("year"))): {k: int(v) for k, v in x.items()} for x in csv.DictReader(file)}
    assert {(e, y): x for e, entity in network.entities.items() for y, x in entity.figures.items()} == clean
    assert "it was read with" in str(read((LAYOUTS / name).read_bytes()).layout.notes[0])


NAMES = {
    "train_km": [("Train-km",), ("Tren-km",)],
    "passenger_km": [("Passenger-km",), ("Călător-km per an",)],
    "killed_passengers": [("Killed", "Passengers"), ("Decese", "Călători")],
    "killed_employees": [("Killed", "Employees"), ("Decese", "Angajați, inclusiv personalul contractanților")],
    "injured_others": [("Seriously injured", "Others"), ("Răniți grav", "Altele (terți)")],
    "accidents_fires": [("Accidents", "Fires"), ("Accidente", "Incendii")],
    "accidents_total": [("Accidents", "Total"), ("Accidente", "Total")],
}
SCALES = {"": 1, "mii": 1000, "thousand km": 1000, "'000": 1000, "тыс.": 1000, "mil.": 10**6, "mln km": 10**6}


def random_shapes(rng):
    language = rng.randrange(2)
    entities = rng.sample(["Alfa", "Beta SA", "CFM", "Nord-Vest"], rng.randint(2, 4))
    years = sorted(rng.sample(range(2016, 2026), rng.randint(2, 5)), reverse=rng.random() < 0.5)
    columns = sorted(rng.sample(list(NAMES), rng.randint(2, 7)), key=list(NAMES).index)
    unit = {c: rng.choice(list(SCALES)) if c.endswith("_km") else "" for c in columns}
    v = {(e, y, c): rng.choice([0, 2021, rng.randrange(9000)]) for e in entities for y in years for c in columns}
    parts = {c: NAMES[c][language] for c in columns}
    bare = {c: " ".join(parts[c]) for c in columns}
    name = {c: bare[c] + f" ({unit[c]})" * bool(unit[c]) for c in columns}
    entity, year, indicator, value, um = [
        ("Entity", "Year", "Indicator", "Value", "Unit"),
        ("Entitatea", "Anul", "Indicatorul", "Valoarea", "U.M."),
    ][language]
    style = rng.choice([int, str, "{}*".format, "Anul {}".format])
    top, names = [*map(style, years)], [*name.values()]
    tidy = [[e if y == years[0] else UP, y, *(v[e, y, c] for c in columns)] for e in entities for y in years]
    groups = [parts[c][0] for c in columns]
    groups = [LEFT if n and x == groups[n - 1] else x for n, x in enumerate(groups)]
    below = [parts[c][1] if parts[c][1:] else unit[c] or UP for c in columns]
    single = {
        "across": [[entity, indicator, *top]]
        + [[e if c == columns[0] else UP, name[c], *(v[e, y, c] for y in years)] for e in entities for c in columns],
        "across by indicator": [[indicator, um, entity, *top]]
        + [[bare[c], unit[c], e, *(v[e, y, c] for y in years)] for c in columns for e in entities],
        "long": [[entity, year, indicator, value, um]]
        + [[e, style(y), bare[c], x, unit[c]] for (e, y, c), x in rng.sample(list(v.items()), len(v))],
        "year over indicator": [
            [entity, *(x for y in top for x in (y, *[LEFT] * (len(columns) - 1)))],
            [UP, *names * len(years)],
            *([e, *(v[e, y, c] for y in years for c in columns)] for e in entities),
        ],
        "indicator over year": [
            [entity, *(x for n in names for x in (n, *[LEFT] * (len(years) - 1)))],
            [UP, *top * len(columns)],
            *([e, *(v[e, y, c] for c in columns for y in years)] for e in entities),
        ],
        "two rows": [[entity, year, *groups], [UP, UP, *below], *tidy],
        "unit row": [[entity, year, *bare.values()], ["", "", *(unit[c] or "number" for c in columns)], *tidy],
    }
    books = {shape: {"Data": rows} for shape, rows in single.items()} | {
        "by year": {
            str(y): [[entity, *names], *([e, *(v[e, y, c] for c in columns)] for e in entities)] for y in years
        },
        "by entity": {e: [[year, *names], *([y, *(v[e, y, c] for c in columns)] for y in years)] for e in entities},
        "across by entity": {
            e: [["", *top], *([name[c], *(v[e, y, c] for y in years)] for c in columns)] for e in entities
        },
        "by indicator": {
            f"T{n}": [[name[c]], [""], [entity, *top], *([e, *(v[e, y, c] for y in years)] for e in entities)]
            for n, c in enumerate(columns)
        },
    }
    title = [["Safety figures"]] * rng.randrange(2)
    for shape, sheets in books.items():
        save = rng.choice([xlsx, xls, ods])
        yield shape, save({"Cover": [["Made up"]]} | {k: title + x for k, x in sheets.items()}), v, unit
    for shape, rows in single.items():
        yield f"{shape} as text", delimited(title + rows, rng.choice(",;\t|~#:!")), v, unit


@pytest.mark.parametrize("seed", range(15))
def test_a_random_table_comes_back_from_every_shape(seed):
    for shape, content, values, unit in random_shapes(random.Random(seed)):
        assert figures(content) == {key: x * SCALES[unit[key[2]]] for key, x in values.items()}, shape


ACROSS = [["Indicator", 2021, 2022], ["Train-km", 5, 6]]
WHOLE = [["entity", "year", "train_km"], ["A", 2021, 5]]


@pytest.mark.parametrize(
    ("content", "form", "said"),
    [
        (delimited(ACROSS), {}, 'set entity = "…"'),
        (xlsx({"Alfa": ACROSS}), {}, 'shape = "sheet-per-entity"'),
        (xlsx({"Sheet1": ACROSS, "Sheet2": ACROSS}), {}, "'entity' is missing"),
        (xlsx({"One": WHOLE, "Two": WHOLE}), {}, 'set sheet = "…"'),
        (xlsx({"A": ACROSS, "B": [["x", 1, 2], ["y", 3, 4]]}), {}, 'ignore = ["B"]'),
        (xlsx({"Cover": [["x"]], "Secret": WHOLE}, hidden=["Secret"]), {}, "not read: Secret"),
        (xlsx({"A": [ACROSS[0], ["Train-km", 5, LEFT]]}), {"entity": "A"}, "row 2, column 2021: this figure is merged"),
        (xlsx({"A": ACROSS, "B": [ACROSS[0], ["Train-km", 5, "x"]]}), {}, "sheet 'B', row 2, column 2022: 'x' is not"),
        (delimited([*ACROSS, ["Suicides", 1, 2]]), {"entity": "A"}, "row 3, column Indicator: 'Suicides' is not"),
        (delimited([*ACROSS, ACROSS[1]]), {"entity": "A"}, "is also in file, row 2, column 2021"),
        (delimited([["In thousands"], *ACROSS]), {"entity": "A"}, "set `units`"),
        ("entity,2021,2022\nA,1,2", {}, 'set indicator = "…"'),
        ("entity,year,Tren-km (mii)\nA,2021,5", {"units": {"train_km": Fraction(10**6)}}, "`units` says 1000000"),
        ("entity,year,indicator,value,unit\nA,2021,train_km,5,miles", {}, "in 'miles' is not"),
        ("entity,year,indicator,value,unit\nA,2021,Călători-km,5,mii tren-km", {}, "is not a known"),
        ("indicator,unit,entity,2021\ntrain_km,mii,A,5\ntrain_km,,B,6", {}, "row 3, column unit: train_km has a unit"),
        ("entity,year,Killed total (mii)\nA,2021,5", {}, "confirm it under `units`"),
        ("entity,indicator,2021,2021/22\nA,train_km,5,6", {}, "unknown column"),
    ],
    ids=lambda x: x[:20] if isinstance(x, str) else "",
)
def test_a_doubtful_file_is_refused_at_its_own_cell_with_the_cure(content, form, said):
    with pytest.raises(InputError) as error:
        figures(content, **form)
    assert said in str(error.value)


@pytest.mark.parametrize(
    ("content", "form", "column", "value"),
    [
        ("entity,year,Tren-km (mii)\nA,2021,5", {"units": {"train_km": Fraction(1000)}}, "train_km", 5000),
        ("entity,year,Tren-km de călători\n,,mii tren-km\nA,2021,5", {}, "passenger_train_km", 5000),
        ("entity,year,train_km\n,,mii tren-km\nA,2021,5\nA,Total,5", {}, "train_km", 5000),
        ("entity,2021,Total\nA,5,5", {"indicator": "train_km"}, "train_km", 5),
        ("entity,indicator,2021\nA,train_km,5\nA,track_km,\nA,killed_total,\nTotal,,5", {}, "train_km", 5),
        ("entity,train_km\nA,5", {"year": 2021}, "train_km", 5),
        ("entityXyearXtrain_km\nAX2021X5", {"separator": "X"}, "train_km", 5),
        ("Nr.,Indicator,2021\n1,Killed,\n2,Passengers,5", {"entity": "A"}, "killed_passengers", 5),
        (
            "Indicator,2021\nRuns,5\nCats,1",
            {"entity": "A", "columns": {"train_km": "Runs"}, "ignore": ("Cats",)},
            "train_km",
            5,
        ),
        ("entity,year,Casualties\n,,Killed\n,,Total\nA,2021,5", {}, "killed_total", 5),
        (
            "entity,year,accidentări ale persoanelor produse de material rulant în mișcare\nA,2021,5",
            {},
            "accidents_persons",
            5,
        ),
    ],
)
def test_settings_and_headings_settle_a_reading(content, form, column, value):
    assert figures(content, **form) == {("A", 2021, column): value}


@pytest.mark.parametrize("language", ["en", "ro"])
def test_what_the_template_says_of_a_column_is_its_header(tmp_path, language):
    assert cli("template", tmp_path / "t.xlsx", "--language", language).status == 0
    meanings = [row[1] for row in openpyxl.load_workbook(tmp_path / "t.xlsx").worksheets[0].values if row[1]][1:]
    named = dict(zip(collection._meanings(), meanings, strict=False))
    found = set()
    for meaning in meanings[: len(named)]:
        for schema in (OBSERVATIONS, ACCIDENTS):
            found.add(Headings(schema, Form())(meaning).column)
    assert found >= set(named)


def test_a_contradiction_with_the_register_names_both_cells(tmp_path):
    (tmp_path / "o.xlsx").write_bytes(xlsx({x: [*ACROSS, ["Killed total", 1, 1]] for x in "AB"}))
    sheets = {
        str(y): [["entity", "id", "date", "killed_total"], ["B", "x", f"{y}-01-05", y - 2020]] for y in (2021, 2022)
    }
    (tmp_path / "a.xlsx").write_bytes(xlsx(sheets))
    with pytest.raises(InputError, match=r"sheet '2022', row 2, column killed_total: .*sheet 'B', row 3, column 2022"):
        load_cycle(cycle(tmp_path, '"o.xlsx"', 'accidents = "a.xlsx"'))


def test_merged_cells_in_a_register_are_filled_when_asked_for():
    content = xlsx({"S": [["id", "date", "entity"], ["a", "2025-01-02", "A"], [UP, UP, "B"]]})
    assert 'shape = "blocks"' in str(read(content, OCCURRENCES).layout.notes[0])
    assert read(content, OCCURRENCES).texts("id") == ["a", None]
    assert read(content, OCCURRENCES, shape="blocks").texts("id") == ["a", "a"]


def test_the_limits_hold_after_reshaping(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 3)
    with pytest.raises(InputError, match="limit of 3 rows"):
        read("entity,2021,2022,2023,2024\nA,1,2,3,4", indicator="train_km")


def test_a_1904_workbook_has_its_own_dates():
    day, header = datetime.date(2025, 3, 10), ["id", "date", "entity"]
    for content in (
        (LAYOUTS / "dates-1904.xlsx").read_bytes(),
        xlsx({"S": [header, ["a", day, "A"]]}, date_1904=True),
        xls({"S": [header, ["a", 44264, "A"]]}, date_1904=True),
        xls({"S": [header, ["a", 45726, "A"]]}),
    ):
        assert read(content, OCCURRENCES).dates("date") == [day]


def test_a_placeholder_is_a_fault_with_a_cure():
    with pytest.raises(InputError, match=r"row 2, column killed_employees: .*never calculated.*recalculate"):
        figures((LAYOUTS / "never-calculated.xlsx").read_bytes())


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_formula_that_truly_gives_zero_is_read(tmp_path):
    (tmp_path / "t.csv").write_text("entity,year,killed_total\nA,2021,=1-1\n")
    command = [
        "soffice",
        f"-env:UserInstallation={(tmp_path / 'lo').as_uri()}",
        "--headless",
        "--convert-to",
        "xlsx",
        "t.csv",
    ]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert figures((tmp_path / "t.xlsx").read_bytes()) == {("A", 2021, "killed_total"): 0}


def test_a_run_with_both_old_misreads_verifies_and_says_what_differs():
    done = cli("verify", ROOT / "tests/cases/runs-0.1.0/reader")
    assert (done.status, "never calculated" in done.out) == (0, True), done.out
