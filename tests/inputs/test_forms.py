"""A table as people save it reads like a clean one, or is refused with the setting that settles it."""

import codecs
import csv
import datetime
import gzip
import io
import re
import shutil
import unicodedata
import zipfile
from fractions import Fraction
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from safetybook.errors import InputError
from safetybook.inputs import limits
from safetybook.inputs.files import InputFile
from safetybook.inputs.loading import load_cycle
from safetybook.inputs.rail.tables import ACCIDENTS, OBSERVATIONS
from safetybook.inputs.reader import Form, read_table
from support import ROOT, cli, edit, small_cycle

TEXT_COLUMNS = ("entity", "entity_name", "id", "title", "source", "flags")


def typed(header, text):
    if header not in TEXT_COLUMNS and re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return datetime.date.fromisoformat(text)
    return float(text) if header not in TEXT_COLUMNS and re.fullmatch(r"[\d.]+(e-\d+)?", text) else text


def as_text(delimiter=",", encoding="utf-8", decimal=".", group="", date="%Y-%m-%d", blank="", before="", after=""):
    def written(header, cell):
        if isinstance(cell, datetime.date):
            return (cell - datetime.date(1899, 12, 30)).days if date == "serial" else cell.strftime(date)
        if isinstance(cell, float):
            plain = header in ("year", "applies_from")
            return f"{cell:{'' if plain else ','}.15g}".translate({ord(","): group, ord("."): decimal})
        return cell or ("" if header in TEXT_COLUMNS else blank)

    def save(rows):
        text = io.StringIO()
        body = [list(map(written, rows[0], row)) for row in rows[1:]]
        csv.writer(text, delimiter=delimiter).writerows([rows[0], *body])
        return (before + text.getvalue() + after).encode(encoding)

    return save


def as_sheet(engine):
    def save(rows):
        content = io.BytesIO()
        with pd.ExcelWriter(content, engine=engine) as book:
            pd.DataFrame([["Read me first"]]).to_excel(book, sheet_name="Cover", header=False, index=False)
            pd.DataFrame(rows).to_excel(book, sheet_name="Data", header=False, index=False, startrow=2, startcol=1)
        return content.getvalue()

    return save


def as_xls(rows):
    book, content, day = xlwt.Workbook(), io.BytesIO(), xlwt.easyxf(num_format_str="dd.mm.yyyy")
    sheet = book.add_sheet("Data")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell, *[day] * isinstance(cell, datetime.date))
    book.save(content)
    return content.getvalue()


FORMS = {
    "bom": as_text(encoding="utf-8-sig"),
    "unicode text": as_text("\t", "utf-16"),
    "utf-16 with no mark": as_text(encoding="utf-16-le"),
    "sep line": as_text("|", before="sep=|\r\n"),
    "romanian": as_text(";", decimal=",", date="%d.%m.%Y", blank=":"),
    "spaces": as_text(";", decimal=",", group=" ", date="%d %b %Y"),
    "no-break spaces": as_text(";", decimal=",", group="\u00a0", date="serial"),
    "thin spaces": as_text(group="\u202f", date="%Y-%m-%d 00:00:00"),
    "title and footnotes": as_text(
        before="Yearly return\n\n", after=",,\n\n* Provisional data\nSource: Eurostat, 2024\n"
    ),
    "gzip": lambda rows: gzip.compress(as_text()(rows)),
    "xlsx": as_sheet("openpyxl"),
    "ods": as_sheet("odf"),
    "xls": as_xls,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("example", ["europe-2026", "fictional-rail", "fictional-aviation"])
def test_each_example_reads_the_same_in_every_form(tmp_path, example, form):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    cycle = Path(shutil.copytree(ROOT / "params", tmp_path / "params"), f"{example}.toml")
    clean = load_cycle(cycle)
    for path in clean.sources.files:
        header, *rows = csv.reader(io.StringIO(path.read_text(encoding="utf-8")))
        path.write_bytes(FORMS[form]([header, *(list(map(typed, header, row)) for row in rows)]))
    resaved = load_cycle(cycle)
    assert (resaved.rail, resaved.aviation) == (clean.rail, clean.aviation)


def table(content, schema=OBSERVATIONS, **form):
    content = content.encode() if isinstance(content, str) else content
    return read_table(InputFile(Path("file.csv"), content), schema, Form(**form), [])


names = st.sampled_from(["NO", "NA", "007", "n/a", "1,5", "Chișinău", "Тирасполь", 'a "b"; c', "1e3", "TRUE"])
kilometres = st.integers(0, 10**12).map(lambda n: Fraction(n, 100))
days = st.dates(datetime.date(1990, 1, 1), datetime.date(2060, 1, 1))


@given(st.lists(st.tuples(names, kilometres, days), min_size=1, max_size=6), st.sampled_from(sorted(FORMS)))
def test_a_table_survives_the_round_trip_through_any_form(rows, form):
    figures = table(FORMS[form]([["entity", "year", "train_km"], *([e, 2024.0, float(km)] for e, km, _ in rows)]))
    register = table(FORMS[form]([["entity", "id", "date"], *([e, "1", day] for e, _, day in rows)]), ACCIDENTS)
    assert list(zip(figures.texts("entity"), figures.numbers("train_km"), register.dates("date"), strict=True)) == rows
    assert figures.problems == register.problems == []


@given(st.lists(kilometres, min_size=1, max_size=4), st.sampled_from([".,", ",."]))
def test_grouped_thousands_are_read_rightly_or_refused(values, marks):
    save = as_text(";", decimal=marks[0], group=marks[1])
    content = save([["entity", "year", "train_km"], *(["A", 2024.0, float(km)] for km in values)])
    found = table(content)
    assert found.numbers("train_km") == values or "decimal =" in found.problems[0].text
    assert table(content, decimal=marks[0]).numbers("train_km") == values


@given(st.lists(days, min_size=1, max_size=3), st.sampled_from(["%d/%m/%Y", "%m/%d/%Y"]))
def test_slashed_dates_are_read_rightly_or_refused(values, date):
    content = as_text(date=date)([["entity", "id", "date"], *(["A", "1", day] for day in values)])
    found = table(content, ACCIDENTS)
    assert found.dates("date") == values or "dates =" in found.problems[0].text
    assert table(content, ACCIDENTS, dates="day-first" if date[1] == "d" else "month-first").dates("date") == values


def test_one_cell_settles_the_whole_file_and_a_mixed_file_is_not_guessed():
    assert table("entity;year;train_km;track_km\nA;2024;1.234.567;1.250").numbers("track_km") == [1250]
    assert table("entity;year;train_km;track_km\nA;2024;1234.5;1.250").numbers("track_km") == [Fraction(5, 4)]
    mixed = table("entity;year;train_km\nA;2021;1.5\nA;2022;2.5\nA;2023;2,5\nA;2024;1.250").numbers("train_km")
    assert "not written like '1.5'" in str(mixed[2])
    assert "two ways" in str(mixed[3])


@pytest.mark.parametrize(
    ("name", "encoding"), [("Bălţi-Chişinău", "cp1250"), ("Молдавская ЖД", "cp1251"), ("Zürich", "cp1252")]
)
def test_windows_code_pages_are_recognised(name, encoding):
    assert table(f"entity,year\n{name},2024".encode(encoding)).texts("entity") == [name]


@pytest.mark.parametrize(("name", "encoding"), [("INSTRUÇÃO", "latin-1"), ("Łódź", "cp1250"), ("Молдова", "cp866")])
def test_an_uncertain_code_page_is_refused_until_it_is_stated(name, encoding):
    content = f"entity,year\n{name},2024".encode(encoding)
    with pytest.raises(InputError, match=r"line 2.*encoding ="):
        table(content)
    assert table(content, encoding=encoding).texts("entity") == [name]


@pytest.mark.parametrize(
    "header",
    [
        " ENTITY ,Year,Train km,Killed  Employees",
        "Entitate,Anul,Tren-km,Decese angajați",
        "entitate,an,tren km,angajati decedati",
        "Entitate,An,Tren-km,Decese angaja?i",
        unicodedata.normalize("NFD", "Entitate,An,Tren-km,Morţi angajaţi"),
    ],
)
def test_headers_in_any_case_spacing_or_language(header):
    found = table(f"{header}\nA,2024,5,2")
    assert (found.numbers("train_km"), found.numbers("killed_employees")) == ([5], [2])


def test_an_unknown_column_of_figures_is_refused_and_one_of_text_is_noted():
    with pytest.raises(InputError, match=r"column Wounded.*ignore ="):
        table("entity,year,Wounded\nA,2024,3")
    assert table("entity,year,Wounded\nA,2024,3", ignore=("wounded",)).layout.notes == []
    assert "Remarks" in str(table("entity,year,Remarks\nA,2024,late").layout.notes[0])


def test_short_rows_and_stray_quotes_are_refused():
    assert "pad_rows" in table("entity,year,train_km,track_km\nA,2024,5").problems[0].text
    assert table("entity,year,train_km,track_km\nA,2024,5", pad_rows=True).numbers("track_km") == [None]
    with pytest.raises(InputError, match=r"row 2.*quotation mark"):
        table('entity,year,entity_name\nA,2023,"Alfa\nA,2024,Alfa\n')


def test_a_unit_in_the_title_or_a_rounded_number_is_pointed_out():
    found = table("Traffic, in thousands\nentity,year,passenger_km\nA,2024,1.02E+11")
    assert found.numbers("passenger_km") == [102 * 10**9]
    assert [("unit" in str(note), "rounded" in str(note)) for note in found.layout.notes] == [(1, 0), (0, 1)]


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(("cell", "said"), [("#DIV/0!", "#DIV/0!"), ("=1+1", "NOT-CALCULATED")])
def test_an_error_or_an_uncalculated_formula_is_not_a_blank(cell, said):
    content = workbook(a=[["entity", "year", "train_km"], ["A", 2024, cell]])
    assert said in str(table(content).numbers("train_km")[0])


def test_two_fitting_sheets_need_a_choice():
    content = workbook(old=[["entity", "year"], ["A", 2023]], new=[["entity", "year"], ["A", 2024]])
    with pytest.raises(InputError, match="sheet ="):
        table(content)
    assert table(content, sheet="New").years("year") == [2024]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_a_cycle_file_saved_by_notepad_opens(tmp_path, encoding):
    cycle = small_cycle(tmp_path, top='title = "Siguranţă"')
    cycle.write_bytes(codecs.encode(cycle.read_text(encoding="utf-8").replace("\n", "\r\n"), encoding))
    assert load_cycle(cycle).title == "Siguranţă"


def test_a_mapped_column_in_millions(tmp_path):
    cycle = small_cycle(tmp_path)
    clean, path = load_cycle(cycle).rail, tmp_path / "observations.csv"
    path.write_text(path.read_text().replace("1000000", "1.0").replace("train_km", "Traffic (mio)"))
    form = 'columns = { train_km = "Traffic (mio)" }, units = { train_km = "millions" }'
    edit(cycle, '"observations.csv"', f'{{ file = "observations.csv", {form} }}')
    assert load_cycle(cycle).rail == clean


def test_returned_templates_are_read_together(tmp_path):
    assert cli("template", tmp_path / "blank.xlsx").status == 0
    (tmp_path / "returns").mkdir()
    for code, kilometres in (("007", 5), ("NA", 6)):
        book = openpyxl.load_workbook(tmp_path / "blank.xlsx")
        rules = {str(rule.sqref): rule.type for rule in book["observations"].data_validations.dataValidation}
        assert (rules["D2:D501"], rules["I2:I501"]) == ("decimal", "whole")
        book["observations"].append([code, None, 2024, kilometres])
        book["accidents"].append([code, "1", datetime.date(2024, 2, 3), 1])
        book.save(tmp_path / f"returns/{code}.xlsx")
    (tmp_path / "returns/~$NA.xlsx").write_text("Excel's lock file")
    cycle = small_cycle(tmp_path)
    edit(cycle, '"observations.csv"', '"returns/*.xlsx"\naccidents = ["returns/007.xlsx", "returns/NA.xlsx"]')
    entities = load_cycle(cycle).rail.entities
    assert {name: each.figures[2024]["train_km"] for name, each in entities.items()} == {"007": 5, "NA": 6}
    assert entities["NA"].accidents[0].date == datetime.date(2024, 2, 3)
    shutil.copy(tmp_path / "returns/NA.xlsx", tmp_path / "returns/NA (2).xlsx")
    assert "is also in NA (2).xlsx" in cli("check", cycle).err


def zipped(size):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * size)
    return content.getvalue()


def far_cell():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active["XFD1000000"] = 1
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    ("limit", "value", "content", "said"),
    [
        ("FILE_BYTES", limits.MB, lambda: b"x" * (limits.MB + 1), "limit of 1 MB"),
        ("FILE_BYTES", limits.MB, lambda: gzip.compress(b"x" * (limits.MB + 1)), "1 MB when unpacked"),
        ("UNPACKED_BYTES", limits.MB, lambda: zipped(limits.MB + 1), "1 MB when unpacked"),
        ("ROWS", 10, lambda: b"entity,year\n" + b"A,2024\n" * 11, "limit of 10 rows"),
        ("CELLS", limits.CELLS, far_cell, "limit of 50,000,000 cells"),
        ("CELLS", limits.CELLS, lambda: zipped(10), "cannot be read"),
    ],
)
def test_past_a_limit_comes_a_clear_refusal(tmp_path, monkeypatch, limit, value, content, said):
    cycle = small_cycle(tmp_path)
    (tmp_path / "observations.csv").write_bytes(content())
    monkeypatch.setattr(limits, limit, value)
    done = cli("check", cycle)
    assert (done.status, said in done.err) == (2, True), done.err


def test_a_few_cells_that_decide_for_many_are_pointed_out():
    found = table("entity;year;train_km\nA;2021;79.000\nA;2022;64.500\nA;2023;472.5")
    assert found.numbers("train_km")[0] == 79
    assert str(found.layout.notes[0]) == "'79.000' was read as 79, to agree with '472.5'"


def test_a_second_fitting_sheet_is_not_passed_over_in_silence():
    rows = [["entity", "year"], ["A", 2024]]
    assert "others have its columns: more" in str(table(workbook(observations=rows, more=rows)).layout.notes[0])


@pytest.mark.parametrize("footer", ["Sursa: CFM\nÎntocmit,Serviciul siguranță", "Data extracted on,12/03/2027"])
def test_a_signature_or_a_date_below_the_table_is_a_footnote(footer):
    found = table(f"entity,year,train_km\nA,2024,5\n{footer}")
    assert (found.texts("entity"), found.problems) == (["A"], [])


@pytest.mark.parametrize("row", ["B,,7,", "B,,7000,", "B,,7000000,", "B,,20150102,", "*B,2024,7,", "B,2024,,"])
def test_a_last_row_with_a_figure_or_a_year_is_never_a_footnote(row):
    assert len(table(f"entity,year,train_km,track_km\nA,2024,5,5\n{row}")) == 2
