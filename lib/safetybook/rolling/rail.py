"""The railway tables for next year: one plain file for each, and a return for each railway."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Context
from fractions import Fraction
from typing import Any

import tomlkit

from .. import superseded
from ..archive.opened import OpenRun
from ..exhibits.collection import prefilled_return
from ..exhibits.rail.records import history_records, history_rows
from ..exhibits.records import Records, Value, to_csv
from ..inputs.loading import Inputs
from ..inputs.rail import tables
from ..inputs.rail.section import read_tables
from ..inputs.rail.words import template_words
from ..inputs.settings import Section
from ..inputs.sources import Sources
from ..language import speaking, t
from ..message import span
from ..names import file_stems
from ..rail.assessment import assess
from ..rail.data import Network, Supplied, in_force
from ..rail.indicators import CASUALTY_COLUMNS, FIGURES, INDICATORS
from ..rail.splitting import safety_targets
from ..rail.targets import HIGHEST_RATE, rounded_up

REWRITTEN = ("observations", "accidents", "reference_values", "history")
RETURNS = "returns"
_FOLLOW_UP = ("entity", "year", "category", "received", "date", "reference")


def _in_full(value: Fraction) -> str:
    """Every digit. A fourth decimal keeps 1.234 from being read as a thousand."""
    text = f"{Context(prec=60).divide(value.numerator, value.denominator):f}"
    return text + "0" * (len(text.partition(".")[2]) == 3)


def _csv(columns: Sequence[str], rows: Iterable[Sequence[Value]]) -> bytes:
    exact = [[_in_full(cell) if isinstance(cell, Fraction) else cell for cell in row] for row in rows]
    return to_csv(Records(columns, exact)).encode("utf-8-sig")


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


def _values(supplied: Mapping[str | None, Sequence[Supplied]], issued: Network, kept: Sequence[str]) -> bytes:
    rules = issued.rules
    oldest = rules.reference_set(max(issued.years[0] + 1 - rules.look_back, rules.first_assessment)).applies_from
    every = [*((name, each) for name, values in supplied.items() for each in values), *issued_values(issued)]
    rows = {
        (x.issued, x.applies_from, x.kind, name or "", x.indicator): (x.value, x.source)
        for name, x in every
        if (name is None or name in kept) and (not x.issued or x.applies_from >= oldest)
    }
    columns = ("applies_from", "kind", "entity", "indicator", "value", "source", "status")
    return _csv(columns, [(*key[1:], *rest, "issued" if key[0] else "adopted") for key, rest in sorted(rows.items())])


def _observations(read: tables.RailTables, kept: Sequence[str]) -> bytes:
    rows: list[Sequence[Value]] = []
    for name in kept:
        for year, figures in sorted(read.figures[name].items()):
            cells = [figures.get(column, "–" * ((year, column) in read.dashes[name])) for column in FIGURES]
            rows.append((name, read.names.get(name), year, *cells, read.flags[name].get(year)))
    return _csv(("entity", "entity_name", "year", *FIGURES, "flags"), rows)


def _review(network: Network) -> Iterator[str]:
    rules, last = network.rules, network.years[-1]
    now = rules.reference_set(last + 1)
    if now != rules.reference_set(last):
        yield f"A new reference set, {span(now.years)}, applies from {last + 1}. The values as issued lapse."
    if (length := len(rules.mwa_years(last + 1))) != len(rules.mwa_years(last)):
        yield f"The MWA covers {length} years from {last + 1}: {span(rules.mwa_years(last + 1))}."
    for owner, values in (("", network.supplied), *((f" of {n}", x.supplied) for n, x in network.entities.items())):
        for kind in ("nrv", "cst", "european_average"):
            given = (in_force(values, kind, code, last + 1) for code in INDICATORS)
            if old := ", ".join(x.indicator for x in given if x and x.applies_from < now.applies_from):
                yield f"The supplied {kind}{owner} for {old} is older than the reference set, and holds until replaced."
    for name, reason in network.excluded.items():
        yield f"{name} is still out of scope, and gets no return: {reason}"


def _free(name: str, files: Mapping[str, bytes]) -> str:
    """A table that is carried as it is keeps its name."""
    while name.casefold() in map(str.casefold, files):
        name = f"rail-{name}"
    return name


def _entry(**settings: object) -> Any:
    entry = tomlkit.inline_table()
    entry.update(settings)
    return entry


def carry(run: OpenRun, cycle: Inputs, rail: Any, files: dict[str, bytes]) -> list[str]:
    """Adds the tables to `files` and names them in `rail`, the cycle file's section. Returns what to review."""
    sources = Sources(files=dict(cycle.sources.files))
    network = cycle.network()  # It leaves out the entities that are out of scope, so the tables are read again.
    read, _ = read_tables(Section.parse(cycle.file, []).section("rail"), sources, network.excluded)
    kept = [name for name in read.figures if name in network.entities or name in network.excluded]
    with superseded.method_of(run.version), speaking(cycle.language):
        issued = run.cycle().network()
        history, values = history_records(assess(issued)), _values(read.supplied, issued, kept)
    rows = [row for row in history.rows if row[0] in kept]
    rows += [row for name in kept if name not in issued.entities for row in history_rows(name, read.history[name])]
    accidents = [
        (name, x.id, x.date, *map(x.casualties.get, CASUALTY_COLUMNS)) for name in kept for x in read.accidents[name]
    ]
    written = {
        "observations": _observations(read, kept),
        "accidents": _csv(("entity", "id", "date", *CASUALTY_COLUMNS), accidents),
        "reference_values": values,
        "history": to_csv(Records(history.columns, rows)).encode("utf-8-sig"),
    }
    if "follow_up" not in rail:
        written["follow_up"] = _csv(_FOLLOW_UP, [])
    for key, content in written.items():
        name = _free(f"{key}.csv", files)
        files[name] = content
        rail[key] = [name, _entry(file=f"{RETURNS}/*.xlsx", revises=True)] if key in REWRITTEN[:2] else name

    year, words = network.years[-1] + 1 - network.rules.data_lag, template_words(cycle.language.code)
    with speaking(cycle.language):
        for name, stem in file_stems(network.entities).items():
            files[f"{RETURNS}/{stem}.xlsx"] = prefilled_return(words, network.entities[name], year)
    lines = [f"Send each railway its own file in {RETURNS}/ for {year}, and save what comes back over that file."]
    if absent := ", ".join(name for name, entity in network.entities.items() if not entity.figures.get(year)):
        lines.append(f"Until then these have no figures for {year}, and cannot be assessed: {absent}.")
    if owing := dict.fromkeys(
        str(row[0]) for row in rows if row[1] == network.years[-1] and row[-1] not in (None, "none")
    ):
        lines.append(f"The history carries the duties of {network.years[-1]} for: {', '.join(owing)}.")
    lines += [f"{name} is the sum of the others, and is not carried." for name in read.figures if name not in kept]
    lines += [f"{name} is carried as it was read, without this note: {note}" for name, note in sources.notes]
    return [*lines, *_review(network)]
