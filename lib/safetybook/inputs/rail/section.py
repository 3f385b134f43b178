"""The `[rail]` section of a cycle file, as a network ready to assess."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ...errors import InputError
from ...language import t
from ...message import msg
from ...rail.checks.totals import is_sum, named_as_total
from ...rail.law.data import Entity, Network
from ...rail.law.rules import Rules
from ...rail.law.succession import standing
from ...superseding import corrected
from ..reader import Table
from ..settings import Section, closest
from ..sources import Sources
from . import tables as rail_tables
from .authority import with_own_tables
from .rules import read_reference_sets, read_rules, with_readings
from .scope import newcomers, with_scope

TABLES = ("observations", "accidents", "reference_values", "history", "remarks", "follow_up")


def _rules(section: Section, available: Mapping[str, Path], sources: Sources) -> Rules | None:
    name, own_sets = section.choice("rules", available, required=True), read_reference_sets(section)
    if name is None:
        return None
    try:
        rules = read_rules(sources.param("rules", available[name]))
    except InputError as error:
        section.problems.extend(error.problems)
        return None
    rules = replace(rules, title=section.text("act") or rules.title)
    if own_sets:
        other = {key: year for key, year in rules.other_readings.items() if key != "second_set_from"}
        rules = replace(rules, reference_sets=own_sets, other_readings=other)
    return with_readings(rules, section.section("readings"))


def check_years(section: Section, years: tuple[int, ...], rules: Rules) -> None:
    for year in years:
        if year < rules.first_assessment:
            first = rules.first_assessment
            text = t(
                "{year} is before the first assessment under these rules. Start at {first}.", year=year, first=first
            )
            section.problem("years", text)
        elif (last := rules.reference_set(year).last_year) > (latest := year - rules.data_lag):
            text = t(
                "the assessment of {year} uses data up to {latest}, but its reference years end in {last}. "
                "Assess a later year, or change the reference set.",
                year=year,
                latest=latest,
                last=last,
            )
            section.problem("years", text)


def _excluded(section: Section) -> dict[str, str]:
    excluded = {}
    for entry in section.sections("excluded"):
        entry.allow("entity", "reason")
        entity, reason = entry.text("entity", True), entry.text("reason", True)
        if entity and reason:
            excluded[entity.strip()] = reason
    return excluded


def _check_excluded(section: Section, excluded: Mapping[str, str], observed: Mapping[str, object]) -> None:
    """An excluded entity need not have figures, but a misspelt one would stay in every figure."""
    others = [entity for entity in observed if entity not in excluded]
    for entity in excluded:
        if entity not in observed and (close := closest(entity, others)):
            text = t(
                "'{entity}' has no observations. Did you mean '{close}'? If not, give it a row with no figures.",
                entity=entity,
                close=close,
            )
            section.problem("excluded", text)
    if not others and excluded:
        text = t("there is no entity to assess. Add rows to the observations, or exclude fewer.")
        section.problem("observations", text)
    elif not others:
        section.problem("observations", t("there is no entity to assess. Add rows to the observations."))


@corrected
def total_rows(entities: Mapping[str, Entity], excluded: Mapping[str, str]) -> list[str]:
    """Those that are named as a total and are one, with or without the entities that are out of scope."""
    named = [name for name, entity in entities.items() if named_as_total(entity) and name not in excluded]
    others = [entity for name, entity in entities.items() if name not in named]
    in_scope = [entity for entity in others if entity.id not in excluded]
    return [name for name in named if in_scope and any(is_sum(entities[name], x) for x in (others, in_scope))]


def _revisions_last(tables: list[Table]) -> list[Table]:
    return sorted(tables, key=lambda table: table.form.revises)


def read_tables(
    section: Section, sources: Sources, excluded: Mapping[str, str]
) -> tuple[rail_tables.RailTables, list[Table]]:
    """With the entities that are out of scope. Also returns the tables of observations and accidents."""
    observations = sources.tables(section, "observations", rail_tables.OBSERVATIONS, required=True)
    read = rail_tables.RailTables(excluded, observations_whole="observations" not in sources.unreadable)
    for table in _revisions_last(observations):
        read.add_observations(table)
    if read.observations_whole:
        _check_excluded(section, excluded, read.figures)
        read.figures |= {name: {} for name in newcomers(section) if name not in read.figures}
    read.add_register(register := sources.tables(section, "accidents", rail_tables.ACCIDENTS))
    for table in _revisions_last(sources.tables(section, "reference_values", rail_tables.REFERENCE_VALUES)):
        read.add_reference_values(table)
    for table in _revisions_last(sources.tables(section, "history", rail_tables.HISTORY)):
        read.add_history(table)
    return read, [*observations, *register]


def read_rail(section: Section, available_rules: Mapping[str, Path], sources: Sources) -> Network | None:
    section.allow("rules", "years", *TABLES, "reference_sets", "readings", "excluded", "entities", "act")
    rules, years, excluded = (
        _rules(section, available_rules, sources),
        section.years("years"),
        _excluded(section),
    )
    if rules:
        check_years(section, years, rules)

    read, dated = read_tables(section, sources, excluded)
    if rules is None:
        return None

    entities = {
        entity: Entity(
            entity,
            read.names.get(entity, entity),
            dict(sorted(figures.items())),
            tuple(read.accidents[entity]),
            tuple(read.supplied[entity]),
            read.history[entity],
            read.flags[entity],
            tuple(read.dashes[entity]),
            revisions=read.revisions(entity),
            places=read.places[entity],
        )
        for entity, figures in read.figures.items()
    }
    entities = with_scope(section, entities, dated, excluded)
    entities = with_own_tables(section, sources, entities, max(years, default=0))
    totals = total_rows(entities, excluded)
    for name in totals:
        note = msg("“{name}” is the sum of the other entities, so it was set aside and is in no figure", name=name)
        sources.remarks.append(("observations", [note]))
    entities = {name: each for name, each in entities.items() if name not in excluded and name not in totals}
    own_sets = bool(section.values.get("reference_sets"))
    network = Network(
        rules,
        years,
        entities,
        tuple(read.supplied[None]),
        excluded,
        own_sets,
        follows_up="follow_up" in section.values,
        issued=tuple(sorted(read.issued)),
        excluded_on_record=tuple(name for name in excluded if name in read.on_record),
    )
    if entities and years and not standing(network, years[-1]):
        text = t("every entity has ended before the assessment of {year}. Check `ended`.", year=years[-1])
        section.problem("entities", text)
    return network
