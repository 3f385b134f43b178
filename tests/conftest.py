import shutil

import pytest
from hypothesis import settings

from support import PATHS, ROOT, run

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture
def paths(tmp_path):
    """An editable copy of the cycle with one entity for each way through the method."""
    return shutil.copytree(PATHS, tmp_path / "paths")


@pytest.fixture(scope="session")
def fictional_run(tmp_path_factory):
    out = tmp_path_factory.mktemp("fictional") / "run"
    done = run(ROOT / "params/fictional-rail.toml", out, formats="html,pdf")
    assert done.status == 0, done.err
    return out
