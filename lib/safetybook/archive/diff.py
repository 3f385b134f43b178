"""What was revised between two runs, and what moved as a result."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping
from dataclasses import asdict, dataclass, field, is_dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..inputs.loading import Inputs
from ..language import say, t
from ..message import msg
from ..methods import EVERY_FILE, methods_of
from .opened import OpenRun, Rows

_NONE = msg("none")
Facts = dict[str, dict[str, str]]
"""For each thing in the inputs, its values by name."""


@dataclass(frozen=True)
class Comparison:
    inputs: list[str]
    verdicts: list[str]
    figures: list[str]
    notes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        parts = {
            msg("Inputs revised: {n}", n=len(self.inputs) or _NONE): self.inputs,
            msg("Verdicts that moved: {n}", n=len(self.verdicts) or _NONE): self.verdicts,
            msg("Figures that moved: {n}", n=len(self.figures) or _NONE): self.figures,
        }
        lists = ("\n  ".join([say(title), *lines]) for title, lines in parts.items())
        return "\n\n".join([*self.notes, *lists])


def _flat(value: Any, name: str = "") -> Iterator[tuple[str, str]]:
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, Mapping):
        for key, each in value.items():
            yield from _flat(each, f"{name}.{key}".lstrip("."))
    elif isinstance(value, tuple | list):
        for number, each in enumerate(value, 1):
            yield from _flat(each, f"{name}[{number}]")
    elif value is not None:
        yield name, f"{float(value):.15g}" if isinstance(value, Fraction) else str(value)


def facts_of(cycle: Inputs) -> Facts:
    cover = {
        "title": cycle.title,
        "authority": cycle.authority,
        "notice": cycle.notice,
        "language": cycle.language.code,
    }
    things = [(t("cycle"), cover), *(fact for each in methods_of(cycle) for fact in each.facts())]
    return {name: dict(_flat(value)) for name, value in things}


def move(before: str | None, after: str | None) -> str:
    return " → ".join(each or t("blank") for each in (before, after))


def _revision(name: str, before: Container[str], after: Container[str]) -> str:
    if name not in before:
        return t("{name}: added", name=name)
    return t("{name}: changed", name=name) if name in after else t("{name}: removed", name=name)


def _read_alike(first: OpenRun, second: OpenRun) -> list[Inputs]:
    """By one reader, so that a corrected reader does not pass for a revision; or else each by its own."""
    try:
        return [first.cycle(), second.cycle()]
    except InputError:
        return [first.cycle_as_made(), second.cycle_as_made()]


def _revisions(first: OpenRun, second: OpenRun) -> Iterator[str]:
    old, new = first.manifest["files"], second.manifest["files"]
    for name in sorted(old.keys() | new.keys()):
        if name.startswith("inputs/") and old.get(name) != new.get(name):
            yield _revision(name, old, new)
    yield from revised_facts(*_read_alike(first, second))


def revised_facts(first: Inputs, second: Inputs) -> Iterator[str]:
    before, after = facts_of(first), facts_of(second)
    for thing in before | after:
        if thing not in before or thing not in after:
            yield _revision(thing, before, after)
            continue
        for name in before[thing] | after[thing]:
            if before[thing].get(name) != after[thing].get(name):
                yield f"{thing}: {name} {move(before[thing].get(name), after[thing].get(name))}"


def _verdict_moves(old: Rows, new: Rows, columns: tuple[str, ...]) -> Iterator[str]:
    years = {key[1] for key in old if len(key) > 2} & {key[1] for key in new if len(key) > 2}
    for rows, others, side in ((old, new, t("in the earlier run only")), (new, old, t("in the later run only"))):
        for key in (key for key in rows if key not in others and len(key) > 2 and key[1] in years):
            yield f"{', '.join(key)}: {rows[key][columns[0]]}, {side}"
    for key in old.keys() & new.keys():
        if moves := [f"{c} {move(old[key][c], new[key][c])}" for c in columns if old[key].get(c) != new[key].get(c)]:
            yield f"{', '.join(key)}: {'; '.join(moves)}"


def _new_year_moves(old: Rows, new: Rows) -> Iterator[str]:
    """Between runs of different years, the verdicts reported on are compared too."""
    years = [max((key[1] for key in rows), default="") for rows in (old, new)]
    for entity, year, category in new if all(years) and years[0] != years[1] else ():
        before, after = old.get((entity, years[0], category)), new[entity, year, category]
        if year == years[1] and before and before["verdict"] != after["verdict"]:
            moved = move(before["verdict"], after["verdict"])
            yield t(
                "{entity}, {category}, from {before} to {year}: verdict {moved}",
                entity=entity,
                category=category,
                before=years[0],
                year=year,
                moved=moved,
            )


def _figure_moves(old: Rows, new: Rows, columns: tuple[str, ...]) -> Iterator[str]:
    """One line serves all entities with the same move, as when a CST changes."""
    groups = defaultdict(list)
    for key in (key for key in new if key in old):
        for column in columns:
            if old[key].get(column) != new[key].get(column):
                groups[key[1:], f"{column} {move(old[key].get(column), new[key].get(column))}"].append(key[0])
    for (rest, moved), names in groups.items():
        yield f"{', '.join([' / '.join(names), *rest])}: {moved}"


def compare_runs(first_folder: Path, second_folder: Path) -> Comparison:
    first, second = OpenRun.at(first_folder), OpenRun.at(second_folder)
    verdicts: list[str] = []
    figures: list[str] = []
    for name, file in EVERY_FILE.items():
        old, new = (run.rows(name) if file.verdicts or file.figures else {} for run in (first, second))
        verdicts += sorted(_verdict_moves(old, new, file.verdicts) if file.verdicts else ())
        verdicts += _new_year_moves(old, new) if file.across_years else ()
        figures += _figure_moves(old, new, file.figures)
        if file.figures and old and new and old.keys().isdisjoint(new):
            figures.append(t("The runs share no row of {name}, so its figures were not compared.", name=name))
    notes = [
        t(
            "The runs are by safetybook {first} and {second}, so a correction may have moved a result. `verify` "
            "lists those.",
            first=first.version,
            second=second.version,
        )
    ] * (first.version != second.version)
    return Comparison(list(_revisions(first, second)), verdicts, figures, notes)
