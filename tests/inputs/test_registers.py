"""Registers in several tables, ECCAIRS's own words, and folders of returns."""

import shutil

import pytest

import safetybook as sb
from support import ROOT, cli, edit, rows_of, scored, small_cycle

LAYOUTS = ROOT / "tests/cases/layouts"


@pytest.fixture(params=["categories", "occurrence_categories"])
def register(request, tmp_path):
    folder = shutil.copytree(LAYOUTS / "three-tables", tmp_path / "register")
    keys = f'occurrences = "occurrences.csv"\naircraft = "aircraft.csv"\n{request.param} = "categories.csv"'
    (folder / "cycle.toml").write_text(f"[aviation]\nyears = [2025]\n{keys}\n")
    return folder


def assessed(folder):
    done = cli("assess", folder / "cycle.toml", "--out", folder / "out")
    assert done.status == 0, done.err
    rows = rows_of(folder / "out/results/ercs_occurrences.csv")
    return [(x["entity"], x["status"], x["severity"]) for x in rows], " ".join((done.err + done.out).split())


def test_three_tables_are_joined_by_id(register):
    assert assessed(register)[0] == [("Alfa", "pending", "X"), ("Beta", "pending", "M")]
    cycle = sb.load(register / "cycle.toml")
    assert [len(each.occurrence.aircraft) for each in sb.assess(cycle).aviation.scored] == [2, 1]
    assert list(sb.assess(cycle.with_settings(small_aircraft_kg=5000)).table("ercs_occurrences").severity) == ["X", "M"]
    assert list(sb.score_occurrences(register / "occurrences.csv", register / "cycle.toml").severity) == ["X", "M"]


def test_rows_that_match_nothing_are_reported(register):
    edit(register / "aircraft.csv", "2;9", "20;9")
    rows, said = assessed(register)
    assert rows[1] == ("Beta", "pending", "")
    assert "aircraft.csv: rows that match no occurrence, and count for nothing: 1. The first: 4 (“20”)" in said
    assert all(x in said for x in ("occurrences with no row in it: 1. The first: 2", "that match no occurrence: 1."))


def test_the_operator_may_stand_with_the_aircraft_and_a_fault_names_its_own_table(register):
    (register / "occurrences.csv").write_text("File number,UTC date\n1,2025-02-03\n2,2025-05-17\n")
    (register / "aircraft.csv").write_text("File number,Operator,mass_kg\n1,Small,900\n1,Large,78000\n2,,heavy\n")
    assert assessed(register)[0][0][0] == "Large"
    said = cli("check", register / "cycle.toml").out
    assert all(x in said for x in ("aircraft.csv, row 4, column mass_kg", "No table names its entity"))


def test_an_eccairs_export_needs_no_mapping(tmp_path):
    (tmp_path / "export.csv").write_text(
        "File number,Local date,UTC date,Operator,Occurrence category,Mass group,Key risk area\n"
        "A/1,2025-03-02,2025-03-01,Alfa,RI: Runway incursion,5 701 to 27 000 Kg,Runway collision\n"
        "A/2,2025-03-02,2025-03-02,Alfa,,0 to 2 250 Kg,Runway excursion\n"
    )
    with pytest.warns(UserWarning, match="Local date"):
        rows = sb.score_occurrences(tmp_path / "export.csv")
    assert list(rows.key_risk_area) == ["collision_on_runway", "excursion"]
    assert (rows.id[0], str(rows.date[0]), list(rows.severity)) == ("A/1", "2025-03-01", ["S", "M"])


def test_such_a_header_never_displaces_the_kits_own(tmp_path):
    (row,) = scored(tmp_path, {"File number": "x", "UTC date": "2020-01-01", "Operator": "y"})
    assert (row["id"], row["date"], row["entity"]) == ("1", "2025-03-14", "A")


@pytest.mark.parametrize(
    ("cell", "loss"),
    [
        ("0-2 250 Kg, 27 001 to 272 000 Kg", "over_100"),
        ("5,701 to 27,000 kg; 0 to 2,250 kg", "20_to_100"),
        ("2 251 to 5 700 Kg 5 701 to 27 000 Kg", "20_to_100"),
        ("0-2250,5701-27000", "20_to_100"),
        ("< 2250 | > 27000", "over_100"),
        ("small\nlarge", "over_100"),
        ("5701 kg - 27000 kg", "20_to_100"),
        ("large, heavy", ""),
    ],
)
def test_several_mass_groups_in_a_cell_count_at_the_largest(tmp_path, cell, loss):
    assert scored(tmp_path, {"mass_group": cell})[0]["loss_of_life"] == loss


def test_an_unknown_one_among_them_keeps_a_green_score_back(tmp_path):
    given = {"occurrence_category": "MAC", "barrier_1": "stopped"} | {
        f"barrier_{n}": "failed known" for n in range(2, 8)
    }
    given |= {"barrier_2": "remaining known"}  # 5 + 2 = 7, so 4: M4 is green, and X4 yellow.
    rows = scored(
        tmp_path, given | {"mass_group": "0-2250 kg; 0-2250 kg"}, given | {"mass_group": "0-2250 kg; Unknown"}
    )
    assert [(row["status"], row["score"]) for row in rows] == [("scored", "M4"), ("pending", "")]


def test_returns_match_in_any_case_and_one_that_is_passed_over_is_named(tmp_path):
    cycle = small_cycle(tmp_path)
    returns = shutil.copytree(LAYOUTS / "returns", tmp_path / "returns")
    shutil.copy(returns / "alfa.xlsx", returns / "gama.xls")
    edit(cycle, "observations.csv", "returns/*.xlsx")
    with pytest.warns(UserWarning, match=r"not read: gama\.xls$"):
        found = sb.load(cycle).network.entities
    edit(cycle, "returns/*.xlsx", (LAYOUTS / "clean.csv").as_posix())
    assert found == sb.load(cycle).network.entities


def test_a_source_line_below_two_columns_of_traffic_is_a_footnote(register):
    (register / "traffic.csv").write_text("year,flights\n2025,1000\nSource: Eurocontrol, 2026\n")
    edit(register / "cycle.toml", "years =", 'traffic = "traffic.csv"\nyears =')
    assert "taken for footnotes (3)" in assessed(register)[1]
