"""A rules file, and the reference sets and readings with which a cycle adjusts it."""

from dataclasses import fields, replace
from fractions import Fraction
from itertools import pairwise, product
from typing import Any

from ...errors import InputError, Problem
from ...language import t
from ...rail.law.rules import ACTIONS, CHOICES, VERDICTS, MwaLength, Readings, ReferenceSet, Rules
from ..files import InputFile
from ..settings import YEARS, Section

FRACTIONS = ("injury_weight", "absdiff_floor", "cst_multiple", "tolerance")
COUNTS = ("max_zero_years", "data_lag", "look_back")
MOVABLE_YEARS = ("five_year_mwa_from", "second_set_from")
FORMULAS = (
    *("scope", "indicators", "either_indicator", "weighted_average", "nrv", "discretionary_nrv"),
    *("adopted_values", "cst", "pooled_average", "cost_benefit", "reference", "nrv_above_cst", "mwa"),
    *("step1", "step2", "step3", "step4", "verdicts"),
)
DUTIES = ("report", "report_and_plan", "opinions")
"""Their points are optional, and fall back on that of the actions."""


def _rising(section: Section, key: str, years: list[int]) -> None:
    if any(first >= second for first, second in pairwise(years)):
        section.problem(key, t("each entry must apply from a later year than the one before it."))


def read_reference_sets(section: Section, required: bool = False) -> tuple[ReferenceSet, ...]:
    sets = []
    for entry in section.sections("reference_sets", required):
        entry.allow("first_year", "last_year", "applies_from", "propose_by", "point")
        first, last, start = (entry.whole(key, YEARS, True) for key in ("first_year", "last_year", "applies_from"))
        if first and last and first > last:
            entry.problem("first_year", t("{first} is after last_year, {last}. Swap them.", first=first, last=last))
        elif first and last and start:
            sets.append(ReferenceSet(first, last, start, entry.date("propose_by")))
    _rising(section, "reference_sets", [each.applies_from for each in sets])
    return tuple(sets)


def _mwa_lengths(top: Section) -> tuple[MwaLength, ...]:
    lengths = []
    for entry in top.sections("mwa_lengths", True):
        entry.allow("years", "applies_from", "point")
        years, start = entry.whole("years", range(2, 31), True), entry.whole("applies_from", YEARS, True)
        if years and start:
            lengths.append(MwaLength(years, start))
    _rising(top, "mwa_lengths", [each.applies_from for each in lengths])
    return tuple(lengths)


def _decision(top: Section) -> dict[tuple[bool, bool], str]:
    table, entries = {}, top.sections("decision", True)
    for entry in entries:
        entry.allow("step3", "step4", "verdict", "point")
        third, fourth = (entry.choice(key, ("passed", "failed"), True) for key in ("step3", "step4"))
        table[third == "passed", fourth == "passed"] = entry.choice("verdict", VERDICTS, True) or ""
    if len(entries) != 4 or set(table) != set(product((True, False), repeat=2)):
        top.problem("decision", t("give one row for each of the four outcomes of steps 3 and 4."))
    return table


def _in_words(section: Section) -> dict[str, str]:
    found = {mark: text for mark in section.values if (text := section.text(mark))}
    for mark in (mark for mark, text in found.items() if "{n}" not in text):
        section.problem(mark, t("write {mark} where the number of the point goes.", mark="{n}"))
    return found


def read_rules(file: InputFile) -> Rules:
    problems: list[Problem] = []
    top = Section.parse(file, problems)
    lists, tables = ("reference_sets", "mwa_lengths", "decision"), ("report_due", "actions")
    top.allow("title", "short_title", *FRACTIONS, *COUNTS, *lists, *tables, "other_readings", "points", "in_words")
    parts = {key: top.section(key, True) for key in (*FRACTIONS, *COUNTS, *tables)}
    cited = top.section("points", True)
    cited.allow(*FORMULAS, *DUTIES)
    points = {key: cited.text(key, True) or "" for key in FORMULAS}
    points |= {key: part.text("point", True) or "" for key, part in parts.items()}
    points |= {key: cited.text(key) or points["actions"] for key in DUTIES}
    for key in lists:
        points[key] = ", ".join(dict.fromkeys(each.text("point", True) or "" for each in top.sections(key)))

    values: dict[str, Any] = {}
    for key in (*FRACTIONS, *COUNTS):
        part = parts[key]
        part.allow("value", "point")
        values[key] = part.number("value", True) if key in FRACTIONS else part.whole("value", range(11), True)
    due, actions, other = parts["report_due"], parts["actions"], top.section("other_readings")
    due.allow("month", "day", "point")
    actions.allow(*VERDICTS, "point")
    other.allow(*MOVABLE_YEARS)
    rules = Rules(
        name=file.path.stem,
        title=top.text("title", True) or "",
        report_due=(due.whole("month", range(1, 13), True) or 1, due.whole("day", range(1, 32), True) or 1),
        reference_sets=read_reference_sets(top, True),
        mwa_lengths=_mwa_lengths(top),
        decision=_decision(top),
        actions={verdict: actions.choice(verdict, ACTIONS, True) or "" for verdict in VERDICTS},
        points=points,
        short_title=top.text("short_title") or "",
        in_words=_in_words(top.section("in_words")),
        other_readings={key: year for key in MOVABLE_YEARS if (year := other.whole(key, YEARS))},
        **values,
    )
    if problems:
        raise InputError(problems)
    return rules


def with_readings(rules: Rules, section: Section) -> Rules:
    section.allow(*(field.name for field in fields(Readings)))
    chosen: dict[str, Any] = {key: section.choice(key, options) for key, options in CHOICES.items()}
    confidence = chosen["poisson_confidence"] = section.number("poisson_confidence")
    if confidence and not Fraction(1, 2) <= confidence <= Fraction("0.999999"):
        section.problem("poisson_confidence", t("write a share from 0.5 to 0.999999, such as 0.95."))
    chosen |= {key: section.whole(key, YEARS) for key in MOVABLE_YEARS}
    if chosen["second_set_from"] and len(rules.reference_sets) < 2:
        section.problem("second_set_from", t("the cycle has only one reference set. Remove this key."))
        chosen["second_set_from"] = None
    if chosen["five_year_mwa_from"] and all(length.years != 5 for length in rules.mwa_lengths):
        section.problem("five_year_mwa_from", t("these rules have no five-year MWA. Remove this key."))
    given = {key: value for key, value in chosen.items() if value is not None}
    rules = replace(rules, readings=replace(rules.readings, **given))
    if "second_set_from" in given:
        _rising(section, "second_set_from", [each.applies_from for each in rules.sets_in_force])
    if "five_year_mwa_from" in given:
        _rising(section, "five_year_mwa_from", [each.applies_from for each in rules.lengths_in_force])
    return rules
