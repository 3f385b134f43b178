import pytest

import safetybook as sb
from support import ROOT, cli, rows_of, small_cycle


@pytest.fixture
def cycle(tmp_path):
    return sb.load(small_cycle(tmp_path, names=["NA"]))


def verdict(cycle):
    return sb.assess(cycle).table("rail_indicators").set_index("indicator").verdict["2"]


def test_tables_are_tidy_and_are_those_of_the_results_files(cycle, tmp_path):
    results = sb.assess(cycle)
    row = results.table("rail_indicators").iloc[2]
    assert (row.entity, row.indicator, row.nrv, row.mwa) == ("NA", "2", pytest.approx(627 / 211e6), pytest.approx(5e-6))
    for path in results.save(tmp_path / "out").iterdir():
        assert len(results.table(path.stem)) == len(rows_of(path))
    assert list(cycle.observations.killed_employees) == [1, 2, 3, 6, 9, 9]


def test_an_override_changes_a_copy(cycle):
    assert verdict(cycle.with_figures("NA", 2025, killed_employees=2)) == "acceptable"
    assert verdict(cycle.with_figures("NA", 2025, train_km=None)) == "not_assessed"
    assert verdict(cycle.with_settings(poisson_confidence=0.99)) == "acceptable"
    assert verdict(cycle.with_nrv("NA", "2", 5e-6)) == "acceptable"  # The MWA is exactly this.
    assert verdict(cycle) == "possible_deterioration"


def test_an_aviation_setting_can_be_overridden():
    cycle = sb.load(ROOT / "params/fictional-aviation.toml").with_settings(medium_aircraft_kg=20000)
    assert sb.assess(cycle).table("ercs_occurrences").set_index("id").score["25-018"] == "X6"  # It is 22,800 kg.


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda cycle: cycle.with_figures("CFA", 2028, killed_employees=-1), "zero or more"),
        (lambda cycle: cycle.with_figures("CFA", 2028, killed_employees=0.5), "whole number"),
        (lambda cycle: cycle.with_figures("CFA", 2028, train_km=float("inf")), "not a number"),
        (lambda cycle: cycle.with_figures("CFA", 2028, killed_employes=1), "Did you mean"),
        (lambda cycle: cycle.with_figures("CFA", 2028, killed_passengers=8), "alone has 9"),
        (lambda cycle: cycle.with_figures("XX", 2028), "no entity"),
        (lambda cycle: cycle.with_settings(poisson_rate="pool"), "Did you mean 'pooled'"),
        (lambda cycle: cycle.with_settings(confidence=0.9), "unknown key"),
    ],
)
def test_a_bad_override_is_refused(change, said):
    with pytest.raises(sb.InputError, match=said):
        change(sb.load(ROOT / "params/fictional-rail.toml"))


def test_results_show_their_working_in_a_notebook(cycle):
    results = sb.assess(cycle)
    assert "NRV = 2,971.56" in results._repr_html_()
    assert "NRV = 2,971.56" in results.explain("NA", 2027, "2")._repr_html_()
    flights = sb.assess(ROOT / "params/fictional-aviation.toml")
    assert "3 + 1 + 1 = 5" in flights.explain_occurrence("25-013")._repr_html_()


@pytest.mark.slow
def test_the_commands_are_functions_too(cycle, tmp_path):
    with pytest.raises(TypeError, match="overrides"):
        sb.run(cycle)
    lines = []
    out = sb.run(tmp_path / "cycle.toml", tmp_path / "run", formats=["html"], renderer="builtin", progress=lines.append)
    assert (sb.verify(out).ok, sb.diff(out, out).verdicts, sb.check(cycle)) == (True, [], [])
    assert lines[1].startswith("[1/2]")
    assert len(sb.score_occurrences(ROOT / "data/fictional-aviation/occurrences.csv")) == 67


def test_every_public_name_is_documented():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    methods = [f"{kind.__name__}.{name}" for kind in (sb.Cycle, sb.Results) for name in vars(kind) if name[0] != "_"]
    assert [name for name in (*sb.__all__, *methods) if f"`{name}" not in page] == []


@pytest.mark.parametrize(
    "command",
    [
        "run",
        "assess",
        "check",
        "explain",
        "ercs",
        "import",
        "template",
        "verify",
        "diff",
        "study",
        "propose",
        "next",
        "init",
        "lab",
    ],
)
def test_each_command_has_help_with_an_example(command):
    assert f"Example: safetybook {command}" in cli(command, "--help").out


def test_explain_takes_an_occurrence_or_a_railway_verdict(tmp_path):
    flights, railways = ROOT / "params/fictional-aviation.toml", small_cycle(tmp_path, names=["NA"])
    assert "3 + 1 + 1 = 5" in cli("explain", flights, "25-013").out
    assert "2,971.56" in cli("explain", railways, "NA", 2027, "2").out
    for arguments, said in (
        ((flights, "25-999"), "no occurrence '25-999'"),
        ((railways, "NA"), "ENTITY YEAR INDICATOR"),
        ((railways, "NA", 2027), "indicator is missing"),
    ):
        done = cli("explain", *arguments)
        assert (done.status, said in done.err) == (2, True), done.err
