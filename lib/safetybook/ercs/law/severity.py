"""Severity: the key risk area, and the law's table (Annex, 1; Appendix 2, 1.1)."""

from collections.abc import Iterable
from functools import cache

from ...message import Message, msg
from ...superseding import corrected
from ..words import WORDS
from .data import Occurrence, Settings, Step
from .tables import AREAS, LOSSES, LOSSES_OF_AREA, NO_ACCIDENT, RAT_INCIDENTS, SEVERITY_OF_LOSS

IDENTIFICATION, DETERMINATION, DIRECT_SEVERITY = "Annex, 1.1", "Annex, 1.2", "Appendix 2, 1.1"

_STATED = {
    area: Step(area, msg("{what}, as stated.", what=WORDS[area]), IDENTIFICATION) for area in (*AREAS, NO_ACCIDENT)
}
_NO_AREA = Step(None, msg("No key risk area or occurrence category is given."), DIRECT_SEVERITY)


def areas_of(categories: Iterable[str], settings: Settings) -> set[str]:
    """A category that was written as the name of a key risk area is that area's code (A5)."""
    return {area for code in categories if (area := settings.categories.get(code, code)) in LOSSES_OF_AREA}


@corrected
def is_accident(occurrence: Occurrence) -> bool:
    """As far as its score goes: an accident cannot have severity A (A8)."""
    return occurrence.occurrence_class == "accident"


def _sign_of_risk(occurrence: Occurrence, settings: Settings) -> Message | None:
    """What contradicts the claim that there was no likelihood of an accident (A8)."""
    if occurrence.has_assessment:
        return msg("a barrier assessment")
    if areas_of(occurrence.categories, settings):
        return msg("a category that leads to an area ({codes})", codes=occurrence.categories)
    if (occurrence.rat_overall or occurrence.rat_ground) in RAT_INCIDENTS or (occurrence.arms_index or 0) > 1:
        return msg("a RAT or ARMS-ERC score that shows risk")
    return msg("the class “accident”") if is_accident(occurrence) else None


def key_risk_area(occurrence: Occurrence, settings: Settings) -> Step:
    """As stated, or else the one area that the occurrence's categories lead to (A5)."""
    if stated := occurrence.key_risk_area:
        if stated == NO_ACCIDENT and (sign := _sign_of_risk(occurrence, settings)):
            why = msg("The key risk area is “none”, but there is {sign}; correct one of them.", sign=sign)
            return Step(None, why, IDENTIFICATION)
        return _STATED[stated]
    if not (codes := occurrence.categories):
        return _NO_AREA
    areas = areas_of(codes, settings)
    if len(areas) == 1:
        (area,) = areas
        return Step(area, msg("{what}, from the category {codes}.", what=WORDS[area], codes=codes), DIRECT_SEVERITY)
    if areas:
        why = msg("The categories ({codes}) lead to different key risk areas; state the area.", codes=codes)
    else:
        why = msg("No key risk area corresponds to the category ({codes}); state the area.", codes=codes)
    return Step(None, why, DIRECT_SEVERITY)


@cache
def _from_table(area: str, loss: str, upto: str | None = None, stated: str | None = None) -> Step:
    listed = LOSSES_OF_AREA[area]
    nearest = min(listed, key=lambda each: abs(LOSSES.index(each) - LOSSES.index(loss)))
    letter = SEVERITY_OF_LOSS[nearest]
    if nearest == loss:
        why = msg("Severity {letter}.", letter=letter)
    else:
        why = msg(
            "Severity {letter}: the table has no such row for this area, so its nearest is taken: {row} (reading A2).",
            letter=letter,
            row=WORDS[nearest],
        )
    others = (_from_table(area, each).value if each else None for each in (upto, stated))
    return Step(letter, why, DETERMINATION, *(None if each == letter else each for each in others))


def severity(area: Step, loss: Step) -> Step:
    if area.value == NO_ACCIDENT:
        return Step("A", msg("Severity {letter}.", letter="A"), DETERMINATION)
    if area.value is None or loss.value is None:
        return loss if area.value else area
    return _from_table(area.value, loss.value, loss.upto, loss.overruled)
