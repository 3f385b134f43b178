"""The `[aviation]` section of a cycle file, as a register of occurrences ready to score."""

import os
from pathlib import Path

from ..ercs.assessment import Register
from ..ercs.data import Conversion, Occurrence, Settings
from ..ercs.tables import AREAS, EFFECTIVENESS, RAT_CLASSES
from ..errors import InputError, Problem
from ..message import Message
from ..names import lookalike_warning, lookalikes
from .files import read_file
from .occurrences import OCCURRENCES, read_occurrences
from .reader import Form, read_table
from .settings import Section
from .sources import Sources, entries, read_form

MASSES = ("small_aircraft_kg", "medium_aircraft_kg")


def _barrier_scores(section: Section, keys: tuple[str, ...]) -> dict[str, int]:
    section.allow(*keys)
    return {key: score for key in keys if (score := section.whole(key, range(10))) is not None}


def _conversion(section: Section) -> Conversion:
    section.allow("source", "made_up", "rat", "arms")
    rat, arms = (
        _barrier_scores(section.section("rat"), RAT_CLASSES),
        _barrier_scores(section.section("arms"), EFFECTIVENESS),
    )
    return Conversion(section.text("source", required=bool(rat or arms)) or "", rat, arms, section.flag("made_up"))


def read_settings(section: Section, base: Settings | None = None) -> Settings:
    base = base or Settings()
    section.allow("years", "occurrences", "conversion", "categories", *MASSES)
    small, medium = (section.whole(key, range(1, 10**6)) or getattr(base, key) for key in MASSES)
    if small >= medium:
        section.problem(MASSES[0], f"{small} must be less than {MASSES[1]}, which is {medium}.")
    own = section.section("categories")
    categories = dict(base.categories) | {code.upper(): own.choice(code, (*AREAS, "manual")) for code in own.values}
    mapped = {code: area for code, area in categories.items() if area and area != "manual"}
    conversion = _conversion(section.section("conversion")) if "conversion" in section.values else base.conversion
    return Settings(small, medium, mapped, conversion)


def read_aviation(section: Section, sources: Sources) -> Register:
    settings, years = read_settings(section), section.years("years")
    every = read_occurrences(sources.tables(section, "occurrences", OCCURRENCES, required=True), settings)
    for group in lookalikes(each.entity for each in every):
        sources.remarks.append(("occurrences", [lookalike_warning(group)]))
    within = [each for each in every if each.date is None or each.date.year in years]
    return Register(settings, years, within, len(every) - len(within))


def load_occurrences(
    path: str | os.PathLike[str], cycle: str | os.PathLike[str] | None
) -> tuple[list[Occurrence], Settings, list[Message]]:
    """One file of occurrences, under the settings and the mapping of a cycle file if one is given."""
    problems: list[Problem] = []
    settings, form, file = Settings(), Form(), read_file(Path(path))
    if cycle is not None:
        section = Section.parse(read_file(Path(cycle)), problems).section("aviation", required=True)
        settings, given = read_settings(section), entries(section, "occurrences")
        own = [entry for entry in given if any(file.path.match(Path(name).name or "*") for name in entry.texts("file"))]
        if given:
            form = read_form((own or given)[0], OCCURRENCES)
    if not problems:
        table = read_table(file, OCCURRENCES, form, problems)
        occurrences = read_occurrences([table], settings)
    if problems:
        raise InputError(problems)
    return occurrences, settings, table.layout.notes
