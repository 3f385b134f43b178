"""The copies that let a run folder stand alone."""

from collections.abc import Mapping, MutableMapping, MutableSequence
from pathlib import PurePosixPath
from typing import Any

from ..inputs.loading import Inputs
from ..inputs.settings import toml_text

CYCLE = "cycle.toml"
_RESERVED = (CYCLE, "rules", "languages", "templates")


def _repointed(item: Any, moved: Mapping[str, str]) -> Any:
    if isinstance(item, str):
        return moved[item]
    if isinstance(item, MutableMapping):
        item["file"] = _repointed(item["file"], moved)
    elif isinstance(item, MutableSequence):
        for index, each in enumerate(item):
            if (new := _repointed(each, moved)) is not each:
                item[index] = new
    return item


def _cycle_file(cycle: Inputs, moved: Mapping[str, str]) -> bytes:
    """As it is, if its paths still hold; else with only those changed."""
    if all(old == new for old, new in moved.items()):
        return cycle.file.content
    import tomlkit

    document: Any = tomlkit.parse(toml_text(cycle.file))
    for section, key in cycle.sources.keys:
        item = document[section][key]
        if (new := _repointed(item, moved)) is not item:
            document[section][key] = new
    return tomlkit.dumps(document).encode()


def archived_inputs(cycle: Inputs) -> dict[str, bytes]:
    """The cycle file and all that it names, by their paths in `inputs/`. Files keep their names."""
    files: dict[str, bytes] = {}
    moved, taken = {}, set(_RESERVED)
    for number, (written, paths) in enumerate(cycle.sources.written.items(), 1):
        name = PurePosixPath(written.replace("\\", "/")).name
        folder = f"set-{number}/" if "*" in name or name.casefold() in taken or name.startswith("set-") else ""
        taken.add(name.casefold())
        moved[written] = folder + name
        files |= {folder + path.name: cycle.sources.files[path].content for path in paths}
    params = {name: file.content for name, file in cycle.sources.params.items()}
    return {CYCLE: _cycle_file(cycle, moved), **files, **params}
