"""An authority lives through 2026 to 2031 by the commands of docs/yearly-cycle.md. Every figure is made up.

Each railway runs a million train-km, so a rate is its employees killed. The working, by hand:

- The first NRVs are Alfa's 2 and Beta's 1.
- 2027, Alfa, once its figures have come: 2, 2, 2, 9 have the weights 3, 3, 3, 1, so the MWA is 2.7, over 2.4. It is
  the first failure, and 30 accidents are above the bound of 15 for λ = 10: a report.
- 2028, Beta, as first sent: 1, 1, 1, 6 give 1.5, over 1.2, and 20 accidents are above 9: a report. As corrected, none.
- The second NRVs: Alfa's 2, 2, 2, 2, 9, 2 have weights of 5 and one of 1, so 59/26, or 13.5% more. Beta's stays 1.
- 2029, Beta: 1, 1, 1, 1, 6 give 22/17, over 1.2, with 20 accidents. As 2028 was corrected, this is its first failure: a
  report. Under an NRV typed as 10, the CST of 59/26 is the reference, and it passes.
- 2030, Beta: 1, 1, 1, 6, 6 give 33/13. It is a second failure, and 25 accidents are above 14 for λ = 8.75: a plan too.
- 2031, merged, on 2 million train-km: the NRV of 3, 3, 3, 3, 10, 3 is 85/26 deaths. 10, 3, 8, 8, 9 give 8.07, the sums
  fail in 2029 and 2030 too, and 60 accidents are above 38 for λ = 28.75: a report and a plan.
"""

import shutil
from pathlib import Path

import openpyxl
import pytest

from support import cli, contents, edit, html_text, pdf_pages, rows_of

pytestmark = pytest.mark.slow
COLUMNS = ("entity", "year", "train_km", "killed_employees", "injured_employees", "accidents_total")
FIGURES = {
    "Alfa": {**dict.fromkeys(range(2021, 2029), (2, 10)), 2025: (9, 30), 2029: (9, 60)},
    "Beta": {**dict.fromkeys(range(2021, 2027), (1, 5)), 2027: (6, 20), 2028: (6, 25)},
}


def do(*words):
    done = cli(*words, *(("--renderer", "builtin", "--format", "html") if words[0] in ("run", "propose") else ()))
    assert done.status == 0, done.out + done.err
    return done.out + done.err


def answer(form, name, years=None, figures=None):
    """A railway fills in a workbook. Returns where it arrives, and the years that it was asked for."""
    book = openpyxl.load_workbook(form)
    sheet = book["observations"]
    column = {cell.value: cell.column for cell in sheet[1]}
    rows = {sheet.cell(n, column["year"]).value: n for n in range(2, sheet.max_row + 1)}
    asked = [year for year, n in rows.items() if year and sheet.cell(n, column["train_km"]).value is None]
    for n, year in enumerate(years or asked, 2):
        killed, accidents = figures or FIGURES[name][year]
        for key, value in zip(
            COLUMNS, (name, year, 2 * 10**6 if year > 2028 else 10**6, killed, 0, accidents), strict=True
        ):
            sheet.cell(rows.get(year, n), column[key], value)
    book.save(path := Path("inbox") / f"from {name}.xlsx")
    return path, asked


def collect(year, *names):
    for name in names:
        do("file", answer(f"data/{year}/returns/{name}.xlsx", name)[0], f"data/{year}/cycle.toml")


def owed(run):
    rows = rows_of(run / "results/rail_categories.csv")
    return {(x["entity"], x["category"]): x["action"] for x in rows if x["action"] not in ("", "none")}


def letters(run):
    return sorted(f"{x.parent.name[0]}:{x.stem}" for x in run.glob("[ln]*/*.pdf") if x.stem != "request")


def page_one(path):
    page, annex, *_ = pdf_pages(path)
    assert annex.startswith("Annex")
    return page


def has(text, *parts):
    assert [part for part in parts if part not in text] == [], text


def test_no_duty_is_lost_in_six_years(tmp_path, monkeypatch):
    do("init", tmp_path)
    monkeypatch.chdir(tmp_path)
    Path("inbox").mkdir()
    runs, cycle = Path("reports/runs"), "data/{}/cycle.toml".format

    # 2026: collect, propose and adopt.
    shutil.copytree("data/templates", "data/2027")
    edit(Path(cycle(2027)), "Annual safety report", "Railway safety, 2027")
    do("template", "blank.xlsx")
    for name in FIGURES:
        do("file", answer("blank.xlsx", name, range(2021, 2025))[0], cycle(2027))
    do("propose", cycle(2027))
    do("adopt", runs / "2027-proposal-2027", cycle(2027), "--act", "Order 1/27")

    # 2027: Alfa is late.
    do("file", answer("blank.xlsx", "Beta", range(2021, 2026))[0], cycle(2027))
    has(do("run", cycle(2027)), "No figures for 2025 have come from Alfa")
    first = runs / "2027"
    assert (owed(first), letters(first)) == ({}, ["l:covering", "l:reminder-Alfa"])
    for text in (page_one(first / "letters/covering.pdf"), html_text(first / "report.html")):
        assert ("have come from Alfa" in text, "No entity owes" in text) == (True, False)
    has(page_one(first / "letters/reminder-Alfa.pdf"), "figures of Alfa for 2025")
    do("issue", first)
    as_issued = contents(first)

    # 2028: Alfa's figures come, so 2027 is corrected. Beta sends wrong ones.
    has(do("next", first, "--out", "data/2028"), "The title is now “Railway safety, 2028”")
    late, asked = answer("data/2028/returns/Alfa.xlsx", "Alfa")
    assert asked == [2025, 2026]
    do("file", late, cycle(2028))
    do("file", answer("data/2028/returns/Beta.xlsx", "Beta", figures=(6, 20))[0], cycle(2028))
    has(do("check", cycle(2028)), "Grave warning: Alfa, 2027: Employees", "not yet notified")
    do("file", late, cycle(2027))
    do("run", cycle(2027))
    fixed = runs / "2027-correction-1"
    assert contents(first) == as_issued
    assert owed(fixed) == {("Alfa", "employees"): "report"}
    assert letters(fixed) == ["l:correction-Alfa", "l:covering", "n:Alfa"]
    marked = "CORRECTION of the run “2027”"
    has(html_text(fixed / "report.html"), marked, "Alfa, Employees: Not assessed → Possible deterioration")
    moved = "Alfa in the risk category “Employees” changes from “Not assessed” to “Possible deterioration"
    has(page_one(fixed / "letters/covering.pdf"), marked, moved)
    has(page_one(fixed / "letters/correction-Alfa.pdf"), "“Employees”, you now have the duty to report")
    has(do("check", cycle(2028)), "not yet notified")  # A draft notifies no one.
    do("issue", fixed)
    has(do("check", cycle(2028)), "2027-correction-1 was issued, but is not in this cycle's history")
    do("file", fixed, cycle(2028))
    assert "Grave" not in do("run", cycle(2028))
    second = runs / "2028"
    assert (owed(second), letters(second)) == ({("Beta", "employees"): "report"}, ["l:covering", "n:Beta"])
    has(
        page_one(second / "letters/covering.pdf"),
        "put on Beta the duty",
        "still outstanding from Alfa for the assessment of 2027",
    )
    do("issue", second)

    do("file", answer("data/2028/returns/Beta.xlsx", "Beta", [2026])[0], cycle(2028))
    do("run", cycle(2028))
    fixed = runs / "2028-correction-1"
    assert (owed(fixed), letters(fixed)) == ({}, ["l:correction-Beta", "l:covering"])
    has(page_one(fixed / "letters/correction-Beta.pdf"), "“Employees”, we withdraw the duty to report")
    do("issue", fixed)
    do("propose", cycle(2028), "--for", 2029)
    has(
        html_text(runs / "2028-proposal-2029/proposal.html").partition("Yours faithfully")[0],
        "+13.5% in the NRV of Alfa for Employees (indicator 2)",
    )
    do("adopt", runs / "2028-proposal-2029", cycle(2028), "--act", "Order 2/28")
    with Path("data/2028/follow_up.csv").open("a") as file:
        file.write("Alfa,2027,,report,2028-06-01,A-17\n")

    # 2029: what was added since the run is carried. Beta's NRV is retyped ten times too high.
    said = do("next", second, "--out", "data/2029")
    has(
        said,
        "record is that of 2028-correction-1",
        "Alfa, follow-up of 2027: report of 2028-06-01: added",
        "Beta, nrv of 2 from 2029: added",
    )
    collect(2029, "Alfa", "Beta")
    right, wrong = "2029,nrv,Beta,2,0.000001,", "2029,nrv,Beta,2,0.00001,"
    edit(Path("data/2029/reference_values.csv"), right, wrong)
    has(do("check", cycle(2029)), "Grave warning: Beta, 2029", "10,000 × 10⁻⁹", "the verdict is possible deterioration")
    edit(Path("data/2029/reference_values.csv"), wrong, right)
    assert "Grave" not in do("run", cycle(2029))
    third = runs / "2029"
    assert (owed(third), letters(third)) == ({("Beta", "employees"): "report"}, ["l:covering", "n:Beta"])
    assert "still outstanding" not in page_one(third / "letters/covering.pdf")
    do("issue", third)

    # 2030: Beta has merged into Alfa, and its own last year is assessed.
    with Path(cycle(2029)).open("a") as file:
        file.write('\n[[rail.entities]]\nentity = "Beta"\nended = 2028\nsuccessor = "Alfa"\n')
    has(do("next", third, "--out", "data/2030"), "Beta: ended blank → 2028")
    collect(2030, "Alfa", "Beta")
    do("run", cycle(2030))
    fourth = runs / "2030"
    assert (owed(fourth), letters(fourth)) == ({("Beta", "employees"): "report_and_plan"}, ["l:covering", "n:Beta"])
    has(
        page_one(fourth / "notices/Beta.pdf"),
        "Alfa as the successor of Beta",
        "the report due under the assessment of 2029 for the risk category “Employees” (Beta)",
    )
    do("issue", fourth)

    # 2031: Alfa is assessed on the sums, and answers for Beta's open duties.
    do("next", fourth, "--out", "data/2031")
    assert [path.name for path in Path("data/2031/returns").iterdir()] == ["Alfa.xlsx"]
    collect(2031, "Alfa")
    assert "Grave" not in do("run", cycle(2031))
    last = runs / "2031"
    assert (owed(last), letters(last)) == ({("Alfa", "employees"): "report_and_plan"}, ["l:covering", "n:Alfa"])
    (row,) = (x for x in rows_of(last / "results/rail_indicators.csv") if x["indicator"] == "2")
    figures = [float(row[column]) for column in ("nrv", "cst", "expected", "poisson_bound")]
    assert figures == pytest.approx([85 / 26 / 2e6, 59 / 26 / 1e6, 28.75, 38], rel=1e-12)
    covering = page_one(last / "letters/covering.pdf")
    has(
        covering,
        "outstanding from Alfa (for Beta) for the assessments of 2029–2030.",
        "not yet adopted. This is so for 1 of the 1 reference values",
    )
    has(html_text(last / "report.html"), "Railway safety, 2031", "Employees killed 2 + 1 2 + 1 2 + 1")
    has(do("diff", fourth, last), "Alfa, employees, from 2030 to 2031: verdict acceptable → probable_deterioration")

    for run in (each for each in runs.iterdir() if not each.name.startswith(".")):
        do("verify", run)
        assert not [name for name, content in contents(run).items() if tmp_path.name.encode() in content]
