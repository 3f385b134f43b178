"""Markers are planted in a register, and looked for in every file of the run."""

import csv
import hashlib
import io
import random
import zipfile

import openpyxl
import pypdfium2
import pytest

import safetybook as sb
from safetybook.archive import archived_inputs
from safetybook.disk import write_files
from safetybook.inputs.loading import load_cycle
from safetybook.methods import Aviation
from support import ROOT, cli, contents, edit, html_text, pdf_pages, pdf_text, run

COLUMNS = ["id", "date", "entity", "title", "Reporter", "Narrative", "key_risk_area", "occurrence_category"]
COLUMNS += ["reviewed_score", "review_reason", "approved_by", "occurrence_class"]
ROWS = [
    [
        "ZQID1",
        "2025-07-19",
        "ZQENTITY",
        "ZQTITLE",
        "ZQNAME",
        "ZQSTORY",
        "security",
        "",
        "X1",
        "ZQWHY",
        "ZQWHO",
        "ZQCLASS",
    ],
    ["ZQID2", "2025-07-19", "ZQENTITY", "ZQTITLE", "ZQNAME", "ZQSTORY", "", "ZQCATEGORY", "", "", "", ""],
    ["ZQOLD", "2019-03-04", "ZQOLD", "ZQOLD", "ZQNAME", "ZQSTORY", "security", "", "X1", "ZQOLD", "", ""],
]


def searchable(name, content):
    """Its bytes, and whatever is packed or drawn in it."""
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content += b"".join(map(archive.read, archive.namelist()))
    text = content.decode(errors="ignore")
    if name.endswith(".pdf"):
        with pypdfium2.PdfDocument(content) as document:
            text += str(document.get_metadata_dict()) + " ".join(
                page.get_textpage().get_text_range() for page in document
            )
    return text


@pytest.mark.slow
def test_what_each_file_may_hold(tmp_path):
    book = openpyxl.Workbook()
    for row in (COLUMNS, *ROWS):
        book.active.append(row)
    book.save(tmp_path / "export.xlsx")
    (tmp_path / "cycle.toml").write_text(
        'title = "ZQHEAD"\nnotice = "About ZQENTITY"\nsources = ["ZQSOURCE"]\n'
        '[aviation]\nyears = [2024, 2025]\noccurrences = "export.xlsx"\ntitles = false\n'
    )
    done = run(tmp_path / "cycle.toml", out := tmp_path / "run", formats="html,pdf,docx")
    assert done.status == 0, done.err
    files = {name: searchable(name, content) for name, content in contents(out).items()}
    nowhere = ("ZQNAME", "ZQSTORY", "ZQOLD", "ZQTITLE")
    assert [(name, x) for name, text in files.items() for x in nowhere if x in text] == []
    public = {name: text for name, text in files.items() if name.startswith("public/")}
    assert sorted(public) == ["public/review.docx", "public/review.html", "public/review.pdf"]
    markers = ("ZQID", "ZQENT", "ZQWH", "ZQCAT", "ZQCLASS", "ZQHEAD", "ZQSOURCE", "2025-07-19", "export.xlsx")
    assert [(name, x) for name, text in public.items() for x in markers if x in text] == []
    for text in (html_text(out / "public/review.html"), pdf_text(out / "public/review.pdf")):
        assert all(
            x in text for x in ("Occurrences in 2025: withheld", "The ERCS matrix", "Key risk areas", "Year by year")
        )
        assert ("RESTRICTED" in text, "cannot be printed here" in text) == (False, True)

    assert all("RESTRICTED" in page for page in pdf_pages(out / "report.pdf"))
    assert hashlib.sha256((tmp_path / "export.xlsx").read_bytes()).hexdigest() in html_text(out / "report.html")
    found = sb.verify(out)
    assert (found.differences, found.notes) == ([], [])


def archived(path, folder):
    cycle = load_cycle(path)
    extracts = {("aviation", key): found for key, found in Aviation.of(cycle).extracts(cycle).items()}
    write_files(folder, archived_inputs(cycle, extracts))
    return folder / "cycle.toml"


def results(path, prose=False):
    records = Aviation.of(load_cycle(path)).records()
    skipped = () if prose else ("reason", "working", "finding")
    return {
        name: [[x for c, x in zip(r.columns, row, strict=True) if c not in skipped] for row in r.rows]
        for name, r in records.items()
    }


@pytest.mark.parametrize("seed", range(6))
def test_an_extract_of_a_messy_register_gives_the_same_results(tmp_path, seed):
    chance = random.Random(seed)
    options = {
        "Nr": [*map(str, range(90)), "", "=1", "-2"],
        "date": ["13/01/2025", "01/02/2025", "01/02/2024", "02/03/2019", "01/13/2025", "", "May 2018", "soon"],
        "entity": ["A", "B", "", "@C"],
        "secret": ["x"],
        "occurrence_category": ["MAC", "RE\nCFIT", "", "??"],
        "mass_kg": ["", "1,5", "70.000", "1.234.567", "5,7", "2.5", "-3", "heavy", "n/a"],
        "mass_group": ["", "", "small\nlarge", "> 5700"],
        "reported_score": ["", "X1", "M4", "3C", "-"],
    }
    rows = [[chance.choice(each) for each in options.values()] for _ in range(150)]
    with (tmp_path / "all.csv").open("w", newline="") as file:
        shaped = (chance.choice([row] * 20 + [row[:4], [*row, "more"]]) for row in rows)
        csv.writer(file, delimiter=";").writerows([options, *shaped])
    table = '[aviation.occurrences]\nfile = "all.csv"\ncolumns = { id = "Nr" }\n'
    table += 'units = { mass_kg = 1e3 }\nvalues.entity = { B = "Beta" }'
    (tmp_path / "cycle.toml").write_text(
        f"[aviation]\nyears = [2024, 2025]\n{table}\n[aviation.categories]\nRE = 'manual'\n"
    )
    once = archived(tmp_path / "cycle.toml", tmp_path / "once")
    assert results(once) == results(tmp_path / "cycle.toml")
    archived(once, tmp_path / "twice")
    assert contents(tmp_path / "twice") == contents(tmp_path / "once")


def test_joined_tables_lose_the_rows_of_other_years_and_keep_their_wording(tmp_path):
    write_files(tmp_path, contents(ROOT / "tests/cases/layouts/three-tables"))
    edit(tmp_path / "occurrences.csv", "17/05/2025", "17/05/2015")
    edit(tmp_path / "aircraft.csv", "1;4;1100", "9;1;1\n1;four;1100")
    keys = "\n".join(f'{name} = "{name}.csv"' for name in ("occurrences", "aircraft", "categories"))
    (tmp_path / "cycle.toml").write_text(f"[aviation]\nyears = [2025]\n{keys}\n")
    copy = archived(tmp_path / "cycle.toml", tmp_path / "copy")
    assert results(copy, prose=True) == results(tmp_path / "cycle.toml", prose=True)
    kept = b"".join(path.read_bytes() for path in copy.parent.glob("*.csv"))
    assert [x for x in (b"Beta", b"4000", b"ARC") if x in kept] == []


@pytest.mark.slow
def test_a_proposal_holds_nothing_of_the_register(tmp_path):
    done = cli(
        "propose", ROOT / "tests/cases/run-format-1/inputs/cycle.toml", "--out", tmp_path / "p", "--format", "html"
    )
    assert (done.status, sb.verify(tmp_path / "p").ok) == (0, True)
    assert not [name for name in contents(tmp_path / "p") if "occurrences" in name]
