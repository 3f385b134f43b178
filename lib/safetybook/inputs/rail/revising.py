"""A railway's return against what was held before. A change wins, a gap erases nothing, and both are told."""

from collections.abc import Iterable
from fractions import Fraction

from ...message import Message, msg, span
from ...rail.law.data import Accident, Figures
from ...rail.law.indicators import CASUALTY_COLUMNS, FIGURES
from ...rail.notes import Finding
from ...rail.words import named


def _unchanged(old: Fraction | None, new: Fraction) -> bool:
    """A spreadsheet keeps 15 digits, so a longer figure comes back rounded."""
    return old is not None and abs(old - new) <= old / 10**14


def _change(column: str, old: object, new: object) -> Message:
    return msg(
        "{column} from {old} to {new}",
        column=msg("date") if column == "date" else named(column),
        old=msg("blank") if old is None else old,
        new=new,
    )


def figures(entity: str, year: int, held: Figures, returned: Figures) -> tuple[dict[str, Fraction], list[Finding]]:
    """The figures that now stand for a year, and the findings."""
    changed = {column: value for column, value in returned.items() if not _unchanged(held.get(column), value)}
    found = []
    if changed:
        text = msg(
            "The return revises {changes}.", changes=tuple(_change(c, held.get(c), x) for c, x in changed.items())
        )
        instead = tuple((year, column, held.get(column)) for column in changed)
        found.append(Finding("revision", entity, (year,), tuple(changed), text, instead=instead))
    if blanked := tuple(column for column in held if column not in returned):
        text = msg("The return leaves {columns} blank, so the earlier figures stand.", columns=named(*blanked))
        found.append(Finding("revision", entity, (year,), blanked, text))
    return {**held, **changed}, found


def years_left_out(entity: str, years: Iterable[int]) -> list[Finding]:
    absent = tuple(sorted(years))
    text = msg("The return has no row for {years}, so the earlier figures stand.", years=span(absent))
    return [Finding("revision", entity, absent, FIGURES, text)] if absent else []


def _facts(accident: Accident) -> dict[str, object]:
    return {"date": accident.date, **{column: accident.count(*column.split("_", 1)) for column in CASUALTY_COLUMNS}}


def accident(entity: str, held: Accident | None, returned: Accident | None) -> list[Finding]:
    if held and returned:
        old, new = _facts(held), _facts(returned)
        if not (changes := tuple(_change(key, old[key], new[key]) for key in old if old[key] != new[key])):
            return []
        text = msg("The return revises accident {id}: {changes}.", id=held.id, changes=changes)
        standing, other = returned, held
    elif returned:
        text, standing, other = msg("The return adds accident {id}.", id=returned.id), returned, None
    elif held:
        text = msg("The return leaves out accident {id}, which stays in the register.", id=held.id)
        standing, other = held, None
    else:
        return []
    columns = tuple(c for c in CASUALTY_COLUMNS if any(x and _facts(x)[c] for x in (held, returned)))
    return [Finding("revision", entity, (standing.date.year,), columns, text, swapped=(standing, other))]
