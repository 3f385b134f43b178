"""Severity: the key risk area and the potential loss of life (Annex, 1; Appendix 2, 1.1)."""

from collections.abc import Sequence
from functools import cache

from ..message import msg
from .data import Aircraft, Occurrence, Settings, Step
from .tables import AREAS, LOSSES, LOSSES_OF_AREA, NO_ACCIDENT, SEVERITY_OF_LOSS
from .words import WORDS

IDENTIFICATION, DETERMINATION, DIRECT_SEVERITY = "Annex, 1.1", "Annex, 1.2", "Appendix 2, 1.1"

_STATED = {
    value: Step(value, msg("{what}, as stated.", what=WORDS[value]), IDENTIFICATION)
    for value in (*AREAS, NO_ACCIDENT, *LOSSES)
}
_NO_AREA = Step(None, msg("No key risk area or occurrence category is given."), DIRECT_SEVERITY)
_NO_SIZE = Step(None, msg("Neither the potential loss of life nor the aircraft's size is given."), IDENTIFICATION)


def key_risk_area(occurrence: Occurrence, settings: Settings) -> Step:
    """As stated, or else the one area that the occurrence's categories lead to (A5)."""
    if occurrence.key_risk_area:
        return _STATED[occurrence.key_risk_area]
    if not (codes := occurrence.categories):
        return _NO_AREA
    areas = {settings.categories[code] for code in codes if code in settings.categories}
    if len(areas) == 1:
        area = areas.pop()
        return Step(area, msg("{what}, from the category {codes}.", what=WORDS[area], codes=codes), DIRECT_SEVERITY)
    if areas:
        why = msg("The categories ({codes}) lead to different key risk areas; state the area.", codes=codes)
    else:
        why = msg("No key risk area corresponds to the category ({codes}); state the area.", codes=codes)
    return Step(None, why, DIRECT_SEVERITY)


def _by_mass(kilograms: float, settings: Settings) -> str:
    return LOSSES[2 + (kilograms > settings.small_aircraft_kg) + (kilograms > settings.medium_aircraft_kg)]


def aircraft_loss(aircraft: Aircraft, settings: Settings) -> Step:
    """The first rule that applies decides. A capacity or mass of zero is unknown (A4)."""
    if aircraft.loss_of_life:
        return _STATED[aircraft.loss_of_life]
    group = aircraft.mass_group
    if aircraft.high_risk_area:
        loss, why = "over_100", msg("a heavily populated or high-risk area")
    elif aircraft.certified is False:
        loss, why = "1", msg("an uncertified aircraft")
    elif seats := int(aircraft.passenger_capacity or 0):
        loss, why = LOSSES[2 + (seats > 19) + (seats > 100)], msg("a passenger capacity of {n}", n=seats)
    elif mass := aircraft.mass_kg:
        loss, why = _by_mass(float(mass), settings), msg("a take-off mass of {n} kg", n=mass)
    elif group is None:
        return _NO_SIZE
    elif group.loss or _by_mass(group.lowest, settings) == _by_mass(group.highest, settings):
        loss, why = group.loss or _by_mass(group.lowest, settings), msg("the mass group {group}", group=group.label)
    else:
        why = msg("The mass group ({group}) spans a threshold; give the mass.", group=group.label)
        return Step(None, why, IDENTIFICATION)
    return Step(loss, msg("{what}, from {why} (reading A4).", what=WORDS[loss], why=why), IDENTIFICATION)


def largest(aircraft: Sequence[Aircraft], settings: Settings) -> int:
    """Which of several aircraft has the greatest potential loss of life; the first, in a tie."""
    losses = [aircraft_loss(each, settings).value for each in aircraft]
    return max(range(len(losses)), key=lambda index: (None, *LOSSES).index(losses[index]))


def loss_of_life(occurrence: Occurrence, settings: Settings) -> Step:
    aircraft = occurrence.aircraft
    if len(aircraft) < 2:
        return aircraft_loss(aircraft[0], settings) if aircraft else _NO_SIZE
    step = aircraft_loss(aircraft[largest(aircraft, settings)], settings)
    if step.value is None:
        return step
    known = sum(aircraft_loss(each, settings).value is not None for each in aircraft)
    why = msg(
        "{why} Of {n} aircraft, {known} of known size, the largest counts.", why=step.why, n=len(aircraft), known=known
    )
    return step._replace(why=why)


@cache
def _from_table(area: str, loss: str) -> Step:
    listed = LOSSES_OF_AREA[area]
    nearest = min(listed, key=lambda each: abs(LOSSES.index(each) - LOSSES.index(loss)))
    letter = SEVERITY_OF_LOSS[nearest]
    if nearest == loss:
        return Step(letter, msg("Severity {letter}.", letter=letter), DETERMINATION)
    why = msg(
        "Severity {letter}: the table has no such row for this area, so its nearest is taken: {row} (reading A2).",
        letter=letter,
        row=WORDS[nearest],
    )
    return Step(letter, why, DETERMINATION)


def severity(area: Step, loss: Step) -> Step:
    if area.value == NO_ACCIDENT:
        return Step("A", msg("Severity {letter}.", letter="A"), DETERMINATION)
    if area.value is None or loss.value is None:
        return loss if area.value else area
    return _from_table(area.value, loss.value)
