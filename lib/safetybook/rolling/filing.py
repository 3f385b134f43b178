"""Putting a return, an issued correction or an adopted proposal into a cycle, so that no one need edit its file."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, Table

from ..archive.copies import CYCLE, inline
from ..archive.diff import revised_facts
from ..archive.issuing import is_issued, sound
from ..archive.manifest import read_manifest
from ..disk import remove, write_new_file
from ..errors import InputError, Problem, refuse
from ..exhibits.rail.records import history_records
from ..exhibits.records import Records, cell
from ..inputs.files import InputFile, read_file
from ..inputs.loading import Inputs, load_cycle
from ..inputs.rail.tables import OBSERVATIONS
from ..inputs.reader import Form, read_table
from ..inputs.settings import Section, toml_text
from ..inputs.sources import SPREADSHEETS, entries, matching
from ..language import t
from ..names import slug
from . import rail

Changes = dict[Path, bytes | None]
"""The files to write, and with None those to remove."""


def _cycle_file(path: Path) -> InputFile:
    file = read_file(path / CYCLE if path.is_dir() else path)
    if read_manifest(file.path.resolve().parents[1]):
        text = t("this is a run's own copy, which must stay as it is. Name the cycle file that you work on.")
        raise refuse(path, text)
    if "rail" not in Section.parse(file, []).values:
        raise refuse(file.path, t("this needs railway data. Add a [rail] section."))
    return file


def _free(path: Path) -> Path:
    names = (path.with_stem(path.stem + f"-{number}" * (number > 1)) for number in count(1))
    return next(each for each in names if not each.exists())


def _naming(file: InputFile, tables: Mapping[str, str], revises: bool) -> bytes:
    """The cycle file with these tables added, by their keys."""
    document: Any = tomlkit.parse(toml_text(file))
    section = Section.parse(file, []).section("rail")
    for key, written in tables.items():
        if not any(written in entry.texts("file") for entry in entries(section, key)):
            given = document["rail"].unwrap().get(key, [])
            items = [
                *(given if isinstance(given, list) else [given]),
                {"file": written, "revises": True} if revises else written,
            ]
            if isinstance(document["rail"].get(key), Table | AoT):  # It has a heading of its own.
                del document["rail"][key]
            document["rail"][key] = inline(items)
    return tomlkit.dumps(document).encode()


def _write(changes: Changes) -> None:
    for path, content in changes.items():
        if content is None:
            remove(path)
        else:
            write_new_file(path, content, force=True)


def _tried(file: InputFile, changes: Changes, check: Callable[[Inputs, Inputs], None] | None = None) -> list[str]:
    """Makes the changes, and takes them back unless the cycle then reads. Returns what they changed in it."""
    before, old = None, {path: path.read_bytes() if path.exists() else None for path in reversed(changes)}
    with suppress(InputError):  # Before its first return, a cycle has nothing to assess.
        before = load_cycle(file.path, aviation=False)
    try:
        _write(changes)
        after = load_cycle(file.path, aviation=False)
        if before and check:
            check(before, after)
    except BaseException as error:
        _write(old)
        if isinstance(error, InputError):
            raise InputError(
                [*error.problems, Problem(str(file.path), t("nothing was filed, and it is as it was."))]
            ) from None
        raise
    return list(revised_facts(before, after)) if before else []


def _entities(file: InputFile) -> set[str]:
    problems: list[Problem] = []
    names = set(filter(None, read_table(file, OBSERVATIONS, Form(), problems).texts("entity")))
    if problems or not names:
        raise InputError(
            problems or [Problem(str(file.path), t("this return names no railway. Fill in the column entity."))]
        )
    return names


def _earlier_returns(folder: Path, names: set[str]) -> Iterator[Path]:
    for path in matching(folder, "*"):
        with suppress(InputError):
            if path.suffix.lower() in SPREADSHEETS and _entities(read_file(path)) <= names:
                yield path


def _nothing_lost(before: Inputs, after: Inputs) -> None:
    now = after.network().entities
    for name, old in before.network().entities.items():
        new = now.get(name)
        lost = [
            t("{column} of {year}", column=c, year=year)
            for year, x in old.figures.items()
            for c in x
            if not new or c not in new.figures.get(year, {})
        ]
        kept = {(each.id, each.date.year) for each in new.accidents} if new else set()
        lost += [t("accident {id}", id=each.id) for each in old.accidents if (each.id, each.date.year) not in kept]
        if lost:
            text = t(
                "the earlier return of {name} has what this one lacks, such as {what}. Add that to the new "
                "return, or delete the earlier from {returns}/.",
                name=name,
                what=lost[0],
                returns=rail.RETURNS,
            )
            raise refuse(after.file.path, text)


def _file_return(source: InputFile, cycle: InputFile) -> list[str]:
    names, folder, suffix = _entities(source), cycle.path.parent / rail.RETURNS, source.path.suffix.lower()
    earlier = list(_earlier_returns(folder, names))
    changes: Changes = {}
    for path in earlier:
        if (content := path.read_bytes()) != source.content:
            changes[_free(folder / "replaced" / path.name)] = content
        changes[path] = None
    same = next((path for path in earlier if path.suffix.lower() == suffix), None)
    target = same or _free(folder / f"{slug(min(names) if len(names) == 1 else source.path.stem)}{suffix}")
    keys = ("observations",) if suffix in (".csv", ".tsv") else ("observations", "accidents")
    changes[target] = source.content
    changes[cycle.path] = _naming(cycle, dict.fromkeys(keys, f"{rail.RETURNS}/*{suffix}"), revises=True)
    return [*_tried(cycle, changes, _nothing_lost), t("{name} is filed as {target}.", name=source.name, target=target)]


def _file_correction(folder: Path, cycle: InputFile) -> list[str]:
    run = sound(folder)[0]
    if not is_issued(folder):
        text = t("this run has not been issued. Run `safetybook issue` on it first, or for a proposal, `adopt`.")
        raise refuse(folder, text)
    issued, years = rail.as_issued(run), Section.parse(cycle, []).section("rail").years("years")
    if years and issued.year >= years[-1]:
        text = t("this is the assessment of {year}. File it in the cycle of a later year.", year=issued.year)
        raise refuse(folder, text)
    history = {
        name: {key: x for key, x in own.items() if key[0] == issued.year} for name, own in issued.history.items()
    }
    tables = {
        "history": rail.csv_of(history_records(history, [issued.year])),
        "reference_values": rail.csv_of(rail.value_records(issued.values)),
    }
    paths = {key: _free(cycle.path.parent / "corrections" / f"{slug(run.folder.name)}-{key}.csv") for key in tables}
    written = {key: f"corrections/{path.name}" for key, path in paths.items()}
    changes: Changes = {paths[key]: content for key, content in tables.items()}
    changes[cycle.path] = _naming(cycle, written, revises=True)
    return [
        *_tried(cycle, changes),
        t("{name} is now the record of {year} in {path}.", name=run.folder.name, year=issued.year, path=cycle.path),
    ]


def file_in(cycle: Path, source: Path) -> list[str]:
    """A railway's return, or the folder of an issued correction. Returns what changed."""
    if source.is_dir():
        return _file_correction(source, _cycle_file(cycle))
    if source.suffix.lower() not in SPREADSHEETS:
        text = t("a return is a spreadsheet. Name a file that ends in one of: {names}.", names=", ".join(SPREADSHEETS))
        raise refuse(source, text)
    return _file_return(read_file(source), _cycle_file(cycle))


def adopt_in(cycle: Path, proposal: Path, act: str) -> list[str]:
    """Adds a proposal's values as adopted by that act. One that the cycle has as adopted already stays."""
    run, file = sound(proposal)[0], _cycle_file(cycle)
    if "proposal" not in run.manifest:
        raise refuse(proposal, t("this is not a proposal. Name a folder that `propose` wrote."))
    if not act.strip():
        raise refuse("--act", t('this is empty. Name the act that adopted the values, such as "Order 1/2027".'))
    network = load_cycle(file.path, aviation=False).network()
    owners = {"": network.supplied} | {name: each.supplied for name, each in network.entities.items()}
    held = {
        (str(x.applies_from), x.kind, cell(name), x.indicator)
        for name, own in owners.items()
        for x in own
        if not x.issued
    }
    rows = run.rows("reference_values.csv")
    new = [row | {"source": act} for key, row in rows.items() if key not in held]
    kept = [t("Values that the cycle has as adopted already, and that stay as they are: {n}.", n=len(rows) - len(new))]
    if not new:
        return kept
    path = _free(file.path.parent / f"adopted-{min(row['applies_from'] for row in new)}.csv")
    _tried(
        file,
        {
            path: rail.csv_of(Records(list(new[0]), [list(row.values()) for row in new])),
            file.path: _naming(file, {"reference_values": path.name}, False),
        },
    )
    return [
        *kept * (len(new) < len(rows)),
        t("Values adopted: {n}. They are in {path}; correct any that the act changed.", n=len(new), path=path),
        t("That file has plain units: for a value printed as 162 × 10⁻⁹, type 162e-9."),
    ]
