"""The railway tables for next year: one plain file for each, and a return for each railway."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Context
from fractions import Fraction
from typing import Any

from .. import superseded
from ..archive.copies import inline
from ..archive.opened import OpenRun
from ..exhibits.rail.records import History, history_of, history_records
from ..exhibits.records import Records, Value, to_csv
from ..inputs.loading import Inputs
from ..inputs.rail import tables
from ..inputs.rail.authority import blank_own_tables
from ..inputs.rail.section import read_tables
from ..inputs.rail.words import template_words
from ..inputs.settings import Section
from ..inputs.sources import Sources
from ..language import speaking, t
from ..message import span
from ..names import file_stems
from ..rail.assessment import assess
from ..rail.checks.late import missing_years
from ..rail.law.data import Network, Supplied, in_force
from ..rail.law.indicators import CASUALTY_COLUMNS, FIGURES, INDICATORS
from ..rail.law.succession import standing
from ..rail.law.targets import HIGHEST_RATE, rounded_up, safety_targets
from ..spreadsheets.returns import prefilled_return

REWRITTEN = ("observations", "accidents", "reference_values", "history")
RETURNS = "returns"


def _in_full(value: Fraction) -> str:
    """Every digit. A fourth decimal keeps 1.234 from being read as a thousand."""
    text = f"{Context(prec=60).divide(value.numerator, value.denominator):f}"
    return text + "0" * (len(text.partition(".")[2]) == 3)


def csv_of(records: Records) -> bytes:
    return to_csv(records).encode("utf-8-sig")


def _exact(columns: Sequence[str], rows: Iterable[Sequence[Value]]) -> Records:
    return Records(columns, [[_in_full(cell) if isinstance(cell, Fraction) else cell for cell in row] for row in rows])


def issued_values(network: Network) -> Iterator[tuple[str | None, Supplied]]:
    """Each NRV and CST that was computed for the year reported on, with its entity."""
    year = network.years[-1]
    source = t("the assessment of {year}, as issued", year=year)
    for code, target in safety_targets(network, year).items():
        computed: dict[str | None, Fraction | None] = {
            name: nrv.value for name, nrv in target.nrvs.items() if nrv.basis == "computed"
        }
        computed[None] = None if target.supplied or target.carried else target.value
        for name, value in computed.items():
            if value is not None and rounded_up(value) < HIGHEST_RATE:
                yield name, Supplied("nrv" if name else "cst", code, year, rounded_up(value), source, issued=True)


@dataclass(frozen=True)
class Issued:
    """What a run put on record."""

    year: int
    history: History
    values: Sequence[tuple[str | None, Supplied]]


def as_issued(run: OpenRun) -> Issued:
    """By the method of the release that made it."""
    with superseded.method_of(run.version):
        cycle = run.cycle()
        with speaking(cycle.language):
            network = cycle.network()
            return Issued(network.years[-1], history_of(assess(network)), list(issued_values(network)))


def _record(read: tables.RailTables, issued: Issued) -> None:
    """Its own year is as it was issued. For an earlier one, it only fills the gaps of the present history."""
    read.forget([issued.year])
    read.issued.add(issued.year)
    for name, own in issued.history.items():
        read.history[name] = own | read.history[name]
    for owner, value in issued.values:
        read.supplied[owner].append(value)


def value_records(values: Iterable[tuple[str | None, Supplied]]) -> Records:
    """Of two rows for the same thing, the later stays."""
    rows = {(x.issued, x.applies_from, x.kind, name or "", x.indicator): (x.value, x.source) for name, x in values}
    columns = ("applies_from", "kind", "entity", "indicator", "value", "source", "status")
    return _exact(columns, [(*key[1:], *rest, "issued" if key[0] else "adopted") for key, rest in sorted(rows.items())])


def _observations(read: tables.RailTables, kept: Sequence[str]) -> Records:
    rows: list[Sequence[Value]] = []
    for name in kept:
        for year, figures in sorted(read.figures[name].items()):
            cells = [figures.get(column, "–" * ((year, column) in read.dashes[name])) for column in FIGURES]
            rows.append((name, read.names.get(name), year, *cells, read.flags[name].get(year)))
    return _exact(("entity", "entity_name", "year", *FIGURES, "flags"), rows)


def _review(network: Network, last: int) -> Iterator[str]:
    rules, entities = network.rules, standing(network, last + 1)
    now = rules.reference_set(last + 1)
    if now != rules.reference_set(last):
        yield t(
            "A new reference set, {years}, applies from {year}. The values as issued lapse.",
            years=span(now.years),
            year=last + 1,
        )
    if (length := len(rules.mwa_years(last + 1))) != len(rules.mwa_years(last)):
        yield t(
            "The MWA covers {length} years from {year}: {years}.",
            length=length,
            year=last + 1,
            years=span(rules.mwa_years(last + 1)),
        )
    for owner, values in (("", network.supplied), *((name, x.supplied) for name, x in entities.items())):
        for kind in ("nrv", "cst", "european_average"):
            given = (in_force(values, kind, code, last + 1) for code in INDICATORS)
            if old := ", ".join(x.indicator for x in given if x and x.applies_from < now.applies_from):
                what = t("{kind} of {entity}", kind=kind, entity=owner) if owner else kind
                yield t(
                    "The supplied {what} for {old} is older than the reference set, and holds until replaced.",
                    what=what,
                    old=old,
                )
    for name, reason in network.excluded.items():
        yield t("{name} is still out of scope, and gets no return: {reason}", name=name, reason=reason)


def _free(name: str, files: Mapping[str, bytes]) -> str:
    """A table that is carried as it is keeps its name."""
    while name.casefold() in map(str.casefold, files):
        name = f"rail-{name}"
    return name


def _returns(cycle: Inputs, year: int, files: dict[str, bytes]) -> Iterator[str]:
    """For the assessment of `year`. An entity that has ended is asked only for what it still owes."""
    network, words, absent = cycle.network(), template_words(cycle.language.code), []
    latest = year - network.rules.data_lag
    for name, stem in file_stems(network.entities).items():
        entity = network.entities[name]
        missing = missing_years(replace(network, issued=(*network.issued, year - 1)), entity, year)
        if asked := sorted({*missing, *[latest] * entity.existed(latest)}):
            with speaking(cycle.language):
                files[f"{RETURNS}/{stem}.xlsx"] = prefilled_return(words, entity, asked)
        absent += [f"{name} ({span(missing)})"] * bool(missing)
    yield t(
        "Send each railway its own file in {returns}/, and put what comes back in its place with `safetybook file`.",
        returns=RETURNS,
    )
    if absent:
        yield t("Until then these figures are missing: {names}.", names=", ".join(absent))


def carry(runs: Sequence[OpenRun], cycle: Inputs, rail: Any, files: dict[str, bytes]) -> list[str]:
    """Adds the tables to `files` and names them in `rail`, the cycle file's section. Returns what to review.

    The first of the `runs` is the one rolled forward. Any others correct earlier years, the latest first.
    """
    sources = Sources(files=dict(cycle.sources.files))
    network = cycle.network()  # It leaves out the entities that are out of scope, so the tables are read again.
    read, _ = read_tables(Section.parse(cycle.file, []).section("rail"), sources, network.excluded)
    kept = [name for name in read.figures if name in network.entities or name in network.excluded]
    lines = [
        t("{name} is the sum of the others, and is not carried.", name=name)
        for name in read.figures
        if name not in kept
    ]
    issued, *corrections = map(as_issued, runs)
    for record in (issued, *corrections):
        _record(read, record)
    for name, own in read.history.items():
        owed = any(each.action not in (None, "none") for each in own.values())
        if owed and name not in read.figures and name not in network.excluded:
            read.figures[name] = {issued.year - network.rules.data_lag: {}}
            kept.append(name)
            text = t(
                "{name} has no figures any more, but has a duty, so it stays. If it has closed, give it `ended`.",
                name=name,
            )
            lines.append(text)
    history = {name: read.history[name] for name in dict.fromkeys([*kept, *network.excluded])}
    accidents = [
        (name, x.id, x.date, *map(x.casualties.get, CASUALTY_COLUMNS)) for name in kept for x in read.accidents[name]
    ]
    written = {
        "observations": _observations(read, kept),
        "accidents": _exact(("entity", "id", "date", *CASUALTY_COLUMNS), accidents),
        "reference_values": value_records((name, x) for name in (None, *kept) for x in read.supplied[name]),
        "history": history_records({x: own for x, own in history.items() if own or x in network.entities}, read.issued),
    }
    blank = {key: content for key, content in blank_own_tables(cycle.language.code).items() if key not in rail}
    for key, content in ({key: csv_of(records) for key, records in written.items()} | blank).items():
        name = _free(f"{key}.csv", files)
        files[name] = content
        rail[key] = inline([name, {"file": f"{RETURNS}/*.xlsx", "revises": True}]) if key in REWRITTEN[:2] else name

    lines += _returns(cycle, issued.year + 1, files)
    now = (
        name
        for name, own in history.items()
        for (year, _), x in own.items()
        if year == issued.year and x.action not in (None, "none")
    )
    if owing := ", ".join(dict.fromkeys(now)):
        lines.append(t("The history carries the duties of {year} for: {owing}.", year=issued.year, owing=owing))
    lines += [
        t("{name} is carried as it was read, without this note: {note}", name=name, note=note)
        for name, note in sources.notes
    ]
    return [*lines, *_review(network, issued.year)]
