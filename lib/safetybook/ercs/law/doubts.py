"""Which faults a score rests on, and which scores can stand (readings A4 and A7 to A9)."""

from ...message import Message, msg
from .data import WHOLE_ROW, Finding, Occurrence, Step
from .probability import Probability
from .severity import is_accident
from .tables import COLOUR, LETTERS, NO_ACCIDENT

BARRIER_COLUMNS = tuple(f"barrier_{number}" for number in range(1, 9))
SIZE_COLUMNS = ("loss_of_life", "high_risk_area", "cargo", "passenger_capacity", "mass_kg", "mass_group")
REVIEW_COLUMNS = (WHOLE_ROW, "reviewed_score")
ACCIDENT_OF_A = msg("An accident cannot have severity A, so that score is passed over. Correct the score or the class.")


def is_elevated(score: str | None) -> bool:
    """Red or yellow: a known risk, which no doubt takes out of the sums."""
    return COLOUR.get(score or "") in ("red", "yellow")


def is_contradicted(occurrence: Occurrence, area: Step) -> bool:
    return occurrence.key_risk_area == NO_ACCIDENT and area.value is None


def given_scores(occurrence: Occurrence) -> tuple[str | None, str | None]:
    """The reviewed and the reported score, if they can stand."""
    reviewed, reported = occurrence.reviewed_score, occurrence.reported_score
    if "A" in (reviewed, reported) and is_accident(occurrence):
        return None if reviewed == "A" else reviewed, None if reported == "A" else reported
    return reviewed, reported


def is_stale(occurrence: Occurrence, before: str | None) -> bool:
    """Whether the score `before` the review is now another than the reviewer saw or gave (A9)."""
    if not (reviewed := occurrence.reviewed_score) or before == reviewed:
        return False
    return occurrence.is_unread("reviewed_from") or (occurrence.reviewed_from or before) != before


def decisive_faults(occurrence: Occurrence, loss: Step, severity: Step, chance: Probability) -> list[Finding]:
    """Those in cells that could have given a graver score, had they been read."""
    columns, route = {*REVIEW_COLUMNS}, chance.route
    if route != "barriers" or chance.invalid:
        columns.update(BARRIER_COLUMNS)
    if route or severity.value == "A" or not occurrence.reported_score:
        columns.add("key_risk_area")
        if severity.upto or (severity.value is None and (loss.upto or loss.value is None)):
            columns.update(SIZE_COLUMNS)
    if severity.value != "A":
        before = {"barriers": (), "rat": ("atm_specific",), "arms": ("rat_overall",)}
        columns.update(before.get(route or "", ("rat_overall", "arms_effectiveness", "arms_index")))
    return [fault for fault in occurrence.faults if fault.column in columns]


def is_milder(score: str, severity: Step, chance: Probability) -> bool:
    """Than the severity or the barrier score that is known."""
    by_letter = severity.value is not None and LETTERS.index(score[0]) < LETTERS.index(severity.value)
    return by_letter or (chance.barrier_score is not None and int(score[1:] or 10) > chance.barrier_score)


def floor(severity: Step) -> Message:
    return msg(
        "Severity {letter} is only a floor: a size that is unknown or in doubt could make it {upto}. Give each "
        "aircraft's capacity and mass, or state the loss of life.",
        letter=severity.value,
        upto=severity.upto,
    )
