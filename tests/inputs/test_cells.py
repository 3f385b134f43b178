"""Cells that show one thing and hold another."""

import datetime
import shutil
import subprocess

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, style, table, text
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

import safetybook
from safetybook.names import lookalike_warning, lookalikes
from support import ROOT, cli, rows_of, run

pytestmark = pytest.mark.filterwarnings("ignore::safetybook.errors.InputNote")
CASES = ROOT / "tests/cases/cells"
HEADER = ["entity", "year", "train_km", "killed_employees"]


# A cell is a plain value, or a list of (value, mark) pairs: ^ raised, _ lowered, - struck out, * bold.
def shared_strings(path, rows):
    marks = {"^": {"font_script": 1}, "_": {"font_script": 2}, "-": {"font_strikeout": 1}, "*": {"bold": 1}, "": {}}
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet()
        for r, c, cell in cells_of(rows):
            parts = [x for value, mark in cell for x in (book.add_format(marks[mark]), value)]
            if len(cell) > 1:
                sheet.write_rich_string(r, c, *parts)
            else:
                sheet.write(r, c, parts[1], parts[0] if cell[0][1] else None)


def inline_strings(path, rows):
    marks = {"^": {"vertAlign": "superscript"}, "_": {"vertAlign": "subscript"}, "-": {"strike": True}}
    marks |= {"*": {"b": True}, "": {}}
    book = openpyxl.Workbook()
    for r, c, cell in cells_of(rows):
        if len(cell) > 1:
            book.active.cell(r + 1, c + 1, CellRichText([TextBlock(InlineFont(**marks[m]), x) for x, m in cell]))
        else:
            book.active.cell(r + 1, c + 1, cell[0][0]).font = Font(**marks[cell[0][1]])
    book.save(path)


def xls(path, rows):
    marks = {"^": "escapement superscript", "_": "escapement subscript", "-": "struck_out on", "*": "bold on"}
    marks[""] = "bold off"
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for r, c, cell in cells_of(rows):
        if len(cell) > 1:
            sheet.write_rich_text(r, c, [(value, xlwt.easyfont(marks[mark])) for value, mark in cell])
        else:
            sheet.write(r, c, cell[0][0], xlwt.easyxf(f"font: {marks[cell[0][1]]}"))
    book.save(path)


def ods(path, rows):
    marks = {"^": {"textposition": "super 58%"}, "_": {"textposition": "-33% 58%"}, "*": {"fontweight": "bold"}}
    marks |= {"-": {"textlinethroughstyle": "solid"}, "": {"textposition": "0% 100%"}}
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet1")
    for number, properties in enumerate(marks.values()):
        for family in ("text", "table-cell"):
            book.automaticstyles.addElement(made := style.Style(name=f"{family}{number}", family=family))
            made.addElement(style.TextProperties(**properties))
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for _, _, cell in cells_of([row]):
            (value, mark), paragraph = cell[0], text.P()
            kind = {"valuetype": "float", "value": value} if isinstance(value, int | float) else {"valuetype": "string"}
            own = {"stylename": f"table-cell{list(marks).index(mark)}"} if len(cell) == 1 else {}
            line.addElement(made := table.TableCell(**kind, **own))
            made.addElement(paragraph)
            for value, mark in cell if len(cell) > 1 else ():
                paragraph.addElement(text.Span(stylename=f"text{list(marks).index(mark)}", text=value))
            if len(cell) == 1:
                paragraph.addText(str(value))
    book.spreadsheet.addElement(sheet)
    book.save(path)


def cells_of(rows):
    return [(r, c, x if isinstance(x, list) else [(x, "")]) for r, row in enumerate(rows) for c, x in enumerate(row)]


def struck(*values):
    return [[(value, "-")] for value in values]


def cycle(file, settings=""):
    path = file.with_name("cycle.toml")
    top = '[rail]\nrules = "md-2026"\nyears = [2027]\n'
    path.write_text(f'{top}[rail.observations]\nfile = "{file.name}"\n{settings}', encoding="utf-8")
    return path


def killed(path):
    frame = safetybook.load(path).observations.fillna(-1)
    return {(row.entity, row.year): row.killed_employees for row in frame.itertuples()}


def faults(path):
    with pytest.raises(safetybook.InputError) as caught:
        safetybook.load(path)
    return list(map(str, caught.value.problems))


@pytest.fixture(
    params=[(shared_strings, "xlsx"), (inline_strings, "xlsx"), (xls, "xls"), (ods, "ods")],
    ids=lambda each: each[0].__name__,
)
def saved(request, tmp_path):
    def save(*rows, settings=""):
        write, ending = request.param
        write(str(file := tmp_path / f"table.{ending}"), rows)
        return cycle(file, settings)

    return save


@pytest.mark.parametrize("mark", ["1", "a", "2)", "*", "1,2"])
def test_a_footnote_mark_is_left_out_with_a_note(saved, mark):
    path = saved(HEADER, [[("Alfa", ""), (mark, "^")], 2024, 1000, [("3", ""), (mark, "^")]])
    assert killed(path) == {("Alfa", 2024): 3}
    assert "row 2, column killed_employees" in safetybook.load(path).notes[0]


@pytest.mark.parametrize(
    ("cell", "dropped"),
    [
        ([("10", ""), ("2", "^")], 10),
        ([("3", ""), ("1", "_")], 3),
        ([("1", "^"), ("3", "")], 3),
        ([("12", ""), ("50", "^")], 12),
        ([(3, "^")], -1),
    ],
)
def test_other_raised_or_lowered_text_is_a_fault_that_a_setting_settles(saved, cell, dropped):
    (fault,) = faults(saved(HEADER, ["Alfa", 2024, 1000, cell]))
    assert "row 2, column killed_employees" in fault and 'raised = "drop"' in fault
    assert killed(saved(HEADER, ["Alfa", 2024, 1000, cell], settings='raised = "drop"')) == {("Alfa", 2024): dropped}


def test_no_setting_joins_a_mark_to_a_number(saved):
    keep = 'raised = "keep"'
    assert "'3¹'" in faults(saved(HEADER, ["Alfa", 2024, 1000, [("3", ""), ("1", "^")]], settings=keep))[0]
    assert killed(saved(HEADER, ["Alfa", 2024, 1000, [(3, "^")]], settings=keep)) == {("Alfa", 2024): 3}


def test_a_struck_digit(saved):
    rows = HEADER, ["Alfa", 2024, 1000, [("2", "-"), ("3", "")]], ["Alfa", 2025, 1000, [(4, "-")]]
    first, second = faults(saved(*rows))
    assert "row 2, column killed_employees" in first and 'struck = "drop"' in first and "row 3" in second
    assert killed(saved(*rows, settings='struck = "drop"')) == {("Alfa", 2024): 3, ("Alfa", 2025): -1}
    assert killed(saved(*rows, settings='struck = "keep"')) == {("Alfa", 2024): 23, ("Alfa", 2025): 4}


def test_a_row_is_struck_out_by_its_name_or_as_a_whole(saved):
    rows = HEADER, struck("Alfa", 2024, 1000, 9), ["Alfa", 2024, 1000, 1], [*struck("Beta"), 2024, 1000, 2]
    assert [fault.split(", ", 2)[2].split(":")[0] for fault in faults(saved(*rows))] == [
        "row 2, column entity",
        "row 4, column entity",
    ]
    path = saved(*rows, settings='struck = "drop"')
    assert killed(path) == {("Alfa", 2024): 1}
    assert "struck-out rows were left out (2, 4)" in safetybook.load(path).notes[0]


def test_marks_count_in_a_table_with_years_across(saved):
    rows = (
        ["entity", "indicator", [("2023", ""), ("1", "^")], 2024],
        ["Alfa", [("killed_employees", ""), ("2", "^")], [("3", ""), ("1", "^")], 4],
        ["Beta", "train_km", 7, 7],
        [*struck("Beta"), "killed_employees", 5, 6],
    )
    assert "'Beta' is struck out" in faults(saved(*rows))[0]
    found = killed(saved(*rows, settings='struck = "drop"'))
    assert found == {("Alfa", 2023): 3, ("Alfa", 2024): 4, ("Beta", 2023): -1, ("Beta", 2024): -1}


def test_bold_text_and_marks_in_titles_headers_and_free_text_stop_nothing(saved):
    path = saved(
        [[("Draft", "-"), (" Return", ""), ("1", "^")]],
        [
            "entity",
            [("year", ""), ("a", "^")],
            [("train_km", "-")],
            [("killed_employees", ""), ("1", "^")],
            "entity_name",
            "note",
        ],
        [
            "Alfa",
            2024,
            1000,
            [("1", "*"), ("2", "")],
            [("Old ", "-"), ("CO", ""), ("2", "_"), (" Rail", "")],
            [("x", "-")],
        ],
        [[("1", "^"), ("Provisional", "")]],
    )
    loaded = safetybook.load(path)
    assert killed(path) == {("Alfa", 2024): 12}
    assert list(loaded.observations.entity_name) == ["CO2 Rail"]
    assert any("headings are struck out" in note and "train_km" in note for note in loaded.notes)


def test_a_raised_power_of_ten_in_a_header_is_its_unit(saved):
    path = saved(["entity", "year", [("train_km (10", ""), ("3", "^"), (")", "")]], ["Alfa", 2024, 5])
    assert list(safetybook.load(path).observations.train_km) == [5000]


def test_marks_that_are_typed_as_characters_count_too(tmp_path):
    file = tmp_path / "table.csv"
    file.write_text(",".join(HEADER) + "\nAlfa²,2024,1000,3¹\nAlfa,2025,1000,2\u03363\n", encoding="utf-8")
    assert "row 3" in faults(cycle(file))[0]
    assert killed(cycle(file, 'struck = "drop"')) == {("Alfa", 2024): 3, ("Alfa", 2025): 3}


@pytest.mark.parametrize(
    "ending", ["xlsx", pytest.param("ods", marks=pytest.mark.slow), pytest.param("xls", marks=pytest.mark.slow)]
)
def test_the_cases_read_alike_as_libreoffice_saves_them(tmp_path, ending):
    files = sorted(CASES.glob("*.xlsx"))
    if ending == "xlsx":
        shutil.copytree(CASES, tmp_path, dirs_exist_ok=True)
    elif not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    else:
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        subprocess.run(
            ["soffice", profile, "--headless", "--convert-to", ending, "--outdir", tmp_path, *files], check=True
        )
    clean = {("Alfa", year): n for year, n in zip(range(2021, 2026), (2, 3, 2, 3, 3), strict=True)}
    assert killed(cycle(tmp_path / f"footnote-mark.{ending}")) == clean
    for name in ("struck-digit", "struck-rows"):
        assert all("struck out" in fault for fault in faults(cycle(tmp_path / f"{name}.{ending}")))
        assert killed(cycle(tmp_path / f"{name}.{ending}", 'struck = "drop"')) == clean
    (fault,) = faults(cycle(error := tmp_path / f"lookup-error.{ending}"))
    assert "row 6, column killed_employees: '#N/A' is a spreadsheet error" in fault
    assert killed(cycle(error, 'missing = ["#N/A"]')) == clean | {("Alfa", 2025): -1}


def test_the_typed_text_of_an_error_is_a_blank(tmp_path):
    shared_strings(file := tmp_path / "table.xlsx", [HEADER, ["Alfa", 2024, 1000, "#N/A"]])
    assert killed(cycle(file)) == {("Alfa", 2024): -1}


def test_an_error_in_a_register_is_a_finding_and_never_an_id(tmp_path):
    header, day = ["id", "date", "entity", "reported_score", "passenger_capacity"], datetime.date(2025, 3, 1)
    inline_strings(
        file := tmp_path / "r.xlsx",
        [header, ["#N/A", day, "A", "M3"], ["#N/A", day, "A", "S2"], [1, day, "A", "", "#N/A"]],
    )
    frame = safetybook.score_occurrences(file)
    assert list(frame.score[:2]) == ["M3", "S2"]
    assert "#N/A (error)" in frame.reason[2]


def test_a_footnote_mark_does_not_turn_an_m_into_an_s(tmp_path):
    """19 seats or fewer can cost 2 to 19 lives, which is M. 91 would be S."""
    header = ["id", "date", "entity", "key_risk_area", "passenger_capacity"]
    shared_strings(
        file := tmp_path / "r.xlsx", [header, [1, "2025-03-01", "A", "airborne_collision", [("9", ""), ("1", "^")]]]
    )
    assert list(safetybook.score_occurrences(file).severity) == ["M"]


def test_a_run_of_the_last_release_verifies_by_its_own_reading():
    found = safetybook.verify(ROOT / "tests/cases/runs-0.2.0/cells")
    assert found.differences == []
    refused = " ".join(line for line in found.corrections if line.startswith("The inputs are now refused"))
    assert all(name in refused for name in ("struck-digit.xlsx", "lookup-error.xlsx", "ods-error.ods"))


@pytest.mark.slow
def test_a_run_on_a_register_with_marks_verifies_from_its_extract(tmp_path):
    day, name = "2025-03-01", [("Line 2", ""), ("1", "^")]
    rows = [[12, day, name, "M3"], [[("12", ""), ("1", "^")], day, "A", [("X1", "-"), ("S2", "")]]]
    shared_strings(tmp_path / "r.xlsx", [["id", "date", "entity", "reported_score"], struck(7, day, "A", "X0"), *rows])
    table = '{ file = "r.xlsx", struck = "drop", raised = "keep" }'
    (tmp_path / "cycle.toml").write_text(f"[aviation]\nyears = [2025]\noccurrences = {table}\n")
    assert run(tmp_path / "cycle.toml", tmp_path / "run").status == 0
    scored = {(x["id"], x["entity"], x["score"]) for x in rows_of(tmp_path / "run/results/ercs_occurrences.csv")}
    assert scored == {("12", "Line 2¹", "M3"), ("12¹", "A", "S2")}
    assert safetybook.verify(tmp_path / "run").differences == []


def test_a_cyrillic_letter_in_a_name_is_a_grave_finding_that_points_to_it(tmp_path):
    shutil.copy(CASES / "look-alike.csv", tmp_path)
    assert cli("assess", cycle(tmp_path / "look-alike.csv"), "--out", tmp_path / "out").status == 0
    found = [row for row in rows_of(tmp_path / "out/results/rail_findings.csv") if row["kind"] == "name"]
    assert [row["grave"] for row in found] == ["true", "true"]
    assert "character 1 of “Аlfa” is the Cyrillic letter А (U+0410)" in found[0]["finding"]


def test_names_that_look_the_same_are_grouped_and_others_are_not():
    names = ["Alfa", "Rail", "AIfa", "Rall", "ALFA", "ΤΟΡ Air", "T0P Air", "Гамма", "гамма", "Бета", "Beta"]
    assert lookalikes(names) == [["Alfa", "AIfa", "ALFA"], ["ΤΟΡ Air", "T0P Air"], ["Гамма", "гамма"]]
    assert lookalikes(["IT", "LT", "IE", "LV", "IR", "LR"]) == []
    assert "differ only in case" in str(lookalike_warning(["Гамма", "гамма"]))
