"""A small authority lives through 2026 to 2029 with the commands alone. docs/yearly-cycle.md tells the story."""

import shutil

import openpyxl
import pytest

from support import cli, cover_up, edit, html_text, pdf_pages, pdf_text, rows_of

pytestmark = pytest.mark.slow
CYCLE = """title = "Railway safety"
authority = "Safety Authority"

[letters]
address = "1 Station Road\\nTown"
ministry = "Ministry of Transport"

[rail]
rules = "md-2026"
act = "Government Decision no. 1"
years = [2027]
observations = "figures.csv"

[[rail.entities]]
entity = "Alfa"
address = "2 Depot Lane"
not_applicable = ["passengers"]
"""
COLUMNS = ("entity", "year", "train_km", "killed_employees", "injured_employees", "accidents_total")


def figures(name, year):
    """On 3 million train-km. Alfa has 1, 2, 3, 6 deaths and then 9 a year; Beta always 1; Gama none."""
    killed = {"Alfa": {2021: 1, 2022: 2, 2023: 3, 2024: 6}.get(year, 9), "Beta": 1, "Gama": 0}[name]
    return name, year, 3 * 10**6, killed, 0, 16 if name == "Alfa" and year > 2024 else 10


def do(*words):
    done = cli(*words, *(("--renderer", "builtin", "--format", "html") if words[0] in ("run", "propose") else ()))
    assert done.status == 0, done.out + done.err
    return done.out + done.err


def append(path, *lines):
    with path.open("a", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in lines)


def collect(folder, year, **corrected):
    for name in ("Alfa", "Beta", "Gama"):
        (path,) = (folder / "returns").glob(f"{name}*.xlsx")
        book = openpyxl.load_workbook(path)
        header, *rows = book["observations"].rows
        for row in ({title.value: cell for title, cell in zip(header, row, strict=True)} for row in rows):
            if row["year"].value == year:
                for column, value in zip(COLUMNS, figures(name, year), strict=True):
                    row[column].value = value
            elif row["year"].value == corrected.get(name):
                row["killed_employees"].value += 1
        book.save(path)


def employees(run):
    return {row["entity"]: row for row in rows_of(run / "results/rail_indicators.csv") if row["indicator"] == "2"}


def test_from_the_first_proposal_to_the_second_set(tmp_path):
    # 2026: propose from the reference years alone.
    first = tmp_path / "2027"
    first.mkdir()
    (cycle := first / "cycle.toml").write_text(CYCLE)
    rows = [figures(name, year) for name in ("Alfa", "Beta", "Gama") for year in range(2021, 2025)]
    append(first / "figures.csv", *(",".join(map(str, row)) for row in (COLUMNS, *rows)))
    do("propose", cycle, "--out", proposal := tmp_path / "proposal")
    values = {
        (row["kind"], row["entity"]): float(row["value"]) for row in rows_of(proposal / "results/reference_values.csv")
    }
    alfa = 627 / 211 / 3e6
    assert values == pytest.approx({("nrv", "Alfa"): alfa, ("nrv", "Beta"): 1 / 3e6, ("cst", ""): alfa}, rel=1e-12)
    assert all(
        x in html_text(proposal / "proposal.html")
        for x in ("Government Decision no. 1", "NRV = 990.521", "to be set Gama")
    )
    letter = pdf_text(proposal / "letters/consultation-Gama.pdf")
    assert ("2.1.1.4" in letter, "333.333" in letter, "Alfa" in letter) == (True, True, False)
    do("verify", proposal)
    forged = shutil.copytree(proposal, tmp_path / "forged")
    edit(forged / "results/reference_values.csv", "3.33333333333334e-07", "4e-07")
    cover_up(forged)
    assert "2027, nrv, Beta, 2: value is '4e-07'" in cli("verify", forged).out

    # 2027: the ministry adopts; collect, assess and notify.
    shutil.copy(proposal / "results/reference_values.csv", first / "adopted.csv")
    append(first / "adopted.csv", "2027,nrv,Gama,2,4e-7,Agreed with Gama")
    append(first / "figures.csv", *(",".join(map(str, figures(name, 2025))) for name in ("Alfa", "Beta", "Gama")))
    append(first / "remarks.csv", "entity,year,remark", "Beta,2027,A *steady* year.")
    edit(cycle, "years =", 'reference_values = "adopted.csv"\nremarks = "remarks.csv"\nyears =')
    edit(cycle, "[rail]", 'reply_by = 2027-05-31\nreferences = { notice = { Alfa = "07/12" } }\n[rail]')
    run = tmp_path / "run-2027"
    assert "due to be proposed by 2028-01-31" in do("run", cycle, "--out", run)
    assert [(row["step1"], row["nrv_basis"]) for row in employees(run).values()] == [
        ("failed", "adopted"),
        ("passed", "adopted"),  # Exactly at its NRV, which has no finite decimal.
        ("passed", "discretionary"),
    ]
    report = html_text(run / "report.html")
    assert ("NRVs, 3 of 3; CSTs, 1 of 1" in report, report.count("A *steady* year.")) == (True, 1)
    assert (
        report.index("Employees (indicator 2) · Alfa")
        < report.index("A *steady* year.")
        < report.index("Employees (indicator 2) · Beta")
    )
    page, annex, *_ = pdf_pages(run / "notices/Alfa.pdf")
    wanted = (
        "DRAFT",
        "point 7.1 of",
        "2 Depot Lane",
        "07/12",
        "1 Station Road, Town",
        "31 May 2027",
        "[signatory: ____",
    )
    assert ([part for part in wanted if part not in page], annex.startswith("Annex")) == ([], True)
    assert "Alfa: 2021–2025" in pdf_pages(run / "letters/request.pdf")[0]
    assert all(
        x in pdf_pages(run / "letters/covering.pdf")[0]
        for x in ("Ministry of Transport", "3.1.3", "put on Alfa the duty")
    )

    # 2028: a return corrects a reference year, Alfa has not answered, and the second set is proposed.
    do("next", run, "--out", second := tmp_path / "2028")
    collect(second, 2026, Beta=2021)
    assert "Beta, 2021" in do("check", second / "cycle.toml")
    do("run", second / "cycle.toml", "--out", run := tmp_path / "run-2028")
    assert (employees(run)["Alfa"]["step3"], float(employees(run)["Beta"]["nrv"])) == ("failed", pytest.approx(1 / 3e6))
    report = html_text(run / "report.html")
    assert ("Alfa 2027 Employees – ▲ Report" in report, "steady" in report) == (True, False)
    notice = pdf_text(run / "notices/Alfa.pdf")
    assert ("31 May 2027" in notice, "the report due under the assessment of 2027" in notice) == (False, True)
    do("propose", second / "cycle.toml", "--for", 2029, "--out", proposal)
    # Beta has 2, 1, 1, 1, 1, 1: AV = 7/6, with weights 6/5 and five of 6, so 27/26 deaths, or 3.8% more.
    assert "NRV of Beta 333.3333* 346.1538 +3.8%" in html_text(proposal / "proposal.html")

    # 2029: the second set is adopted, and Alfa's report has come.
    do("next", run, "--out", third := tmp_path / "2029")
    collect(third, 2027)
    append(third / "follow_up.csv", "Alfa,2027,,report,2028-06-01,A-17")
    edit(
        third / "cycle.toml",
        '"reference_values.csv"',
        '["reference_values.csv", "../proposal/results/reference_values.csv"]',
    )
    run = tmp_path / "run-2029"
    assert "due to be proposed" not in do("run", third / "cycle.toml", "--out", run)
    assert float(employees(run)["Beta"]["nrv"]) == pytest.approx(27 / 26 / 3e6)
    report = html_text(run / "report.html")
    assert all(
        x in report
        for x in ("Report, 2028-06-01, A-17 Nothing", "Alfa 2028 Employees – ▲", "A review of a supplied NRV")
    )
    do("verify", run)
