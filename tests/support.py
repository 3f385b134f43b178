"""Helpers that the tests share."""

import csv
import hashlib
import html
import io
import json
import os
import re
import shutil
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

import nbformat
import pypdfium2
import pytest

from safetybook import rail
from safetybook.archive import manifest
from safetybook.cli import main
from safetybook.inputs.files import read_file
from safetybook.inputs.rail.rules import read_rules
from safetybook.rail.law.data import Entity, Network
from safetybook.rail.law.rules import Readings, ReferenceSet

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
PATHS = ROOT / "tests" / "cases" / "rail-paths"
MD = read_rules(read_file(ROOT / "params/rules/md-2026.toml"))
EU = read_rules(read_file(ROOT / "params/rules/eu-2009-460.toml"))
RENDERERS = [
    "builtin",
    pytest.param("quarto", marks=pytest.mark.skipif(not shutil.which("quarto"), reason="Quarto is not installed")),
]


@dataclass
class Done:
    status: int
    out: str
    err: str


def cli(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            status = main([os.fspath(a) if isinstance(a, Path) else str(a) for a in arguments])
        except SystemExit as stop:
            status = stop.code
    return Done(status, out.getvalue(), err.getvalue())


def run(cycle, out, *options, formats="html"):
    return cli("run", cycle, "--out", out, "--renderer", "builtin", "--format", formats, *options)


def rows_of(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def html_text(path):
    page = re.sub(r"<style.*?</style>", "", Path(path).read_text(encoding="utf-8"), flags=re.S)
    page = re.sub(r"</?(span|strong|a|em)\b[^>]*>", "", page)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page)).split())


def pdf_pages(path):
    with pypdfium2.PdfDocument(Path(path).read_bytes()) as document:
        return [" ".join(page.get_textpage().get_text_range().replace("\ufffe", "-").split()) for page in document]


def pdf_text(path):
    return " ".join(pdf_pages(path))


def small_cycle(folder, names=("A",), top="", years="[2027]"):
    """Under md-2026. Employees killed: 1, 2, 3, 6 in the reference years 2021-2024, then 9, on a million train-km.

    The NRV: AV = 3; ABSDIFF = 2, 1, 0.03, 3; so (1/2 + 2 + 100 + 2) / (1/2 + 1 + 100/3 + 1/3) = 627/211 per million.
    """
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "observations.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["entity", "year", "train_km", "killed_employees", "injured_employees", "accidents_total"])
        for name in names:
            for year, killed in zip(range(2021, 2027), (1, 2, 3, 6, 9, 9), strict=True):
                writer.writerow([name, year, 1000000, killed, 0, 10 if year < 2025 else 16])
    text = f'date = 2027-03-01\n{top}\n[rail]\nrules = "md-2026"\nyears = {years}\nobservations = "observations.csv"\n'
    (folder / "cycle.toml").write_text(text, encoding="utf-8")
    return folder / "cycle.toml"


def europe_without_passenger_train_km(folder):
    """The European cycle on the columns for which its results are known from outside."""
    for name in ("params", "data/europe"):
        shutil.copytree(ROOT / name, folder / name)
    rows = rows_of(path := folder / "data/europe/europe-rail-2010-2024.csv")
    with path.open("w", encoding="utf-8", newline="") as file:
        kept = [column for column in rows[0] if column not in ("passenger_train_km", "flags")]
        writer = csv.DictWriter(file, kept, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    return folder / "params/europe-2026.toml"


def workspace(folder):
    """A working folder whose notebooks a test can edit."""
    shutil.copytree(ROOT / "notebooks", folder / "notebooks")
    shutil.copy(ROOT / "_quarto.yml", folder)
    return folder


def add_cell(path, source, at=None, markdown=False):
    notebook = nbformat.read(path, as_version=4)
    cell = nbformat.v4.new_markdown_cell(source) if markdown else nbformat.v4.new_code_cell(source)
    notebook.cells.insert(len(notebook.cells) if at is None else at, cell)
    nbformat.write(notebook, path)
    return notebook.cells.index(cell) + 1


def entity(name="A", first_year=2012, years=13, accidents=(), supplied=(), history=None, **columns):
    """An entity whose columns are constants, or lists with None for a blank. By default 1 employee dies a year."""
    columns = {"train_km": 10**6, "killed_employees": 1, "injured_employees": 0, "accidents_total": 20} | columns
    figures = {first_year + offset: {} for offset in range(years)}
    for column, values in columns.items():
        for year, value in zip(figures, values if isinstance(values, list) else [values] * years, strict=True):
            if value is not None:
                figures[year][column] = Fraction(value)
    return Entity(name, name, figures, tuple(accidents), tuple(supplied), history or {})


def network(*entities, supplied=(), year=2026, applies_from=2020, **readings):
    """Reference years 2012-2017, so the assessment of 2026 has the MWA years 2020-2024."""
    rules = replace(EU, reference_sets=(ReferenceSet(2012, 2017, applies_from),), readings=Readings(**readings))
    return Network(rules, (year,), {each.id: each for each in entities}, tuple(supplied))


def assessed(*entities, indicator="2", **options):
    return rail.assess(network(*entities, **options)).latest[0].indicators[indicator]


def scored(folder, *occurrences, settings=""):
    """Score rows through `safetybook ercs`. Each gets an id, a date and an entity unless it has them."""
    rows = [{"id": n, "date": "2025-03-14", "entity": "A"} | row for n, row in enumerate(occurrences, 1)]
    with (folder / "occurrences.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(column for row in rows for column in row)))
        writer.writeheader()
        writer.writerows(rows)
    text = f'[aviation]\nyears = [2025]\noccurrences = "occurrences.csv"\n{settings}'
    (folder / "aviation.toml").write_text(text, encoding="utf-8")
    done = cli("ercs", folder / "occurrences.csv", "--cycle", folder / "aviation.toml")
    assert done.status == 0, done.err
    return list(csv.DictReader(io.StringIO(done.out)))


def rehash(folder):
    """As someone would who edits a file and covers it up."""
    record = json.loads((folder / "manifest.json").read_bytes())
    record["files"] = {n: hashlib.sha256(c).hexdigest() for n, c in contents(folder).items() if n != "manifest.json"}
    record["fingerprint"] = manifest.fingerprint(
        record["files"], record["report_date"], record["versions"]["safetybook"]
    )
    (folder / "manifest.json").write_text(json.dumps(record))


def cover_up(folder):
    """As `rehash`, and the report gets the new fingerprint too."""
    old = json.loads((folder / "manifest.json").read_bytes())["fingerprint"]
    rehash(folder)
    new = json.loads((folder / "manifest.json").read_bytes())["fingerprint"]
    for path in folder.glob("report.*"):
        path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))
    rehash(folder)
