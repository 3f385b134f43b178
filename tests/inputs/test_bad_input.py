import pytest

from support import cli, edit, rows_of, small_cycle

ROW = "latest-year-passes,2013,7000000,1,0,20"


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("observations.csv", ROW, ROW.replace(",1,0,", ",-1,0,"), ["row 3, column killed_employees", "negative"]),
        ("observations.csv", ROW, ROW.replace(",1,0,", ",1.5,0,"), ["row 3, column killed_employees", "whole"]),
        ("observations.csv", ROW, ROW.replace("7000000", "many"), ["row 3, column train_km", "not a number"]),
        ("observations.csv", ROW, ROW.replace("7000000", "inf"), ["row 3, column train_km", "not a number"]),
        ("observations.csv", ROW, ROW.replace("2013", "2012"), ["row 3", "duplicate", "row 2"]),
        ("observations.csv", ROW, ROW.replace("2013", "13"), ["row 3, column year"]),
        ("observations.csv", ROW, ROW.replace("2013", ""), ["row 3, column year", "blank"]),
        ("observations.csv", ROW, ROW + ",5", ["row 3"]),
        ("observations.csv", "killed_employees", "killed_employes", ["Did you mean 'killed_employees'"]),
        ("accidents.csv", "2024-07-19,10", "2024-07-19,12", ["row 3, column killed_employees", "more than the 11"]),
        ("accidents.csv", "2024-07-19", "2024-02-30", ["row 3, column date"]),
        ("accidents.csv", "equal-accident-kept,B1", "equal-acident-kept,B1", ["row 4, column entity", "Did you"]),
        ("history.csv", "passed", "maybe", ["row 2, column step2", "passed, failed"]),
        ("reference_values.csv", "nrv,discretionary", "nrv,", ["row 2, column entity"]),
        ("reference_values.csv", "nrv,", "cst,", ["row 2, column entity", "blank"]),
        ("cycle.toml", "history =", "histroy =", ["line 10, key rail.histroy", "Did you mean 'history'"]),
        ("cycle.toml", "[2026]", "[2019]", ["key rail.years", "Start at 2020"]),
        ("cycle.toml", "[2026]", "[2026, 2025]", ["key rail.years", "rising order"]),
        ("cycle.toml", "[2026]", '"2026"', ["key rail.years"]),
        ("cycle.toml", "eu-2009-460", "eu-2009-46", ["key rail.rules", "Did you mean 'eu-2009-460'"]),
        ("cycle.toml", "[rail]", "[rail", ["not valid TOML", "line 4"]),
        ("cycle.toml", "first_year = 2012", "first_year = 2018", ["first_year", "after last_year"]),
        ("cycle.toml", "[[rail", "readings = { poisson_confidence = 95 }\n[[rail", ["such as 0.95"]),
        ("cycle.toml", "[[rail", 'excluded = [{ entity = "above-taget", reason = "x" }]\n[[rail', ["above-target"]),
    ],
)
def test_a_fault_is_refused_with_its_place_and_cure(paths, file, old, new, said):
    edit(paths / file, old, new)
    done = cli("check", paths / "cycle.toml")
    assert done.status == 2
    assert all(part in done.err for part in [file, *said]), done.err


@pytest.mark.parametrize("command", ["check", "assess", "run"])
def test_a_missing_file_is_named_and_nothing_is_written(paths, command, monkeypatch):
    monkeypatch.chdir(paths)
    (paths / "history.csv").unlink()
    done = cli(command, "cycle.toml")
    assert (done.status, "history.csv: there is no such file" in done.err) == (2, True)
    assert not (paths / "reports").exists()


def test_check_lists_every_problem_at_once(paths):
    edit(paths / "observations.csv", ROW, ROW.replace(",1,0,", ",-1,0.5,"))
    edit(paths / "history.csv", "passed", "maybe")
    edit(paths / "cycle.toml", "title", "titel")
    assert "4 problems" in cli("check", paths / "cycle.toml").err


def test_an_excluded_entity_takes_no_part_in_any_figure(paths):
    edit(paths / "cycle.toml", "[[rail", 'excluded = [{ entity = "above-target", reason = "A tram." }]\n[[rail')
    assert cli("assess", paths / "cycle.toml", "--out", paths / "out").status == 0
    rows = rows_of(paths / "out/results/rail_indicators.csv")
    assert "above-target" not in {row["entity"] for row in rows}
    # The CST falls to the next highest NRV: that of equal-accident-kept in expected.csv.
    assert float(next(row["cst"] for row in rows if row["cst"])) == pytest.approx(1.53846153846e-07, rel=1e-9)


def test_a_reading_set_in_the_cycle_file_takes_effect(tmp_path):
    cycle = small_cycle(tmp_path)
    cycle.write_text(cycle.read_text() + "[rail.readings]\npoisson_confidence = 0.99\n")
    assert "Poisson bound = 18" in " ".join(cli("explain", cycle, "A", 2027, 2).out.split())  # tables, for λ = 10


@pytest.mark.parametrize("arguments", [("B", 2027, 2), ("A", 2031, 2), ("A", 2027, 7)])
def test_explain_refuses_what_the_cycle_does_not_have(tmp_path, arguments):
    assert cli("explain", small_cycle(tmp_path), *arguments).status == 2
