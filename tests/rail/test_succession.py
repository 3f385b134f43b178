"""Railways that close, merge, change their name or are new (R14, R15). Every figure is made up."""

import re
import shutil
from fractions import Fraction

import pytest

import safetybook as sb
from safetybook import rail
from safetybook.inputs.loading import load_cycle
from safetybook.methods import Rail
from safetybook.rail.follow_up import duties
from safetybook.rail.proposal import propose
from support import ROOT, cli, edit

HEADER = "entity,year,train_km,killed_employees,injured_employees,accidents_total\n"
HISTORY = "entity,year,indicator,step2,action\n"


def rows(name, first, *killed, km=10**6):
    return "".join(f"{name},{year},{km},{n},0,10\n" for year, n in enumerate(killed, first))


def cycle(folder, figures, entities, years="[2028]", **tables):
    tables["observations"] = HEADER + figures
    for key, text in tables.items():
        (folder / f"{key}.csv").write_text(text)
    keys = "".join(f'{key} = "{key}.csv"\n' for key in tables)
    (folder / "cycle.toml").write_text(f'[rail]\nrules = "md-2026"\nyears = {years}\n{keys}entities = [{entities}]\n')
    return folder / "cycle.toml"


def method(path):
    return Rail.of(load_cycle(path))


def employees(path, name, year=2028):
    return method(path).assessment.results[name, year].indicators["2"]


MERGER = '{ entity = "B", ended = 2025, successor = "A" }'


def test_a_merger_is_assessed_on_the_sums_and_leaves_the_cst(tmp_path):
    folder = shutil.copytree(ROOT / "tests/cases/afterwards/merger", tmp_path / "merger")
    edit(folder / "cycle.toml", "[2028]", "[2027, 2028]")
    table = sb.assess(folder / "cycle.toml").table("rail_indicators").query("indicator == '2'")
    assert list(zip(table.entity, table.year, strict=True)) == [("Alfa", 2027), ("Alfa", 2028), ("Beta", 2027)]
    row = table.iloc[1]
    assert (row.nrv, row.mwa, row.cst) == pytest.approx((5.829237086408e-7, 1.06875e-6, 1e-6), rel=1e-12)
    assert (row.poisson_bound, row.verdict) == (17, "probable_deterioration")
    assert table.iloc[0].nrv == pytest.approx(443.898e-9, rel=1e-6)  # 2027 is as if Beta had not ended.
    said = " ".join(cli("assess", folder / "cycle.toml", "--out", tmp_path / "out").out.split())
    assert re.search(
        "The adoption of the NRV of a merged entity, to apply.{1,40}from the assessment of 2028", said
    )  # It wraps.
    assert "have come from" not in said
    assert "had ended" in cli("explain", folder / "cycle.toml", "Beta", 2028, 2).err


def test_a_blank_in_a_part_leaves_the_sum_blank(tmp_path):
    path = cycle(tmp_path, rows("A", 2021, *[1] * 6) + rows("B", 2021, 1, 1, 1, 1, ""), MERGER)
    assert str(employees(path, "A").reason) == "no killed_employees for 2025"


def test_values_from_before_a_merger_are_of_a_part_and_later_ones_do_not_move_the_cst(tmp_path):
    figures = rows("A", 2021, *[3] * 6) + rows("B", 2021, *[1] * 5)
    values = "applies_from,kind,entity,indicator,value,source\n2027,nrv,A,2,3.1e-6,Order\n"
    reference = employees(cycle(tmp_path, figures, MERGER, reference_values=values), "A").levels.reference
    assert (reference.nrv, reference.cst) == (Fraction(2, 10**6), Fraction("3.1e-6"))
    path = cycle(tmp_path, figures, MERGER, reference_values=values + "2028,nrv,A,2,2.1e-6,Order\n")
    reference = employees(path, "A").levels.reference
    assert (reference.nrv, reference.cst) == (Fraction("2.1e-6"), Fraction("3.1e-6"))
    assert propose(load_cycle(path).rail, 2028).targets["2"].nrvs["A"].value == Fraction(2, 10**6)


def test_a_failure_that_the_sums_hide_is_a_finding_and_the_duty_goes_to_the_successor(tmp_path):
    figures = rows("A", 2021, *[50] * 6, km=10**8) + rows("B", 2021, 1, 1, 1, 1, 6)
    tables = {"history": HISTORY + "B,2027,2,failed,report\n", "follow_up": "entity,year,received,date\n"}
    found = method(path := cycle(tmp_path, figures, MERGER, **tables))
    assert [(x.entity, x.years) for x in found.assessment.findings if x.kind == "merger"] == [("A", (2027,))]
    assert "still outstanding from A (for B) for the assessment of 2027" in " ".join(found.warnings())
    edit(tmp_path / "follow_up.csv", "date\n", "date\nA,2027,report,2027-06-01\n")
    assert [(x.entity.id, x.outstanding) for x in duties(method(path).assessment)] == [("B", ())]
    # Once both owe, the successor's report is its own.
    edit(tmp_path / "history.csv", "B,", "A,2027,2,failed,report\nB,")
    assert [(x.entity.id, x.outstanding) for x in duties(method(path).assessment)] == [("A", ()), ("B", ("report",))]


def test_a_new_name_keeps_the_history_and_the_adopted_value(tmp_path):
    figures = rows("Old", 2021, 1, 1, 1, 1, 6) + rows("New", 2026, 6)
    tables = {
        "history": HISTORY + "Old,2027,2,failed,report\n",
        "reference_values": "applies_from,kind,entity,indicator,value,source\n2027,nrv,Old,2,1e-6,Order\n",
    }
    path = cycle(tmp_path, figures, '{ entity = "Old", ended = 2025, successor = "New" }', "[2027, 2028]", **tables)
    result = employees(path, "New")
    assert (result.levels.nrv.basis, result.step3.earlier[1].source) == ("adopted", "history")
    assert (result.verdict, list(method(path).cases)) == ("possible_deterioration", [("Old", 2027), ("New", 2028)])


def test_a_new_name_within_the_reference_years_leaves_the_cst_whole(tmp_path):
    figures = rows("One", 2021, 2, 2) + rows("Two", 2023, 2, 2) + rows("Three", 2025, 2, 2)
    names = '{ entity = "Two", ended = 2024, successor = "Three" }, { entity = "One", ended = 2022, successor = "Two" }'
    path = cycle(tmp_path, figures, names)
    assert (employees(path, "Three").levels.reference.cst, sb.check(path)) == (Fraction(2, 10**6), [])


def test_a_closed_railway_keeps_its_deaths_its_duty_and_its_findings(tmp_path):
    figures = rows("A", 2021, *[1] * 6) + rows("B", 2021, 3, 3, 3) + rows("B", 2024, 3, 30, km=2 * 10**6)
    found = method(
        cycle(tmp_path, figures, '{ entity = "B", ended = 2025 }', history=HISTORY + "B,2027,2,failed,report")
    )
    assert [(x.entity, x.kind) for x in found.assessment.findings if x.kind == "jump"] == [("B", "jump")]
    assert [x.entity.id for x in duties(found.assessment)] == ["B"]
    assert rail.toll.scope(found.assessment).toll("killed_employees").by_year == {2023: 4, 2024: 4, 2025: 31, 2026: 1}
    assert list(found.papers()) == ["letters/covering"]


def test_excluding_an_entity_with_a_history_is_told(tmp_path):
    path = cycle(
        tmp_path, rows("A", 2021, *[1] * 6) + rows("B", 2021, 1), "", history=HISTORY + "B,2027,2,failed,report"
    )
    edit(path, "entities = []", 'excluded = [{ entity = "B", reason = "Closed" }]')
    assert "B is excluded, but has a history" in sb.check(path)[-1]
    assert "We once assessed B, which this report leaves out" in " ".join(repr(method(path).summary()).split())


def test_an_indicator_that_does_not_apply_leaves_the_other_firm(tmp_path):
    path = cycle(tmp_path, "", '{ entity = "A", not_applicable = ["3.2"] }', accidents="entity,id,date\n")
    header = HEADER.replace("employees", "level_crossing_users").replace("_total", "_level_crossing")
    (tmp_path / "observations.csv").write_text(header + rows("A", 2021, 1, 1, 1, 1, 6, 6))
    (tmp_path / "accidents.csv").write_text(
        "entity,id,date,killed_level_crossing_users\nA,1,2021-01-01,1\nA,2,2025-01-01,1"
    )
    result = method(path).assessment.results["A", 2028]
    category = result.categories["level_crossing_users"]
    assert result.indicators["3.2"].verdict == "not_applicable"
    assert (category.verdict, category.provisional) == ("possible_deterioration", False)
    edit(path, '"3.2"', '"3.1", "3.2"')
    assert "has no such category" in cli("check", path).err


@pytest.mark.parametrize("own", ["", rows("Nova", 2026, 1)])
def test_a_new_railway_is_consulted_with_or_without_figures(tmp_path, own):
    papers = method(
        cycle(tmp_path, rows("A", 2021, *[1] * 6) + own, '{ entity = "Nova", name = "Nova Rail", began = 2026 }')
    ).papers()
    assert "Nova Rail began in 2026" in " ".join(repr(papers["letters/consultation-Nova"].letter().body).split())
    assert ("letters/reminder-Nova" in papers) == (not own)


@pytest.mark.parametrize(
    ("entities", "said"),
    [
        ('{ entity = "B", successor = "A" }', "add `ended`"),
        ('{ entity = "B", ended = 2025, successor = "Z" }', "give it an entry with its name and began = 2026"),
        ('{ entity = "B", ended = 2025, successor = "B" }', "'B' must exist in 2026"),
        (MERGER + ', { entity = "A", ended = 2024, successor = "B" }', "'A' must exist in 2026"),
        ('{ entity = "B", ended = 2024 }', "row 12, column train_km: the cycle file says that 'B' ended in 2024"),
        ('{ entity = "B", began = 2021, ended = 2020 }', "before the entity began"),
        ('{ entity = "B", not_applicable = ["6"] }', "'6' will not do"),
    ],
)
def test_a_declaration_that_cannot_be_is_refused(tmp_path, entities, said):
    done = cli("check", cycle(tmp_path, rows("A", 2021, *[1] * 6) + rows("B", 2021, *[1] * 5), entities))
    assert (done.status, said in done.err) == (2, True), done.err
