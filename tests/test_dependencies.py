import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from support import ROOT


def test_each_dependency_has_an_upper_bound_and_pins_within_its_range():
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    pins = [line.partition(";")[0].strip().split("==") for line in lines if not line.startswith("#")]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for each in map(Requirement, project["dependencies"]):
        versions = [version for name, version in pins if name == canonicalize_name(each.name)]
        assert "<" in {bound.operator for bound in each.specifier}, each
        assert versions, each
        assert all(version in each.specifier for version in versions), each
