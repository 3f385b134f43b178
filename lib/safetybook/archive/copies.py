"""The copies that let a run folder stand alone."""

from collections import defaultdict
from collections.abc import Collection, Mapping, MutableMapping, MutableSequence, Sequence
from decimal import Decimal
from itertools import count
from pathlib import PurePosixPath
from typing import Any

import tomlkit

from ..inputs.extracts import Extract
from ..inputs.loading import Inputs
from ..inputs.settings import toml_text

CYCLE = "cycle.toml"
_RESERVED = (CYCLE, "rules", "languages", "templates", "corrects")
Place = tuple[str, str]
"""A section of the cycle file, and a key in it."""


def repointed(item: Any, moved: Mapping[str, str]) -> Any:
    if isinstance(item, str):
        return moved[item]
    if isinstance(item, MutableMapping):
        item["file"] = repointed(item["file"], moved)
    elif isinstance(item, MutableSequence):
        for index, each in enumerate(item):
            if (new := repointed(each, moved)) is not each:
                item[index] = new
    return item


def inline(value: object) -> Any:
    """A value for one line of a cycle file."""
    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        table.update({key: inline(each) for key, each in value.items()})
        return table
    if isinstance(value, list):
        items = tomlkit.array()
        items.extend(map(inline, value))
        return items
    return float(value) if isinstance(value, Decimal) else value


def _cycle_file(
    cycle: Inputs, moved: Mapping[str, str], replaced: Mapping[Place, Any], dropped: Collection[str]
) -> bytes:
    """As it is, if its paths still hold; else with only those changed."""
    if all(old == new for old, new in moved.items()) and not (replaced or dropped):
        return cycle.file.content
    document: Any = tomlkit.parse(toml_text(cycle.file))
    for section in dropped:
        del document[section]
    for section, key in (place for place in cycle.sources.keys if place[0] not in dropped):
        item = document[section][key]
        if (section, key) in replaced:
            entries = inline(replaced[section, key])
            if entries.unwrap() != item.unwrap():
                del document[section][key]
                document[section][key] = entries
        elif (new := repointed(item, moved)) is not item:
            document[section][key] = new
    return tomlkit.dumps(document).encode()


def archived_inputs(
    cycle: Inputs, extracts: Mapping[Place, Sequence[Extract]], dropped: Collection[str] = ()
) -> dict[str, bytes]:
    """The cycle file and all that it names, by their paths in `inputs/`. Files keep their names.

    A table with `extracts` is archived as those alone, and the sections that are `dropped` not at all.
    """
    files: dict[str, bytes] = {}
    moved, taken = {}, set(_RESERVED)
    whole = (x for place, x in cycle.sources.read.items() if place not in extracts and place[0] not in dropped)
    wanted = {written for tables in whole for entry, _ in tables for written in entry.texts("file")}
    for number, (written, paths) in enumerate(cycle.sources.written.items(), 1):
        if written in wanted:
            name = PurePosixPath(written.replace("\\", "/")).name
            folder = f"set-{number}/" if "*" in name or name.casefold() in taken or name.startswith("set-") else ""
            taken.add(name.casefold())
            moved[written] = folder + name
            files |= {folder + path.name: cycle.sources.files[path].content for path in paths}
    replaced: dict[Place, list[Any]] = defaultdict(list)
    for place, extract in ((place, each) for place, own in extracts.items() for each in own):
        names = (f"{place[1]}{f'-{number}' * (number > 1)}.csv" for number in count(1))
        taken.add(name := next(each for each in names if each not in taken))
        files[name] = extract.content
        replaced[place].append({"file": name, **extract.settings})
    params = {name: file.content for name, file in cycle.sources.params.items()}
    return {CYCLE: _cycle_file(cycle, moved, replaced, dropped), **files, **params}
