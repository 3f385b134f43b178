"""A run's results against its inputs: under the method that made it, and under today's."""

import csv
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from .. import superseded
from ..errors import InputError
from ..exhibits.records import csv_files
from ..language import t
from ..message import Message, msg
from ..methods import EVERY_FILE, Work
from .diff import move
from .opened import OpenRun, Rows, keyed_rows, parsed

MOST_CELLS = 20
WORDING = ("reason", "finding", "working", "source")
"""These columns explain a result. Any release may word them anew."""
FLOATING, CLOSE = {"ercs_rates.csv": ("lower", "upper", "p_value")}, 1e-9
"""The columns that SciPy computes, whose last digits depend on its version and the machine. All others are exact."""


@dataclass
class Derived:
    tables: dict[str, list[list[str]]]
    letters: set[str]


def derive(methods: Sequence[Work]) -> Derived:
    tables = {name: parsed(content) for each in methods for name, content in csv_files(each.records()).items()}
    return Derived(tables, {f"{path}.pdf" for each in methods for path in each.papers() if "/" in path})


def _unlike(old: Rows, new: Rows, columns: list[str]) -> Iterator[tuple[str, str, str, str]]:
    """The row, the column and both values of each cell that differs."""
    for key, row in new.items():
        if key in old and old[key] != row:
            yield from ((", ".join(key), c, old[key].get(c, ""), row[c]) for c in columns if old[key].get(c) != row[c])


def _is_close(name: str, column: str, stored: str, derived: str) -> bool:
    try:
        return column in FLOATING.get(name, ()) and math.isclose(float(stored), float(derived), rel_tol=CLOSE)
    except ValueError:
        return False


def _misfits(run: OpenRun, name: str, stored: list[list[str]], columns: list[str]) -> Iterator[str]:
    header = stored[0]
    for column in superseded.columns_of(run.version, name):
        if column not in header:
            yield t("the column {column} is missing", column=column)
    for column in header:
        if column not in columns or header.count(column) > 1:
            yield t("the column {column} should not be there", column=column)
    for number, row in enumerate(stored, 1):
        if len(row) != len(header):
            yield t("line {n} does not match the header", n=number)


def _compare(run: OpenRun, name: str, stored: list[list[str]], derived: list[list[str]]) -> tuple[list[str], list[str]]:
    """The differences in one file, and its explanations that are worded differently."""
    old, new = keyed_rows(name, stored), keyed_rows(name, derived)
    found = list(_misfits(run, name, stored, derived[0]))
    found += [t("the row {row} should not be there", row=key) for key in old if key not in new]
    found += [t("the row {row} is missing", row=key) for key in new if key not in old]
    reworded: list[str] = []
    for row, column, was, now in _unlike(old, new, [c for c in stored[0] if c in derived[0]]):
        if not _is_close(name, column, was, now):
            text = t(
                "{row}: {column} is '{was}', but the inputs give '{now}'", row=row, column=column, was=was, now=now
            )
            (reworded if column in WORDING else found).append(text)
    return found[:MOST_CELLS] + [t("and {n} more", n=len(found) - MOST_CELLS)] * (len(found) > MOST_CELLS), reworded


def against(run: OpenRun, derived: Derived, files: Mapping[str, str]) -> tuple[list[Message], list[str]]:
    """The differences, and the notes. `files` has the paths that are really in the folder."""
    sent, notes = {name for name in files if name.startswith(("notices/", "letters/"))}, []
    owed = set(filter(run.is_own, derived.letters))
    needless = (name for name in sorted(sent) if name.replace(".docx", ".pdf") not in owed)
    found = [msg("{name} is owed, but is not there.", name=name) for name in sorted(owed - sent)]
    found += [msg("{name} is there, but is not owed.", name=name) for name in needless]
    for name in sorted(derived.tables.keys() | {x.removeprefix("results/") for x in files if x.startswith("results/")}):
        path = f"results/{name}"
        if path not in files:
            if superseded.columns_of(run.version, name):
                found.append(msg("{path} follows from the inputs, but is not there.", path=path))
        elif name not in derived.tables:
            found.append(msg("{path} does not follow from the inputs.", path=path))
        else:
            try:
                cells, reworded = _compare(run, name, parsed((run.folder / path).read_bytes()), derived.tables[name])
            except csv.Error:
                cells, reworded = [t("it is not readable CSV")], []
            found += [msg("{path}: {fault}.", path=path, fault=each) for each in cells]
            if reworded:
                note = t(
                    "{path}: explanations that this safetybook words differently: {n}. The first is {first}.",
                    path=path,
                    n=len(reworded),
                    first=reworded[0],
                )
                notes.append(note)
    return found, notes


def _corrected_rows(old: Rows, new: Rows) -> Iterator[str]:
    yield from (t("{row}: this row is gone", row=key) for key in old if key not in new)
    for key, row in new.items():
        if key not in old:
            yield t("{row}: new", row=key) + "".join(f": {row[c]}" for c in WORDING if row.get(c))
        elif moves := [c for c, was in old[key].items() if c not in WORDING and row.get(c, was) != was]:
            yield f"{', '.join(key)}: " + "; ".join(f"{c} {move(old[key][c], row[c])}" for c in moves)


def corrections(run: OpenRun, then: Derived) -> Iterator[str]:
    """What today's method gives differently from what the run's own gave."""
    try:
        now = derive(run.work(run.cycle()))
    except InputError as error:
        yield from (t("The inputs are now refused: {problem}", problem=problem) for problem in error.problems)
        return
    yield from (t("{name} is now owed.", name=name) for name in sorted(now.letters - then.letters))
    yield from (t("{name} is no longer owed.", name=name) for name in sorted(then.letters - now.letters))
    for name in (name for name in EVERY_FILE if name in now.tables):
        written = superseded.columns_of(run.version, name)
        old = keyed_rows(name, then.tables[name]) if written else {}
        lines = list(
            _corrected_rows({k: {c: r[c] for c in written} for k, r in old.items()}, keyed_rows(name, now.tables[name]))
        )
        if EVERY_FILE[name].listed:
            yield from (f"results/{name}: {line}" for line in lines)
        elif lines and written:
            yield t("results/{name}: rows that differ: {n}", name=name, n=len(lines))
