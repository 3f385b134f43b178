"""What releases 0.1.0 and 0.2.0 promised: the documented API, and all that their notebooks call."""

import inspect
import json

import pytest

import safetybook as sb
from safetybook import ercs, language, notebook, rail
from support import ROOT

CASES = ROOT / "tests/cases"
NOTEBOOKS = [
    *sorted((CASES / "run-format-1/inputs/templates/notebooks").glob("*.ipynb")),
    *sorted((CASES / "runs-0.2.0/run/inputs/templates/notebooks").glob("*.ipynb")),
    *sorted((CASES / "studies-0.2.0").glob("*.ipynb")),
]
RAIL = {"cycle": str(ROOT / "params/fictional-rail.toml"), "entity": "CFB", "year": 2030}
AVIATION = {"cycle": str(ROOT / "params/fictional-aviation.toml")}
PARAMETERS = {
    "false_alarms": {"cycle": RAIL["cycle"], "runs": 20},
    "early_warning": {"cycle": RAIL["cycle"]},
    "trends": {"cycle": RAIL["cycle"]},
    "rail_entity": RAIL,
    "rail_overview": RAIL,
}
STANDARD = {
    "rail_entity": lambda names: rail.assess_case(names["case"]),
    "rail_overview": lambda names: rail.safety_targets(names["assessment"].network, names["assessment"].year),
    "aviation_entity": lambda names: ercs.assess_case(names["case"]),
    "aviation_overview": lambda names: ercs.overview(names["assessment"]),
}
# As docs/api.md of 0.2.0 has them. Those before the star may be given by position.
DOCUMENTED = {
    "load": "path",
    "assess": "cycle",
    "check": "cycle",
    "run": "path out * formats renderer jobs fresh date timeout progress",
    "study": "name path out * parameters formats renderer date timeout progress",
    "propose": "path out * year formats renderer date progress",
    "verify": "run_folder",
    "diff": "before after",
    "score_occurrences": "path cycle",
    "import_eurostat": "paths",
    "next_year": "run_folder out * progress",
    "init": "working_folder",
    "Cycle.with_figures": "self entity year * killed_employees",
    "Cycle.with_nrv": "self entity indicator value",
    "Cycle.with_settings": "self * poisson_confidence",
    "Results.table": "self name",
    "Results.explain": "self entity year indicator",
    "Results.explain_occurrence": "self id",
    "Results.save": "self out",
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: f"{path.relative_to(CASES).parts[0]}/{path.stem}")
def test_the_code_of_a_released_notebook_still_runs(path, monkeypatch):
    """A run would swap an unedited copy for today's, but not one that an analyst has edited."""
    names, delivered = {}, []
    monkeypatch.setattr(notebook, "deliver", delivered.append)
    with language.speaking(language.ENGLISH):  # The notebook sets its own.
        for cell in json.loads(path.read_bytes())["cells"]:
            if cell["cell_type"] == "code":
                exec("".join(cell["source"]), names)
            if "parameters" in cell["metadata"].get("tags", []):
                names |= PARAMETERS.get(path.stem, AVIATION)
    (result,) = delivered
    if path.stem in STANDARD:
        assert result == STANDARD[path.stem](names)
    else:
        assert all(len(table) for table in result.values())


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_documented_function_takes_its_arguments_by_the_same_names_and_places(name):
    owner, _, own = name.rpartition(".")
    signature = inspect.signature(getattr(getattr(sb, owner) if owner else sb, own))
    first, _, rest = (part.split() for part in DOCUMENTED[name].partition("*"))
    assert list(signature.bind(*first, **dict.fromkeys(rest)).arguments)[: len(first)] == first


@pytest.mark.filterwarnings("ignore")
def test_the_documented_attributes_are_there():
    run = CASES / "runs-0.2.0/run"
    cycle = sb.load(run / "inputs/cycle.toml")
    for owner, names in (
        (cycle, "notes observations network"),
        (sb.assess(cycle), "notes aviation"),
        (sb.verify(run), "ok differences notes corrections fingerprint"),
        (sb.diff(run, run), "inputs verdicts figures notes"),
        (sb, "InputError RunError"),
    ):
        assert [name for name in names.split() if not hasattr(owner, name)] == []
