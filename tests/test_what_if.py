"""What is not the real thing says so: edited rules, and cycles that were changed through the API."""

import warnings

import nbformat
import numpy as np
import openpyxl
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_notebook

import safetybook as sb
from safetybook.errors import InputNote
from support import ROOT, cli, edit, html_text, pdf_text, rows_of, run, small_cycle, workspace

AVIATION = ROOT / "params/fictional-aviation.toml"


@pytest.fixture
def cycle(tmp_path):
    return sb.load(small_cycle(tmp_path))


def employees(cycle):
    return sb.assess(cycle).table("rail_indicators").set_index("indicator").loc["2"]


def own_rules(folder, name, *edits):
    path = small_cycle(folder)
    (folder / "rules").mkdir()
    (rules := folder / f"rules/{name}.toml").write_bytes((ROOT / "params/rules/md-2026.toml").read_bytes())
    edit(path, "md-2026", name)
    for old, new in edits:
        edit(rules, old, new)
    return path


WEIGHT, TITLE = ("value = 0.1,", "value = 0.2,"), ("Moldova's 2026 draft regulation", "Ruritania's act")


@pytest.mark.parametrize(
    ("name", "edits", "said"),
    [
        ("md-2026", [WEIGHT, TITLE], "injury_weight is 0.2, not 0.1"),
        ("ours", [WEIGHT], "injury_weight is 0.2, not 0.1"),
        ("md-2026", [('acceptable = "none"', 'acceptable = "report"')], "actions.acceptable is report, not none"),
        ("md-2026", [("years = 5,", "years = 6,"), ("five_year_mwa_from = 2028", "")], "6 from 2029, not 4 from 2027"),
        ("ours", [WEIGHT, TITLE], None),
        ("md-2026", [("# Points are", "# Checked by us. Points are")], None),
    ],
)
def test_edited_rules_are_named_on_the_terminal_unless_they_go_by_their_own_name(tmp_path, name, edits, said):
    path = own_rules(tmp_path, name, *edits)
    for arguments in (["check"], ["assess", "--out", tmp_path / "out"], ["explain", "A", 2027, 2]):
        out = " ".join(cli(arguments[0], path, *arguments[1:]).out.split())
        assert said in out if said else "Edited rules" not in out


@pytest.mark.slow
def test_edited_rules_are_listed_on_the_cover_and_in_every_letter(tmp_path):
    path = own_rules(tmp_path, "md-2026", WEIGHT, ("tolerance = { value = 0.2", "tolerance = { value = 0.25"))
    done, said = run(path, tmp_path / "run"), "injury_weight is 0.2, not 0.1; tolerance is 0.25, not 0.2"
    letters = sorted((tmp_path / "run").glob("*/*.pdf"))
    assert {"notices", "letters"} == {each.parent.name for each in letters}
    assert said in done.err
    in_words = "the weight of a serious injury is 0.2, not 0.1; the tolerance is 0.25, not 0.2"
    assert all(in_words in text for text in (html_text(tmp_path / "run/report.html"), *map(pdf_text, letters)))


def test_the_constants_of_the_formulas_can_be_changed(cycle):
    """The MWA is 5 and the NRV 627/211 per million, so step 2 passes from a tolerance of 428/627 = 0.6826."""
    assert [employees(cycle.with_rules(tolerance=x)).step2 for x in (0, 0.68, 0.69)] == ["failed", "failed", "passed"]
    injured = cycle.with_figures("A", 2025, injured_employees=10)
    assert [employees(injured.with_rules(injury_weight=x)).obs * 1e6 for x in (0, 0.5)] == pytest.approx([9, 14])


@pytest.mark.parametrize(
    ("constants", "said"),
    [
        ({"tolerence": 0.3}, "Did you mean 'tolerance'"),
        ({"tolerance": -0.1}, "zero or more"),
        ({"tolerance": 20}, "such as 0.2 for 20%"),
        ({"tolerance": None}, "not a number"),
        ({"absdiff_floor": 0}, "above zero"),
        ({"data_lag": 4}, "reference years end in 2024"),
    ],
)
def test_a_bad_constant_is_refused(cycle, constants, said):
    with pytest.raises(sb.InputError, match=said):
        cycle.with_rules(**constants)


def test_a_what_if_remembers_how_it_differs_from_the_files(cycle):
    changed = cycle.with_figures("A", 2025, killed_employees=5).with_figures("A", 2025, killed_employees=2)
    changed = changed.with_rules(tolerance=0.3).with_settings(poisson_rate="pooled").with_nrv("A", 2, 5e-6)
    assert changed.changes == [
        "tolerance: 0.2 → 0.3",
        "poisson_rate: entity → pooled",
        "A, 2025, killed_employees: 9 → 2",
        "A, supplied NRV of indicator 2: none → 0.000005",
    ]
    assert cycle.changes == cycle.with_rules(tolerance=0.3).with_rules(tolerance=0.2).changes == []


def test_all_that_a_what_if_shows_says_so_and_the_real_cycle_does_not(cycle):
    def shown(cycle):
        results = sb.assess(cycle)
        working, table = results.explain("A", 2027, 2), results.table("rail_categories").query("year == 2027")
        things = (results, working, table, cycle.observations, *working.frames().values(), *results.frames().values())
        texts = [*map(repr, (cycle, *things)), *(each._repr_html_() for each in things), results._repr_markdown_()[0]]
        return [" ".join(text.replace("\\", "").split()) for text in texts]

    for text in shown(cycle.with_figures("A", 2025, killed_employees=2)):
        assert "What-if" in text and "killed_employees: 9 → 2" in text and "do not come from" in text
    assert not any("What-if" in text for text in shown(cycle))


def test_a_changed_figure_is_not_traced_to_the_file(cycle):
    """The rows 2 to 6 hold 2021 to 2025."""
    frame = cycle.observations
    frame.loc[frame.year == 2025, ["train_km", "killed_employees", "injured_employees", "accidents_total"]] = 3
    assert "rows 2–6" in sb.assess(cycle).explain("A", 2027, 2)._repr_html_()
    changed = sb.assess(cycle.with_observations(frame)).explain("A", 2027, 2)._repr_html_()
    assert "rows 2–5" in changed and "row 6" not in changed


def test_the_working_of_an_occurrence_says_so_too():
    changed = sb.load(AVIATION).with_settings(medium_aircraft_kg=20000, categories={"ATM": "airborne_collision"})
    assert changed.changes == ["medium_aircraft_kg: 27000 → 20000", "categories.ATM: none → airborne_collision"]
    assert repr(sb.assess(changed).explain_occurrence("25-018")).startswith("What-if")


def test_every_saved_row_says_so_until_real_results_replace_them(cycle, tmp_path):
    results = sb.assess(cycle.with_rules(tolerance=0.7))
    folder = results.save(tmp_path / "out")
    assert rows_of(folder / "what_if.csv") == [{"what_if": "tolerance", "before": "0.2", "after": "0.7"}]
    assert all("What-if" in row["what_if"] for path in folder.glob("rail_*") for row in rows_of(path))
    book = openpyxl.load_workbook(results.save_workbook(tmp_path / "out.xlsx"))
    assert "tolerance: 0.2 → 0.7" in book["about"]["A2"].value
    sb.assess(cycle).save(tmp_path / "out")
    assert not any("what" in path.read_text(encoding="utf-8").lower() for path in folder.iterdir())


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda x: x.with_figures("A", 2026, killed_employees=0), "no assessment of this cycle uses 2026"),
        (lambda x: x.with_figures("A", 2052, killed_employees=0), "no assessment of this cycle uses 2052"),
        (lambda x: x.with_figures("A", 2025, accidents_fires=1), "no indicator uses accidents_fires"),
        (lambda x: x.with_nrv("A", "1.1", 1e-8), "no entity has data for 1.1"),
        (lambda x: x.with_settings(worst_accident_by="all_persons"), "lists no accidents"),
        (lambda x: x.with_settings(five_year_mwa_from=2028), "none of the cycle's assessments"),
        (lambda x: x.with_observations(x.observations.query("year < 2026")), "uses 2026"),
        (lambda x: x.with_observations(x.observations), "no change in it"),
    ],
)
def test_a_change_that_can_affect_nothing_gives_a_warning_at_the_callers_line(cycle, change, said):
    with pytest.warns(InputNote, match=said) as caught:
        change(cycle)
    assert {each.filename for each in caught} == {__file__}


def test_a_change_that_can_affect_something_gives_none(cycle):
    with warnings.catch_warnings(action="error"):
        changed = cycle.with_figures("A", 2021, killed_employees=0).with_rules(tolerance=0.2)
        assert changed.with_observations(changed.observations.assign(train_km=2e6)).changes


@pytest.mark.filterwarnings("ignore:second_set_from")
@pytest.mark.parametrize("missing", [None, float("nan"), np.nan, pd.NA, np.float32("nan")])
def test_the_numbers_and_blanks_of_numpy_and_pandas_will_do(cycle, missing):
    changed = cycle.with_figures(np.str_("A"), np.int64(2025), killed_employees=np.uint8(2), accidents_total=missing)
    changed = changed.with_rules(tolerance=np.float32(0.3), look_back=np.float64(1))
    changed = changed.with_settings(poisson_confidence=np.float64(0.99), second_set_from=np.int32(2027 + 1))
    assert {
        "tolerance: 0.2 → 0.3",
        "look_back: 2 → 1",
        "poisson_confidence: 0.95 → 0.99",
        "A, 2025, killed_employees: 9 → 2",
        "A, 2025, accidents_total: 16 → none",
    } < set(changed.changes)
    assert "NRV" in repr(sb.assess(changed).explain("A", np.float64(2027), np.float64(2)))


def study(folder, name, *options):
    done = cli("study", name, folder / "cycle.toml", "--out", folder / "out", "--renderer", "builtin", *options)
    assert done.status == 0, done.err
    return html_text(folder / "out/report.html")


@pytest.mark.slow
def test_a_study_is_marked_even_if_it_shows_only_a_bare_number_of_a_what_if(tmp_path):
    small_cycle(workspace(tmp_path), top='sources = ["The national statistics office."]')
    code = 'import safetybook as sb\nx = sb.load(cycle).with_figures("A", 2025, killed_employees=2)\nlen(x.changes)'
    cells = [new_code_cell('cycle = ""', metadata={"tags": ["parameters"]}), new_code_cell(code)]
    nbformat.write(new_notebook(cells=cells), tmp_path / "notebooks/studies/own.ipynb")
    cover, sources = study(tmp_path, "own", "--format", "html").split("The national statistics office.")
    assert "What-if" in cover and "A, 2025, Employees killed: 9 → 2" in cover
    assert "no source above answers for them" in sources and "9 → 2" in sources
    assert rows_of(tmp_path / "out/results/what_if.csv")[0]["after"] == "2"


@pytest.mark.slow
def test_the_study_of_the_tolerance_and_the_injury_weight(tmp_path):
    """The one verdict turns acceptable at a tolerance of 0.6826. No one was injured, so the weight does nothing."""
    small_cycle(tmp_path)
    text = study(tmp_path, "sensitivity", "--param", "tolerances=[0.2, 0.7]", "--param", "injury_weights=[0.1, 1]")
    rows = rows_of(tmp_path / "out/results/sensitivity.csv")
    assert [(x["tolerance"], x["possible"], x["changed"]) for x in rows] == [
        *[("0.2", "1", "0")] * 2,
        *[("0.7", "0", "1")] * 2,
    ]
    assert "from 0 to 1" in text and "tolerance: 0.2 → 0.7" in pdf_text(tmp_path / "out/report.pdf")
