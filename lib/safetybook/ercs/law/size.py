"""The potential loss of life, from the place and the size of the aircraft (Annex, 1.1; reading A4)."""

from collections.abc import Sequence
from functools import lru_cache
from math import inf

from ...message import Message, msg
from ...superseding import corrected
from ..words import WORDS
from .data import Aircraft, MassGroup, Occurrence, Settings, Step
from .severity import IDENTIFICATION, key_risk_area
from .tables import LOSSES, PARTIAL_AREAS

RANKED = (None, *LOSSES)
"""A loss of life's rank is its place here."""
UNKNOWN, SINGLE, SMALL, MEDIUM, LARGE = 0, 2, 3, 4, 5
Range = tuple[int, int, Message]
"""The least rank that the facts allow, the greatest, and what the least follows from."""

_STATED = {loss: Step(loss, msg("{what}, as stated.", what=WORDS[loss]), IDENTIFICATION) for loss in LOSSES}
_NO_SIZE = Step(None, msg("Neither the potential loss of life nor the aircraft's size is given."), IDENTIFICATION)


def kilograms(group: MassGroup, settings: Settings) -> tuple[float, float]:
    small, medium = settings.small_aircraft_kg, settings.medium_aircraft_kg
    named = {"2_to_19": (0, small), "20_to_100": (small + 1, medium), "over_100": (medium + 1, inf)}
    return named[group.loss] if group.loss else (group.lowest, group.highest)


def _by_mass(mass: float, settings: Settings) -> int:
    return SMALL + (mass > settings.small_aircraft_kg) + (mass > settings.medium_aircraft_kg)


def goes_by_mass(aircraft: Aircraft, mass: float, settings: Settings) -> bool:
    """A freighter does, and an aircraft of unknown capacity."""
    seats = int(aircraft.passenger_capacity or 0)
    return not seats or (mass > settings.freighter_kg_per_seat * seats if aircraft.cargo is None else aircraft.cargo)


def size_range(aircraft: Aircraft, settings: Settings) -> Range:
    """A passenger aircraft goes by its capacity, and any other by its mass. Zero is unknown."""
    seats, mass, group = int(aircraft.passenger_capacity or 0), float(aircraft.mass_kg or 0), aircraft.mass_group
    lowest, highest = kilograms(group, settings) if group else (0, inf)
    by_seats = SMALL + (seats > 19) + (seats > 100) if seats else UNKNOWN
    heaviest = _by_mass(mass or highest, settings)

    if not goes_by_mass(aircraft, mass or lowest, settings):
        least, most, why = by_seats, by_seats, msg("a passenger capacity of {n}", n=seats)
    elif mass or group:
        least, most = _by_mass(mass or lowest, settings), max(heaviest, by_seats)
        if group and not mass:
            why = msg("the mass group {group}", group=group.label)
        else:
            why = msg("a take-off mass of {n} kg", n=aircraft.mass_kg)
        if seats:
            why = msg("{why}, as it is a freighter (seats: {n})", why=why, n=seats)
    else:
        least, most, why = by_seats, LARGE, msg("a freighter of unknown mass (seats: {n})", n=seats)
    if group and mass and goes_by_mass(aircraft, lowest, settings):  # The group may contradict the mass.
        most = max(most, _by_mass(lowest, settings))
    if unread := aircraft.unread:
        if "cargo" in unread:
            most = max(most, heaviest)
        mass_lost = not (mass or group) and ("mass_kg" in unread or "mass_group" in unread)
        if (mass_lost and aircraft.cargo is None) or ("passenger_capacity" in unread and not aircraft.cargo):
            most = LARGE
    return least, most, why


def _derived_range(aircraft: Aircraft, settings: Settings) -> Range:
    if aircraft.high_risk_area:
        return LARGE, LARGE, msg("a heavily populated or high-risk area")
    least, most, why = size_range(aircraft, settings)
    if aircraft.certified is False and least < MEDIUM:
        least, most, why = SINGLE, SINGLE if most < MEDIUM else most, msg("an uncertified aircraft")
    if "loss_of_life" in aircraft.unread or "high_risk_area" in aircraft.unread:
        most = LARGE
    return least, most, why


def aircraft_range(aircraft: Aircraft, settings: Settings, alone: bool) -> Range:
    """The gravest of what is stated, the place and the size, unless what is stated stands `alone`."""
    least, most, why = _derived_range(aircraft, settings)
    if not (stated := aircraft.loss_of_life):
        return least, most, why
    if alone or RANKED.index(stated) >= least:
        least, why = RANKED.index(stated), _STATED[stated].why
    return least, least, why  # An unknown size casts no doubt on it.


@corrected
def stands_alone(occurrence: Occurrence, settings: Settings) -> bool:
    """Whether a stated loss of life is taken whatever the place and the size."""
    stated = any(each.loss_of_life for each in occurrence.aircraft)
    return stated and key_risk_area(occurrence, settings).value in PARTIAL_AREAS


def largest(aircraft: Sequence[Aircraft], settings: Settings, alone: bool) -> int:
    """Which of several aircraft has the greatest potential loss of life; the first, in a tie."""
    return max(range(len(aircraft)), key=lambda index: aircraft_range(aircraft[index], settings, alone)[0])


def loss_of_life(occurrence: Occurrence, settings: Settings) -> Step:
    """Several aircraft count once, at the largest. A stated loss of life answers for those of unknown size."""
    return _of_fleet(occurrence.aircraft, settings, stands_alone(occurrence, settings))


@lru_cache(maxsize=1 << 14)
def _of_fleet(aircraft: tuple[Aircraft, ...], settings: Settings, alone: bool) -> Step:
    if not aircraft:
        return _NO_SIZE
    ranges, index = [aircraft_range(each, settings, alone) for each in aircraft], largest(aircraft, settings, alone)
    least, _, why = ranges[index]
    if (loss := RANKED[least]) is None:
        return _NO_SIZE
    stated = max((each.loss_of_life for each in aircraft), key=RANKED.index)
    tops = [most for each, (_, most, _) in zip(aircraft, ranges, strict=True) if each.unread or stated != loss]
    as_stated = max(aircraft_range(each, settings, alone=True)[0] for each in aircraft)
    most, overruled = max(tops, default=least), stated if least > as_stated else None
    if aircraft[index].loss_of_life != loss:
        why = msg("{what}, from {why} (reading A4).", what=WORDS[loss], why=why)
    if overruled:
        why = msg("{why} That overrules what is stated: {stated}.", why=why, stated=WORDS[overruled])
    if len(aircraft) > 1:
        known = sum(each[0] != UNKNOWN for each in ranges)
        why = msg(
            "{why} Of {n} aircraft, {known} of known size, the largest counts.", why=why, n=len(aircraft), known=known
        )
    return Step(loss, why, IDENTIFICATION, RANKED[most] if most > least else None, overruled)
