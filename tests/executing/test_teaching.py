"""The shipped notebooks outside a run, where they teach the method."""

import subprocess
import sys

import nbformat
import pytest

from support import cli, small_cycle

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    work = tmp_path_factory.mktemp("teaching") / "work"
    assert cli("init", work).status == 0
    return work


def papermill(folder, name, **parameters):
    """From the working folder's root. Gives the text that each code cell shows, with its source."""
    given = [word for pair in parameters.items() for word in ("-p", *pair)]
    command = [sys.executable, "-m", "papermill", f"notebooks/{name}.ipynb", "out.ipynb", *given]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr[-2000:]
    cells = [cell for cell in nbformat.read(folder / "out.ipynb", 4).cells if cell.cell_type == "code"]
    return {x.source: " ".join(" ".join(y.data["text/plain"] for y in x.outputs if "data" in y).split()) for x in cells}


def at(shown, code):
    (text,) = (text for source, text in shown.items() if code in source)
    return text


def test_plain_papermill_works_from_the_root(folder):
    assert "Romania" in at(papermill(folder, "rail_entity", entity="RO"), "notebook.deliver")


def test_each_railway_step_shows_its_inputs_and_its_working(folder):
    small_cycle(folder / "own", names=["51"])
    shown = papermill(folder, "rail_entity", cycle="own/cycle.toml", entity="51", year="2027")
    # See small_cycle. In 2021: OBS = 1,000; ABSDIFF = 3,000 − 1,000; W = 1 ÷ 2,000.
    reference = at(shown, "national_reference_value")
    assert "OBSᵢ ABSDIFFᵢ Wᵢ" in reference
    assert "2021 1 0 1 1,000,000 1,000.00 2,000.00 0.000500000" in reference
    assert "NRV = 2,971.56" in reference
    assert "2025 9 0 9 1,000,000 9,000.00" in at(shown, "moving_weighted_average")
    assert "OBS (data year 2025) 9,000.00 > 2,971.56" in at(shown, "rail.step_1")
    assert "> 3,565.88" in at(shown, "rail.step_2")  # 1.2 × 2,971.56
    assert "λ = 30 ÷ 3,000,000 train-km (data years 2022–2024)" in at(shown, "rail.step_4")


def test_each_aviation_step_shows_its_inputs_and_its_working(folder):
    rows = "id,date,entity,key_risk_area,passenger_capacity," + ",".join(f"barrier_{n}" for n in range(1, 9))
    states = "failed_known,failed_known,stopped,remaining_known," + "failed_known," * 3 + "not_applicable"
    rows += "".join(f"\nK{n},2025-03-14,A,airborne_collision,180,{states}" for n in range(1, 33))
    (folder / "occurrences.csv").write_text(rows)
    (folder / "air.toml").write_text('[aviation]\nyears = [2025]\noccurrences = "occurrences.csv"')
    shown = papermill(folder, "aviation_entity", cycle="air.toml", entity="A")
    assert "K1 airborne_collision" in at(shown, "ercs.key_risk_area")
    assert "K1 passenger_capacity = 180" in at(shown, "ercs.loss_of_life")
    assert " X " in at(shown, "ercs.severity")
    assert all(text in at(shown, "ercs.probability") for text in ("B3 stopped (3)", "3 + 2 = 5", "Not shown: K31, K32"))


def test_an_indicator_that_papermill_reads_as_a_number_is_accepted(folder):
    shown = papermill(folder, "studies/false_alarms", indicator="3.1", runs="5")
    assert any("indicator 3.1" in text for text in shown.values())
