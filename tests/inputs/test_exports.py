"""Exports that give months for dates, have no ids, or repeat a header."""

import pytest

from safetybook.errors import InputError
from safetybook.inputs.files import read_file
from safetybook.inputs.reader import Schema
from safetybook.inputs.settings import Section
from safetybook.inputs.sources import Sources

EXPORT = Schema("occurrences", ("id", "date"), ("title",), open_ended=True, row_id="id")


def tables(folder, settings="", **files):
    for name, text in files.items():
        (folder / name).mkdir()
        (folder / name / "export.csv").write_text(text, encoding="utf-8")
    paths = [f"{name}/export.csv" for name in files]
    (folder / "cycle.toml").write_text(f"[occurrences]\nfile = {paths}\n{settings}", encoding="utf-8")
    problems = []
    found = Sources().tables(Section.parse(read_file(folder / "cycle.toml"), problems), "occurrences", EXPORT)
    if problems:
        raise InputError(problems)
    return found


def test_six_digits_are_a_month_of_their_year(tmp_path):
    (table,) = tables(tmp_path, a="id,date\n1,202311\n2,202402\n3,31.02.2025\n4,202413\n")
    assert table.years_shown("date") == [2023, 2024, 2025, None]
    assert "is a month of 2024" in str(table.dates("date")[1])


def test_six_digits_are_no_month_beside_a_day_written_so(tmp_path):
    (table,) = tables(tmp_path, a="id,date\n1,201105\n2,150324\n")
    assert table.years_shown("date") == [None, None]


def test_the_fault_of_a_file_with_no_ids_names_the_setting(tmp_path):
    with pytest.raises(InputError, match="number_rows = true"):
        tables(tmp_path, a="date,title\n2025-03-10,x\n")


def test_numbered_rows_stay_apart_in_files_of_one_name_and_own_ids_are_kept(tmp_path):
    bare = "date,title\n2025-03-10,x\n2025-03-10,x\n"
    found = tables(tmp_path, "number_rows = true", a=bare, b=bare, c="id,date\n7,2025-03-10\n")
    assert [each.texts("id") for each in found] == [
        ["export.csv:2", "export.csv:3"],
        ["export.csv (2):2", "export.csv (2):3"],
        ["7"],
    ]


TWICE = "id,Title,date,Title\n1,left,2025-03-10,right\n"


def test_the_fault_of_a_repeated_header_names_the_settings(tmp_path):
    with pytest.raises(InputError, match=r'repeated = "first".*ignore = \["Title"\]'):
        tables(tmp_path, a=TWICE)


@pytest.mark.parametrize("shape", ["", 'shape = "blocks"'])
@pytest.mark.parametrize(
    ("setting", "title"), [('repeated = "first"', "left"), ('repeated = "last"', "right"), ('ignore = ["Title"]', None)]
)
def test_a_setting_settles_a_repeated_header(tmp_path, setting, title, shape):
    (table,) = tables(tmp_path, f"{setting}\n{shape}", a=TWICE)
    assert table.texts("title") == [title]
