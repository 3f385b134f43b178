import pytest

from safetybook.inputs.loading import load_cycle
from safetybook.kit import KIT
from safetybook.methods import methods_of
from support import ROOT


@pytest.mark.parametrize("example", ["fictional-rail", "fictional-aviation"])
def test_a_method_gives_all_that_it_declares(example):
    (method,) = methods_of(load_cycle(ROOT / f"params/{example}.toml"))
    assert [f"{name}.csv" for name in sorted(method.records())] == sorted(method.files)
    for name, records in method.records().items():
        file = method.files[f"{name}.csv"]
        assert {*file.verdicts, *file.figures} <= set(records.columns[file.keys :])
    assert all((KIT / f"reports/{paper.source}.qmd").is_file() for paper in method.papers().values())
