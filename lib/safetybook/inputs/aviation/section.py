"""The `[aviation]` section of a cycle file, as a register of occurrences ready to score."""

import datetime
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ...ercs.assessment import SMALLEST_PUBLIC_GROUP, Register
from ...ercs.law.approval import as_of
from ...ercs.law.data import Conversion, Occurrence, Settings
from ...ercs.law.probability import mistyped
from ...ercs.law.tables import AREAS, EFFECTIVENESS, RAT_CLASSES
from ...errors import InputError, Problem
from ...language import t
from ...message import Message, msg, span
from ...names import lookalike_warning, lookalikes
from ..extracts import extract_schema, read_faults
from ..files import InputFile, read_file
from ..reader import Form, Schema, Table, read_table
from ..reader.form import GivenTable
from ..settings import Section
from ..sources import Sources, entries, matches, note_lines, read_form
from .confidential import read_backlog
from .joining import AIRCRAFT, CATEGORIES, unmatched
from .occurrences import occurrence_schema, read_occurrences
from .traffic import TRAFFIC, read_traffic

MASSES = ("small_aircraft_kg", "medium_aircraft_kg", "freighter_kg_per_seat")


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
    section.allow(
        "years",
        "occurrences",
        "conversion",
        "aircraft",
        "categories",
        "occurrence_categories",
        "traffic",
        "titles",
        "smallest_public_group",
        *MASSES,
    )
    small, medium, per_seat = (section.whole(key, range(1, 10**6)) or getattr(base, key) for key in MASSES)
    if small >= medium:
        text = t("{small} must be less than {key}, which is {medium}.", small=small, key=MASSES[1], medium=medium)
        section.problem(MASSES[0], text)
    as_file = _categories_key(section) == "categories"
    if as_file and "occurrence_categories" in section.values:
        section.problem("categories", t("this and occurrence_categories both name that table. Keep one."))
    own = section.child("categories", {}) if as_file else section.section("categories")
    categories = dict(base.categories) | {code.upper(): own.choice(code, (*AREAS, "manual")) for code in own.values}
    mapped = {code: area for code, area in categories.items() if area and area != "manual"}
    conversion = _conversion(section.section("conversion")) if "conversion" in section.values else base.conversion
    return Settings(small, medium, per_seat, mapped, conversion)


def _notes(every: Sequence[Occurrence], years: Sequence[int], settings: Settings) -> Iterator[Message]:
    yield from map(lookalike_warning, lookalikes(each.entity for each in every))
    yield from filter(None, (mistyped(route, settings.conversion) for route in ("rat", "arms")))
    found = {each.year for each in every}
    if every and (empty := [year for year in years if year not in found]):
        yield msg("there are none in {years}, which may mean that data is missing", years=span(empty))
    if years and (later := sorted(year for year in found if year and year > years[-1])):
        yield msg("those dated {years} come after the year reported on, and are left out", years=span(later))


def _categories_key(section: Section) -> str:
    """`categories` is the mapping of reading A5, unless it names a file."""
    given = section.values.get("categories", {})
    return "occurrence_categories" if isinstance(given, dict) and "file" not in given else "categories"


def schema_of(section: Section) -> Schema:
    schema = occurrence_schema()
    if "aircraft" in section.values:  # An operator belongs to an aircraft.
        schema = replace(schema, required=("id", "date"), optional=("entity", *schema.optional))
    return schema


def tables_of(section: Section, sources: Sources) -> list[Table]:
    main = sources.tables(section, "occurrences", schema_of(section), required=True)
    for table in main if "titles" in section.values and not section.flag("titles") else ():
        table.layout.columns.pop("title", None)
    return [
        *main,
        *sources.tables(section, "aircraft", AIRCRAFT),
        *sources.tables(section, _categories_key(section), CATEGORIES),
    ]


def _register(
    tables: Sequence[Table], every: Sequence[Occurrence], years: tuple[int, ...], settings: Settings, sources: Sources
) -> Register:
    within = [each for each in every if each.year is None or each.year in years]
    joined = [table for table in tables if table.schema.name in (AIRCRAFT.name, CATEGORIES.name)]
    ids: set[str | None] = {each.id for each in every} if joined else set()
    left_out = set(range(max(years, default=0))) - set(years)
    return Register(
        settings,
        years,
        within,
        outside=len(every) - len(within),
        unmatched=sum(len(unmatched(each, ids)) for each in joined),
        earlier=[each for each in every if each.year in left_out],
        backlog={year: each for year, each in read_backlog(sources).items() if year in left_out},
    )


def read_aviation(section: Section, sources: Sources) -> Register:
    settings, years, tables = read_settings(section), section.years("years"), tables_of(section, sources)
    every = read_occurrences(tables, settings, max(years, default=None))
    sources.remarks.append(("occurrences", list(_notes(every, years, settings))))
    traffic = read_traffic(section, sources.tables(section, "traffic", TRAFFIC))
    if traffic and (gaps := [year for year in years if not traffic.by_year.get(year)]):
        sources.remarks.append(("traffic", [msg("it is missing or zero in {years}: no rates", years=span(gaps))]))
    smallest = section.whole("smallest_public_group", range(1, 101)) or SMALLEST_PUBLIC_GROUP
    return replace(_register(tables, every, years, settings, sources), traffic=traffic, smallest_public_group=smallest)


def under_settings(register: Register, section: Section, sources: Sources, settings: Settings) -> Register:
    """Settings decide how rows are merged, so the files are read again, as they were when they were loaded."""
    tables = tables_of(section, replace(sources, remarks=[], read={}))
    every = read_occurrences(tables, settings, register.years[-1])
    changed = _register(tables, every, register.years, settings, sources)
    return replace(changed, traffic=register.traffic, smallest_public_group=register.smallest_public_group)


def with_given(sources: Sources, section: Section, given: GivenTable, form: Form) -> Sources:
    table = read_table(given, extract_schema(schema_of(section)), form, section.problems)
    read_faults(table)
    remarks = [*sources.remarks, (given.name, table.layout.notes)]
    return replace(sources, given={(section.name, "occurrences"): table}, remarks=remarks)


def _of_frame(given: GivenTable, section: Section) -> Sources:
    """The cycle's mapping applies only to a table with a heading that it maps."""
    forms, sources = [read_form(entry, schema_of(section)) for entry in entries(section, "occurrences")], Sources()
    form = next((x for x in forms if (set(x.columns.values()) - set(x.columns)) & set(given.header)), None)
    if not form and any(x.units or x.values for x in forms):
        sources.remarks.append((given.name, [msg("it was read in the kit's own units and codes, not the export's")]))
    return with_given(sources, section, given, form or Form())


def _of_file(file: InputFile, section: Section) -> Sources:
    """Points the section at this file alone. Its further tables stay only if the cycle names the file."""
    given = entries(section, "occurrences")
    own = [entry for entry in given if any(matches(file.name, Path(name).name) for name in entry.texts("file"))]
    form = {**((own or given)[0].values if given else {}), "file": file.name}
    section.values = {**(section.values if own else {}), "occurrences": form}
    return Sources(files={file.path: file}, written={file.name: [file.path]})


def load_occurrences(
    source: GivenTable | str | os.PathLike[str], cycle: str | os.PathLike[str] | None, settings: Settings | None = None
) -> tuple[list[Occurrence], Settings, list[str]]:
    """One table of occurrences, under the date, the settings, the mapping and the further tables of a cycle file."""
    problems: list[Problem] = []
    file = source if isinstance(source, GivenTable) else read_file(Path(source))
    section, day = Section(file, {}, problems), None
    if cycle is not None:
        top = Section.parse(read_file(Path(cycle)), problems)
        section, day = top.section("aviation", required=True), top.date("date")
    settings = settings or read_settings(section)
    sources = _of_frame(file, section) if isinstance(file, GivenTable) else _of_file(file, section)
    occurrences = read_occurrences([] if problems else tables_of(section, sources), settings)
    if problems:
        raise InputError(problems)
    return as_of(occurrences, day or datetime.date.today()), settings, note_lines(sources.notes)
