"""From a figure in the report to its cell, and a report that speaks to its reader."""

import csv
import re
import shutil

import openpyxl
import pytest
from bs4 import BeautifulSoup

import safetybook as sb
from safetybook import rail
from safetybook.exhibits import rail as show
from safetybook.exhibits.writers import to_html
from safetybook.inputs.loading import load_cycle
from safetybook.language import speaking
from safetybook.methods.proposal import Proposing
from safetybook.methods.rail import Rail
from support import ROOT, edit, html_text, rows_of, run, small_cycle

METHOD = {"en": "The railway method", "ro": "Metoda pentru căile ferate"}
EUROPE = ROOT / "params/europe-2026.toml"


def sources(cycle):
    records = Rail.of(load_cycle(cycle)).records()["rail_sources"]
    assert list(records.columns) == ["entity", "year", "column", "value", "file", "sheet", "row"]
    return {tuple(row[:3]): tuple(row[3:]) for row in records.rows}


def flat(exhibit):
    return " ".join(BeautifulSoup(re.sub("</(td|th|p)>", " ", to_html(exhibit)), "html.parser").text.split())


@pytest.fixture(scope="module")
def europe():
    return rail.assess(load_cycle(EUROPE).network())


def test_every_european_source_leads_to_a_row_that_has_the_figure():
    with (ROOT / "data/europe/europe-rail-2010-2024.csv").open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    found = sources(EUROPE)
    assert len(found) > 5000
    for (entity, year, column), (value, _, _, row) in found.items():
        cells = dict(zip(header, rows[row - 2], strict=True))
        assert (cells["entity"], int(cells["year"]), float(cells[column])) == (entity, year, value)


def test_a_table_with_years_across_and_a_title_gives_the_rows_that_a_spreadsheet_shows(tmp_path):
    cycle, book = small_cycle(tmp_path), openpyxl.Workbook()
    book.active.title = "Returns"
    for row in (
        ["Safety figures"],
        [],
        ["entity", "indicator", 2021, 2022, 2023, 2024, 2025],
        ["A", "train_km", *[1000000] * 5],
        ["A", "killed_employees", 1, 2, 3, 6, 9],
        ["A", "injured_employees", *[0] * 5],
    ):
        book.active.append(row)
    book.save(tmp_path / "across.xlsx")
    edit(cycle, "observations.csv", "across.xlsx")
    found = sources(cycle)
    assert found["A", 2024, "killed_employees"] == (6, "across.xlsx", "Returns", 5)
    assert found["A", 2021, "train_km"] == (1000000, "across.xlsx", "Returns", 4)


def test_a_revised_figure_is_traced_to_the_return_and_one_left_blank_there_to_the_earlier_table(tmp_path):
    cycle = small_cycle(tmp_path)
    (tmp_path / "return.csv").write_text("entity,year,train_km,killed_employees\n\nA,2024,,7\n")
    edit(cycle, '"observations.csv"', '["observations.csv", { file = "return.csv", revises = true }]')
    found = sources(cycle)
    assert found["A", 2024, "killed_employees"] == (7, "return.csv", None, 3)
    assert found["A", 2024, "train_km"] == (1000000, "observations.csv", None, 5)


@pytest.mark.slow
def test_each_figure_shows_its_row_and_each_reference_value_leads_somewhere(tmp_path):
    cycle = small_cycle(tmp_path, names=("A", "B"))
    values = "applies_from,kind,entity,indicator,value,source\n2027,nrv,B,2,3e-6,Order 7\n"
    (tmp_path / "values.csv").write_text(values)
    edit(cycle, "[rail]", '[rail]\nreference_values = "values.csv"')
    assert run(cycle, tmp_path / "run").status == 0
    page = BeautifulSoup((tmp_path / "run/report.html").read_text(encoding="utf-8"), "html.parser")
    assert "6" in {each.text for each in page.select('td span[title="observations.csv, row 5"]')}
    steps = [cell for cell in page.select("td") if cell.text.startswith("The lower of NRV")]
    targets = [[link["href"][1:] for link in cell.select("a")] for cell in steps]
    assert [len(each) for each in targets] == [2, 2]
    assert all(page.find(id=name) for each in targets for name in each)
    assert targets[1][0] == "railways-supplied"
    text = html_text(tmp_path / "run/report.html")
    assert ("Order 7 values.csv, row 2" in text, "observations.csv, rows 2–6." in text) == (True, True)
    assert rows_of(tmp_path / "run/results/rail_sources.csv")[0]["row"] == "2"
    assert sb.verify(tmp_path / "run").differences == []


def test_the_watch_list_shows_the_greek_deaths_of_2023(europe):
    assert re.search(r"Greece Passengers \(indicator 1\.2\) \+726\.8% 49 2023: 49 killed", flat(show.in_brief(europe)))


def test_the_swiss_findings_stand_once_in_their_chapter(europe):
    text = flat(show.entity_working(europe.results["CH", 2026]))
    assert (text.count("is above “train-km”"), text.count("Data 2010–2024")) == (1, 1)
    assert "See “Findings about its data”" in text


def test_a_chapter_has_the_earlier_verdicts_with_both_kinds_of_year(tmp_path):
    found = rail.assess(load_cycle(small_cycle(tmp_path, years="[2027, 2028]")).network())
    text = flat(show.entity_working(found.results["A", 2028]))
    assert re.search(r"Earlier assessment On data up to .* 2027\* 2025 .*Possible", text)


def test_a_long_name_is_never_cut(tmp_path):
    name = "Întreprinderea de Stat „Calea Ferată din Moldova”, filiala de transport de călători"
    found = rail.assess(load_cycle(small_cycle(tmp_path, names=(name,))).network())
    assert name in to_html(show.in_brief(found))


def test_a_working_that_cannot_be_assessed_shows_what_is_known(tmp_path):
    cycle = small_cycle(tmp_path, names=("A", "B"))
    edit(tmp_path / "observations.csv", "A,2025,1000000,9", "A,2025,,9")
    text = flat(show.entity_working(rail.assess(load_cycle(cycle).network()).results["A", 2027]))
    assert re.search(r"Not assessed.*2024 6 0 .*1,000,000.* 2025 9 0 ", text)


def test_no_register_is_said_to_miss_an_accident_when_none_was_supplied(tmp_path):
    found = rail.assess(load_cycle(small_cycle(tmp_path)).network())
    text = flat(show.entity_working(found.results["A", 2027]))
    assert ("No details of the accidents of data years" in text, "register" in text) == (True, False)


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "ro"])
def test_no_document_has_a_column_name_or_a_command_outside_its_method_and_sources(tmp_path, language):
    folder = shutil.copytree(ROOT / "tests/cases/afterwards/follow-up", tmp_path / "files")
    edit(folder / "cycle.toml", 'follow_up = "follow_up.csv"', "")
    edit(folder / "cycle.toml", "[rail]", f'language = "{language}"\n[rail]')
    rows = rows_of(folder / "observations.csv")
    for row in rows:  # A part above its whole, a jump, a gap and a dash.
        row |= {"passenger_train_km": 4000000, "killed_passengers": "-", "killed_total": 0}
    rows[6]["train_km"], rows[-1]["accidents_total"] = 1000000000, ""
    with (folder / "observations.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    done = run(folder / "cycle.toml", tmp_path / "run")
    assert (done.status, "passenger_train_km" in done.out + done.err) == (0, True)
    report, inputs = html_text(tmp_path / "run/report.html"), load_cycle(folder / "cycle.toml")
    texts = {"report": report[: report.rindex(METHOD[language])]}
    with speaking(inputs.language):
        for name, paper in (Rail.of(inputs).papers() | Proposing(inputs, None).papers()).items():
            texts[name] = flat([*paper.letter().body, *paper.letter().annex])
    assert {"notices/Alfa", "letters/covering", "proposal"} <= texts.keys()
    for name, text in texts.items():
        assert re.findall(r"\b[a-z]+_[a-z_]+|safetybook (?:run|check|propose|next|adopt|file)", text) == [], name


def test_a_run_ends_with_one_line_for_like_findings_and_check_lists_each():
    """Switzerland's passenger train-km exceed its train-km in each of the 15 years from 2010 to 2024."""
    method = Rail.of(load_cycle(EUROPE))
    ending, checked = ([x for x in lines if "is above train_km" in x] for lines in (method.alerts(), method.warnings()))
    assert [line.split(": ")[:2] for line in ending] == [["Grave warning", "CH, 2010–2024"]]
    assert len(checked) == 15
