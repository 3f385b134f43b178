"""A cycle with one figure or setting changed, checked as strictly as the files are."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from pathlib import Path
from typing import Any

from ...errors import InputError, Problem, refuse
from ...language import t
from ...rail.law.data import Entity, Network, Supplied
from ...rail.law.indicators import FIGURES, INDICATORS
from ..aviation.section import MASSES, read_settings, under_settings
from ..files import InputFile
from ..loading import Inputs
from ..rail.rules import COUNTS, FRACTIONS, with_readings
from ..rail.scope import contradiction
from ..rail.section import check_years
from ..settings import Section, suggest

ORIGIN = "the override"
_AVIATION_SETTINGS = (*MASSES, "categories", "conversion")


def _number(name: str, value: object, whole: bool) -> Fraction:
    try:
        # Through its text, so that 0.1 is a tenth and not the nearest binary fraction.
        number = value if isinstance(value, Fraction) else Fraction(Decimal(str(value)))
    except (InvalidOperation, ValueError, OverflowError):
        if name in FIGURES:
            text = t("{value} is not a number. Give one, or None for a blank.", value=repr(value))
            raise refuse(ORIGIN, text, name) from None
        raise refuse(ORIGIN, t("{value} is not a number. Give one.", value=repr(value)), name) from None
    if whole and (number < 0 or number.denominator != 1):
        raise refuse(ORIGIN, t("{value} will not do. Give a whole number, zero or more.", value=str(value)), name)
    if number < 0:
        raise refuse(ORIGIN, t("{value} will not do. Give zero or more.", value=str(value)), name)
    return number


def _with_entity(cycle: Inputs, network: Network, entity: Entity) -> Inputs:
    return replace(cycle, rail=replace(network, entities={**network.entities, entity.id: entity}))


def with_figures(cycle: Inputs, name: str, year: int, changes: Mapping[str, object]) -> Inputs:
    entity = cycle.entity(name)
    if type(year) is not int:
        raise refuse(ORIGIN, t("{year} is not a year. Give a whole number, such as 2024.", year=repr(year)))
    figures = dict(entity.figures.get(year, {}))
    for column, value in changes.items():
        if column not in FIGURES:
            raise refuse(ORIGIN, t("there is no such figure. {cure}", cure=suggest(column, FIGURES)), column)
        figures.pop(column, None)
        if value is not None:
            figures[column] = _number(column, value, whole=not column.endswith("_km"))
            if why := contradiction(entity, year, column, figures[column]):
                raise refuse(ORIGIN, why, column)
    for accident in (each for each in entity.accidents if each.date.year == year):
        for harm in ("killed", "injured"):
            if excess := accident.excess(harm, figures):
                column, count, _ = excess
                text = t("accident '{id}' alone has {count}. Give at least that.", id=accident.id, count=count)
                raise refuse(ORIGIN, text, column)
    every = dict(sorted({**entity.figures, year: figures}.items()))
    return _with_entity(cycle, cycle.network(), replace(entity, figures=every))


def with_nrv(cycle: Inputs, name: str, indicator: str, value: object) -> Inputs:
    network, entity = cycle.network(), cycle.entity(name)
    if indicator not in INDICATORS:
        text = t(
            "there is no indicator {indicator}. Use one of: {names}.",
            indicator=repr(indicator),
            names=", ".join(INDICATORS),
        )
        raise refuse(ORIGIN, text)
    given = Supplied("nrv", indicator, network.rules.first_assessment, _number("nrv", value, whole=False), "What-if")
    others = tuple(each for each in entity.supplied if each.indicator != indicator)
    return _with_entity(cycle, network, replace(entity, supplied=(*others, given)))


def with_rules(cycle: Inputs, constants: Mapping[str, object]) -> Inputs:
    """Unlike a rules file, it takes 0 for the tolerance and the injury weight: a study may ask what they do."""
    network, values = cycle.network(), dict[str, Any]()
    for key, value in constants.items():
        if key not in (*FRACTIONS, *COUNTS):
            text = t("the rules have no such constant. {cure}", cure=suggest(key, (*FRACTIONS, *COUNTS)))
            raise refuse(ORIGIN, text, key)
        number = _number(key, value, whole=key in COUNTS)
        if key in COUNTS and number > 10:
            raise refuse(ORIGIN, t("{value} will not do. Give a whole number from 0 to 10.", value=value), key)
        if key in ("absdiff_floor", "cst_multiple") and not number:
            raise refuse(ORIGIN, t("0 will not do. Give a number above zero."), key)
        if key in ("tolerance", "injury_weight") and number > 1:
            raise refuse(
                ORIGIN, t("{value} will not do. Give a share from 0 to 1, such as 0.2 for 20%.", value=str(value)), key
            )
        values[key] = int(number) if key in COUNTS else number
    rules, section = replace(network.rules, **values), Section(InputFile(Path(ORIGIN), b""), {}, [])
    check_years(section, network.years, rules)
    if section.problems:
        raise InputError(section.problems)
    return replace(cycle, rail=replace(network, rules=rules))


def _as_in_toml(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _as_in_toml(each) for key, each in value.items()}
    if isinstance(value, float | Fraction):
        return int(value) if value % 1 == 0 else Decimal(str(float(value)))
    return value


def with_settings(cycle: Inputs, changes: Mapping[str, object]) -> Inputs:
    problems: list[Problem] = []

    def section(aviation: bool) -> Section:
        own = {key: value for key, value in changes.items() if (key in _AVIATION_SETTINGS) == aviation}
        values = {key: _as_in_toml(value) for key, value in own.items()}
        return Section(InputFile(Path(ORIGIN), b""), values, problems)

    if (rail := section(aviation=False)).values:
        network = cycle.network()
        cycle = replace(cycle, rail=replace(network, rules=with_readings(network.rules, rail)))
        check_years(rail, network.years, cycle.network().rules)
    if (aviation := section(aviation=True)).values:
        register, own = cycle.register(), Section.parse(cycle.file, problems).section("aviation")
        aviation.section("categories")  # An override cannot name a file.
        settings = read_settings(aviation, register.settings)
        cycle = replace(cycle, aviation=under_settings(register, own, cycle.sources, settings))
    if problems:
        raise InputError(problems)
    return cycle
