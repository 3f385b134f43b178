"""DataFrames out of the kit, and back in."""

import datetime
from fractions import Fraction

import matplotlib as mpl
import pandas as pd
import pytest
import seaborn as sns
from matplotlib.figure import Figure

import safetybook as sb
from safetybook.exhibits import aviation, rail
from safetybook.exhibits.charts import BLUE, FRAME
from support import ROOT, contents, edit, small_cycle

pytestmark = pytest.mark.filterwarnings("ignore::safetybook.errors.InputNote")
AVIATION, RAIL = ROOT / "params/fictional-aviation.toml", ROOT / "params/fictional-rail.toml"


@pytest.fixture
def cycle(tmp_path):
    return sb.load(small_cycle(tmp_path))


def employees(cycle):
    return sb.assess(cycle).table("rail_indicators").set_index("indicator").loc["2"]


@pytest.mark.parametrize(
    "path", [RAIL, ROOT / "params/europe-2026.toml", *sorted(ROOT.glob("tests/cases/*/*/cycle.toml"))], ids=str
)
def test_unchanged_railway_frames_give_the_very_same_inputs(path):
    cycle = sb.load(path)
    same = cycle.with_observations(cycle.observations.sample(frac=1, random_state=1)).with_accidents(cycle.accidents)
    assert (same.network, same.changes) == (cycle.network, [])


def test_a_figure_that_no_float_can_hold_stays_exact(cycle):
    third = cycle.with_figures("A", 2025, train_km=Fraction(10**7, 3))
    frame = third.observations.assign(accidents_total=20)
    assert third.with_observations(frame).network.entities["A"].figures[2025]["train_km"] == Fraction(10**7, 3)


def test_a_changed_frame_gives_what_the_same_file_would(cycle, tmp_path):
    frame = cycle.observations.set_index(["entity", "year"])
    frame.loc[("A", 2025), "killed_employees"] = 2
    edit(tmp_path / "observations.csv", "2025,1000000,9", "2025,1000000,2")
    changed = cycle.with_observations(frame.convert_dtypes())
    assert changed.network.entities["A"].figures == sb.load(tmp_path / "cycle.toml").network.entities["A"].figures
    assert changed.changes == ["A, 2025, killed_employees: 9 → 2"]


def test_a_flag_is_a_change_too(cycle):
    frame = cycle.observations
    flagged = cycle.with_observations(frame.assign(flags=frame.year.map({2025: "b"})))
    assert flagged.changes == ["A, 2025, flags: none → b"]


def test_a_total_that_was_a_sum_follows_its_parts_unless_it_is_changed_too(cycle):
    others = ("passengers", "level_crossing_users", "others", "unauthorised")
    whole = cycle.with_observations(cycle.observations.assign(**{f"killed_{who}": 1 for who in others}))
    assert whole.observations.killed_total[0] == 5
    assert whole.with_observations(whole.observations.assign(killed_others=3)).observations.killed_total[0] == 7
    assert whole.with_observations(whole.observations.assign(killed_total=99)).observations.killed_total[0] == 99


def test_entities_can_be_dropped_and_added_and_earlier_changes_stay():
    cycle = sb.load(RAIL).with_rules(tolerance=0.5)
    frame = cycle.observations
    changed = cycle.with_observations(frame.replace({"entity": {"CFA": "NEW"}}))
    assert list(changed.network.entities) == ["CFB", "CFG", "CFD", "NEW"]
    assert set(sb.assess(changed).table("rail_categories").entity) == {"CFB", "CFG", "CFD", "NEW"}
    assert changed.network.rules.tolerance == Fraction(1, 2)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda x: x.assign(killed_others=x.killed_others.mask(x.index == 3, -1)), "row 3, column killed_others.*neg"),
        (lambda x: x.assign(killed_employees=x.killed_employees + 0.5), "not a whole number"),
        (lambda x: x.assign(train_km=float("inf")), "not a number"),
        (lambda x: pd.concat([x, x.head(1)]), "duplicate"),
        (lambda x: x.drop(columns="year"), "'year' is missing"),
        (lambda x: x.rename(columns={"train_km": "trian_km"}), "column trian_km: unknown column.*drop or rename"),
        (lambda x: x.assign(killed_passengers=0), "has 9, more than the 0"),
        (lambda x: x.head(0), "no entity to assess"),
        (lambda x: x.train_km, "Give a pandas DataFrame"),
    ],
)
def test_a_frame_gets_the_checks_of_a_file(change, said):
    cycle = sb.load(RAIL)
    with pytest.raises(sb.InputError, match=said):
        cycle.with_observations(change(cycle.observations))


def test_an_accident_can_be_added_and_is_checked_against_its_year(cycle):
    """Without its 7 deaths, 2025 has 2, and the years 2, 3, 6, 2 average less than the limit of 3.57."""
    crash = {"entity": "A", "id": 1, "date": pd.Timestamp("2025-05-01"), "killed_employees": 7}
    earlier = {"entity": "A", "id": 2, "date": datetime.date(2024, 5, 1), "killed_employees": 2}
    changed = cycle.with_accidents(pd.DataFrame([crash, earlier]))
    assert (employees(changed).excluded_accident, employees(changed).verdict) == ("1", "acceptable")
    assert changed.accidents.date.max().date() == datetime.date(2025, 5, 1)
    with pytest.raises(sb.InputError, match=r"row 0, column killed_employees.*more than the 9"):
        cycle.with_accidents(pd.DataFrame([crash | {"killed_employees": 10}]))


def test_unchanged_occurrences_give_the_very_same_files(tmp_path):
    cycle = sb.load(AVIATION)
    same = cycle.with_occurrences(cycle.occurrences)
    assert contents(sb.assess(same).save(tmp_path / "a")) == contents(sb.assess(cycle).save(tmp_path / "b"))


def test_faulty_cells_and_rows_stay_faulty_through_a_frame(tmp_path):
    rows = ["1,31.02.2025,A,M3,5", "2,01.03.2025,A,,heavy", "3,13.03.2025,A", "4,14.03.2025,A,S2,5,extra"]
    (tmp_path / "o.csv").write_text("\n".join(["id,date,entity,reported_score,mass", *rows, "5,15.03.2025,A,M3,2.5"]))
    table = '{ file = "o.csv", columns = { mass_kg = "mass" }, units = { mass_kg = "thousands" } }'
    (tmp_path / "c.toml").write_text(f"[aviation]\nyears = [2025]\noccurrences = {table}\n")
    cycle = sb.load(tmp_path / "c.toml")
    frame = cycle.occurrences
    assert (frame.mass_kg[1], frame.mass_kg[4]) == ("heavy", 2500)
    before = sb.assess(cycle).table("ercs_occurrences")
    assert sb.assess(cycle.with_occurrences(frame)).table("ercs_occurrences").equals(before)
    frame.loc[4, "reported_score"] = "X1"
    changed = cycle.with_occurrences(frame)
    after = sb.assess(changed).table("ercs_occurrences")
    assert changed.changes == ["occurrence 5, reported_score: M3 → X1"]
    assert (list(after.status), after.score[4]) == (list(before.status), "X1")
    assert after.reason[1].startswith("the DataFrame, row 1, column mass_kg: 'heavy' is not a number")


def test_a_later_setting_keeps_the_changed_occurrences():
    cycle = sb.load(AVIATION)
    changed = cycle.with_occurrences(cycle.occurrences.query("id == '25-018'")).with_settings(medium_aircraft_kg=20000)
    assert list(sb.assess(changed).table("ercs_occurrences").score) == ["X6"]  # It is 22,800 kg.


def test_a_frame_with_no_rows_leaves_no_occurrence():
    cycle = sb.load(AVIATION)
    changed = cycle.with_occurrences(cycle.occurrences.head(0))
    assert sb.assess(changed).table("ercs_occurrences").empty
    assert "occurrence 25-018: present → none" in changed.changes


def test_the_casualties_and_the_approval_go_through_a_frame():
    cycle = sb.load(AVIATION)
    frame = cycle.occurrences.query("id == '25-018'").assign(deaths=2.0, approved_score="M3", reviewed_from="X1")
    (found,) = (each.occurrence for each in sb.assess(cycle.with_occurrences(frame)).aviation.scored)
    assert (found.deaths, found.approved_score, found.reviewed_from) == (2, "M3", "X1")


def test_a_frame_is_scored_without_a_cycle_or_under_a_what_if():
    """9 tonnes is a medium aircraft, which is S, unless that class ends at 8."""
    row = {"id": 1, "date": "2025-01-02", "entity": "A", "key_risk_area": "airborne_collision", "mass_kg": 9000}
    frame = pd.DataFrame([row | {"reported_score": pd.NA}])
    assert sb.score_occurrences(frame).severity[0] == "S"
    scores = sb.score_occurrences(frame, sb.load(AVIATION).with_settings(medium_aircraft_kg=8000))
    assert (scores.severity[0], repr(scores)[:7]) == ("X", "What-if")


def test_a_frame_is_scored_like_its_file():
    file = ROOT / "data/fictional-aviation/occurrences.csv"
    scores = sb.score_occurrences(file, AVIATION)
    for frame in (pd.read_csv(file), sb.load(AVIATION).occurrences):
        assert sb.score_occurrences(frame, AVIATION).drop(columns="reason").equals(scores.drop(columns="reason"))


def test_a_cycles_units_apply_to_a_frame_of_the_export_but_not_again_to_its_own(tmp_path):
    """9 tonnes with no seats given is a medium aircraft, which is S. 9 kg is M, and 9,000 tonnes X."""
    (tmp_path / "o.csv").write_text("id,date,entity,key_risk_area,t\n1,2025-03-01,A,airborne_collision,9\n")
    table = '{ file = "o.csv", columns = { mass_kg = "t" }, units = { mass_kg = "thousands" } }'
    (path := tmp_path / "c.toml").write_text(f"[aviation]\nyears = [2025]\noccurrences = {table}\n")
    frames = pd.read_csv(tmp_path / "o.csv"), sb.load(path).occurrences
    assert [sb.score_occurrences(frame, path).severity[0] for frame in frames] == ["S", "S"]


@pytest.mark.parametrize("top", ["", 'language = "ro"'])
def test_a_working_gives_its_tables_as_numbers_in_any_language(tmp_path, top):
    """OBS is 1, 2, 3 and 6 per million, AV is 3, and the floor of ABSDIFF is 1% of that."""
    table = next(iter(sb.assess(small_cycle(tmp_path, top=top)).explain("A", 2027, "2").frames().values()))
    assert list(table.iloc[:, 0]) == [2021, 2022, 2023, 2024]
    assert list(table.iloc[:, 4]) == [10**6] * 4
    assert list(table["OBSᵢ"]) == [1000, 2000, 3000, 6000]
    assert list(table["Wᵢ"]) == pytest.approx([1 / 2000, 1 / 1000, 1 / 30, 1 / 3000], rel=1e-15)


def test_intervals_shares_and_dots_become_numbers_and_marks_are_kept(cycle):
    results = sb.assess(AVIATION)
    rates = next(iter(aviation.rates(results.aviation).frames().values())).set_index("Year")
    stored = results.table("ercs_rates").query("series == 'all'")
    assert list(rates["Rate (interval): to"]) == pytest.approx(list(stored.upper), rel=1e-2)
    counts = next(iter(aviation.entities(results.aviation).frames().values()))
    assert counts.Occurrences.sum() == counts.iloc[:, 2:8].to_numpy().sum()
    margins = next(iter(rail.margin_table(sb.assess(cycle).rail.latest[0]).frames().values()))
    assert margins["MWA from reference"][0] == pytest.approx(5 / (627 / 211) - 1, abs=1e-3)


def test_the_theme_gives_a_seaborn_chart_the_reports_look():
    with mpl.rc_context():
        sb.set_theme()
        axes = sns.lineplot(x=[1, 2], y=[3, 4], ax=Figure().subplots())
        colours = axes.lines[0].get_color(), axes.spines["left"].get_edgecolor()
        assert list(map(mpl.colors.to_hex, colours)) == [BLUE, FRAME]
        assert not axes.spines["top"].get_visible()


def test_an_approval_after_the_report_counts_no_more_in_a_frame_than_in_a_file(tmp_path):
    (cycle := tmp_path / "cycle.toml").write_text("date = 2026-03-01\n[aviation]\n")
    row = {"date": "2025-01-01", "entity": "A", "reported_score": "M3", "approved_score": "M3", "approved_by": "X"}
    frame = pd.DataFrame([row | {"id": 1, "approved_on": "2026-03-01"}, row | {"id": 2, "approved_on": "2026-03-02"}])
    frame.to_csv(tmp_path / "a.csv", index=False)
    for source in (frame, tmp_path / "a.csv"):
        assert list(sb.score_occurrences(source, cycle)["approved"]) == [True, False]
