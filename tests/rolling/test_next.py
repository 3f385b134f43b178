import csv
import datetime
import shutil
from dataclasses import replace
from fractions import Fraction

import openpyxl
import pytest
import tomlkit
from hypothesis import given
from hypothesis import strategies as st

import safetybook
from safetybook import rail
from safetybook.inputs.loading import load_cycle
from safetybook.rail.law.data import Entity, Supplied
from safetybook.rail.law.indicators import FIGURES
from safetybook.rail.law.targets import rounded_up
from safetybook.rolling.folder import _move_on
from safetybook.rolling.rail import issued_values
from support import ROOT, cli, run

OLD = ROOT / "tests/cases/run-format-1"
BASE = load_cycle(OLD / "inputs/cycle.toml").rail


def network(deaths, kilometres):
    entities = {}
    for name, own, km in zip("ABC", deaths, kilometres, strict=False):
        fixed = {"train_km": Fraction(km), "injured_employees": Fraction(), "accidents_total": Fraction(9)}
        years = {year: {**fixed, "killed_employees": Fraction(n)} for year, n in enumerate(own, 2021)}
        entities[name] = Entity(name, name, years)
    return replace(BASE, years=(2027,), entities=entities, supplied=())


def adding(to, values):
    own = {name: tuple(x for owner, x in values if owner == name) for name in (None, *to.entities)}
    entities = {name: replace(x, supplied=x.supplied + own[name]) for name, x in to.entities.items()}
    return replace(to, entities=entities, supplied=to.supplied + own[None])


def outcomes(of):
    found = rail.assess(of)
    results = {key: x.indicators["2"] for key, x in found.results.items()}
    return {key: (x.verdict, x.path, x.indicative) for key, x in results.items()}, found.findings


def test_rounding_up():
    assert rounded_up(Fraction(1, 3_000_000)) == Fraction("3.33333333333334e-7")
    assert rounded_up(Fraction(1, 8)) == Fraction(1, 8)


DEATHS = st.lists(st.integers(0, 6), min_size=9, max_size=9) | st.integers(1, 3).map(lambda n: [n] * 9)


@given(
    st.lists(DEATHS, min_size=1, max_size=3),
    st.lists(st.sampled_from([3_000_000, 7_000_000, 30_000, 900_000_000]), min_size=3, max_size=3),
    st.sampled_from([(), ("A", "nrv"), (None, "european_average"), (None, "cst")]),
)
def test_carrying_changes_no_verdict(deaths, kilometres, newer):
    first = network(deaths, kilometres)
    later = replace(first, years=(2028, 2029, 2030, 2031))
    if newer:
        later = adding(later, [(newer[0], Supplied(newer[1], "2", 2029, Fraction(1, 10**6), "order"))])
    assert outcomes(adding(later, list(issued_values(first)))) == outcomes(later)


def test_a_carried_value_holds_and_a_revised_reference_year_shows():
    carried = list(issued_values(network([[9] * 6], [3_000_000])))
    revised = adding(replace(network([[1, 1, 1, 1, 9, 9]], [3_000_000]), years=(2028,)), carried)
    nrv = rail.safety_targets(revised, 2028)["2"].nrvs["A"]
    assert (nrv.basis, nrv.value) == ("issued", Fraction(3, 10**6))
    found = [x for x in outcomes(revised)[1] if x.kind == "carried"]
    assert [x.grave for x in found] == [True, True]
    assert "3,000 × 10⁻⁹, but on today's data it is 333.333" in str(found[0].text)


@pytest.fixture
def folder(tmp_path):
    assert cli("next", OLD, "--out", tmp_path / "2031").status == 0
    return tmp_path / "2031"


def revisions(folder):
    loaded = load_cycle(folder / "cycle.toml").rail
    return loaded.entities, [x for x in rail.assess(loaded).findings if x.kind == "revision"]


def test_an_old_run_is_carried_whole(folder):
    entities, found = revisions(folder)
    assert not found
    for name, old in BASE.entities.items():
        assert (entities[name].figures, entities[name].accidents) == (old.figures, old.accidents)
    with (OLD / "results/rail_categories.csv").open() as file:
        issued = {(x["entity"], x["category"]): x["action"] for x in csv.DictReader(file) if x["action"]}
    assert issued == {
        (name, rail.INDICATORS[code].category): x.action
        for name, entity in entities.items()
        for (year, code), x in entity.history.items()
        if year == 2030
    }
    cycle = load_cycle(folder / "cycle.toml")
    assert (cycle.rail.years, cycle.aviation.years, cycle.date) == ((2031,), (2026,), None)
    assert "CFA.xlsx: it has no figures for 2029 yet" in cli("check", folder / "cycle.toml").out
    book = openpyxl.load_workbook(folder / "returns/CFA.xlsx")
    assert book.sheetnames == ["Notes", "observations", "accidents"]
    assert not any("CFB" in str(cell) for sheet in book for row in sheet.values for cell in row)


def test_settings_of_one_year_are_dropped_and_the_rest_stays():
    kept = '# Ours\ntitle = "Report 2030"\n[rail]\nyears = [{}] # note\n[letters]\nsignatory = "A. B."\n'
    last = '[[rail.entities]]\nentity = "CFA"\n'
    document = tomlkit.parse(kept.format(2030) + 'reply_by = 2030-05-01\n[letters.references]\nCFA = "7"\n' + last)
    lines = list(_move_on(document, load_cycle(OLD / "inputs/cycle.toml")))
    assert tomlkit.dumps(document).split() == (kept.format(2031) + last).replace("Report 2030", "Report 2031").split()
    assert [line.split()[0] for line in lines[:2]] == ["letters.reply_by", "letters.references"]
    assert lines[2] == "The title is now “Report 2031”."


def test_nothing_is_overwritten_and_a_changed_run_is_refused(folder, tmp_path):
    assert "nothing will be overwritten" in cli("next", OLD, "--out", folder).err
    changed = shutil.copytree(OLD, tmp_path / "changed")
    (changed / "results/rail_history.csv").write_text("entity\n")
    assert "does not verify" in cli("next", changed, "--out", tmp_path / "new").err
    assert not (tmp_path / "new").exists()


def test_a_return_revises_and_erases_nothing(folder):
    path, old = folder / "returns/CFB.xlsx", BASE.entities["CFB"]
    book = openpyxl.load_workbook(path)
    sheet = book["observations"]
    sheet["D2"], sheet["D3"] = 1234.567, None
    sheet.delete_rows(4)
    book["accidents"].delete_rows(2)
    book["accidents"]["C2"] = old.accidents[1].date.replace(month=12, day=31)
    book.save(path)
    entities, found = revisions(folder)
    assert entities["CFB"].figures == {**old.figures, 2021: {**old.figures[2021], "train_km": Fraction("1234.567")}}
    assert len(entities["CFB"].accidents) == len(old.accidents)
    text = " ".join(str(x.text) for x in found)
    for part in ("to 1,234.567", "leaves train_km blank", "no row for 2023", "leaves out accident", "-12-31"):
        assert part in text
    shutil.copy(path, folder / "returns/CFB (2).xlsx")
    assert "duplicate: 'CFB' in 2021" in cli("check", folder / "cycle.toml").err


def test_a_revision_that_moves_a_verdict_is_grave(tmp_path):
    header = "entity,year,train_km,killed_employees,injured_employees,accidents_total\n"
    rows = [f"A,{year},3000000,{1 if year < 2025 else 9},0,9\n" for year in range(2021, 2027)]
    rows[3] = "A,2024,3000000,2,0,9\n"
    (tmp_path / "held.csv").write_text(header + "".join(rows))
    (tmp_path / "new.csv").write_text(header + "".join(rows[:-1]) + "A,2026,3000000,1,0,9\n")
    cycle = '[rail]\nrules = "md-2026"\nyears = [2028]\nobservations = [{file = "new.csv", revises = true}, "held.csv"]'
    (tmp_path / "cycle.toml").write_text(cycle)
    (found,) = revisions(tmp_path)[1]
    assert found.grave
    assert "killed_employees from 9 to 1" in str(found.text)


@pytest.mark.parametrize(("language", "kind"), [("en", "nrv"), ("ro", "VNR")])
def test_a_template_is_read_with_no_settings(tmp_path, language, kind):
    assert cli("template", tmp_path / "t.xlsx", "--language", language).status == 0
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    _, years, accidents, values = book
    years.append(["A", "Alfa", 2024, *range(100, 100 + len(FIGURES))])
    accidents.append(["A", "1", datetime.date(2024, 2, 3), 1])
    values.append([2027, kind, "A", "1.1", 25.3, "order"])
    values.append([2027, kind, "A", "1.1", 25.3, "proposal"])
    book.save(tmp_path / "t.xlsx")
    tables = "".join(f'{key} = "t.xlsx"\n' for key in ("observations", "accidents", "reference_values"))
    (tmp_path / "cycle.toml").write_text(f'[rail]\nrules = "md-2026"\nyears = [2027]\n{tables}')
    entity = load_cycle(tmp_path / "cycle.toml").rail.entities["A"]
    assert entity.figures[2024] == {column: n for n, column in enumerate(FIGURES, 100)}
    assert entity.accidents[0].casualties == {"killed_passengers": 1}
    assert entity.supplied == (Supplied("nrv", "1.1", 2027, Fraction("25.3e-9"), "order"),)
    values["E3"] = 25.3e-9
    book.save(tmp_path / "t.xlsx")
    assert "too small for a column in 10⁻⁹" in cli("check", tmp_path / "cycle.toml").err


@pytest.mark.slow
def test_it_works_again_from_the_run_that_it_leads_to(folder, tmp_path):
    assert run(folder / "cycle.toml", tmp_path / "run").status == 0
    cycle = safetybook.next_year(tmp_path / "run", tmp_path / "2032")
    assert load_cycle(cycle).rail.years == (2032,)
    assert {x.name for x in cycle.parent.iterdir()} == {x.name for x in folder.iterdir()} - {"occurrences.csv"}
    assert "../2031/occurrences.csv" in cycle.read_text(encoding="utf-8")  # A register in daily use is not forked.
    assert (cycle.parent / "reference_values.csv").read_bytes() == (folder / "reference_values.csv").read_bytes()
