"""Reading R14: nothing is asked for that cannot exist."""

import csv

import pytest

import safetybook as sb
from safetybook.rail.law.indicators import CASUALTY_COLUMNS
from support import cli, edit

SCOPE = """
[[rail.entities]]
entity = "Freight"
not_applicable = ["passengers"]

[[rail.entities]]
entity = "New"
began = 2025
"""


@pytest.fixture
def cycle(tmp_path):
    """Everyone has one death a year in each category, except that Freight has no passengers."""
    bases = {"train_km": 10**6, "track_km": 100, "level_crossings": 10}
    bases |= dict.fromkeys(("accidents_total", "accidents_level_crossing", "accidents_persons"), 5) | {
        "accidents_total": 10
    }
    counts = {column: int(column.startswith("killed")) for column in CASUALTY_COLUMNS if "total" not in column}
    whole = bases | counts | {"passenger_km": 10**8, "passenger_train_km": 10**5}
    freight = {column: value for column, value in whole.items() if "passenger" not in column}
    with (tmp_path / "observations.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, ["entity", "year", *whole])
        writer.writeheader()
        for name, first, figures in (("Old", 2021, whole), ("Freight", 2021, freight), ("New", 2025, whole)):
            writer.writerows({"entity": name, "year": year} | figures for year in range(first, 2030))
    text = f'[rail]\nrules = "md-2026"\nyears = [2027]\nobservations = "observations.csv"\n{SCOPE}'
    (tmp_path / "cycle.toml").write_text(text)
    return tmp_path / "cycle.toml"


def test_neither_is_missing_data(cycle):
    results = sb.assess(cycle)
    rows = results.table("rail_indicators").set_index(["entity", "indicator"])
    assert list(rows.verdict["Freight"]) == ["not_applicable"] * 2 + ["acceptable"] * 6
    assert rows.obs["Freight", "6"] == pytest.approx(4e-6)
    assert (
        rows.reason["New", "2"] == "it began in 2025, so its first assessment is that of 2031, against a supplied NRV"
    )
    assert "must still supply" in (said := repr(results))
    assert (said.split("must still supply")[1].split()[1], sb.check(cycle)) == ("Nothing.", [])


def test_once_it_has_a_whole_window_only_its_nrv_is_asked_for_and_no_earlier_year_is_unknown(cycle):
    edit(cycle, "[2027]", "[2031]")
    assert "An NRV for an entity that began" in " ".join(repr(sb.assess(cycle)).split())
    rows = sb.assess(sb.load(cycle).with_nrv("New", "2", 1e-7)).table("rail_indicators")
    row = rows.set_index(["entity", "indicator"]).loc["New", "2"]
    assert (row.step2, row.step3, row.provisional) == ("failed", "passed", False)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"Freight"', '"Old"', "row 2, column killed_passengers: the cycle file says that 'Old' has no such category"),
        ("2025", "2026", "row 20, column train_km: the cycle file says that 'New' began in 2026"),
        ('"passengers"', '"passenger"', "Did you mean 'passengers'"),
        ('"passengers"', '"society"', "'society' will not do"),
        ('"New"', '"Nev"', "'Nev' has no observations"),
    ],
)
def test_a_contradiction_is_an_error(cycle, old, new, said):
    edit(cycle, old, new)
    done = cli("check", cycle)
    assert (done.status, said in done.err) == (2, True), done.err


def test_so_is_a_casualty_in_the_register_or_an_override(cycle):
    with pytest.raises(sb.InputError, match="no such category"):
        sb.load(cycle).with_figures("Freight", 2024, killed_passengers=1)
    cycle.with_name("a.csv").write_text("entity,id,date,injured_passengers\nFreight,1,2024-01-01,1\n")
    edit(cycle, "years =", 'accidents = "a.csv"\nyears =')
    assert "a.csv, row 2, column injured_passengers" in cli("check", cycle).err
