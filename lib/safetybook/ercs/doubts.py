"""Which faults a score rests on, and what is found against a score that stands (readings A4 and A7 to A9)."""

from collections.abc import Iterator

from ..message import Either, Message, msg
from .data import NOT_ACCIDENTS, WHOLE_ROW, Finding, Occurrence, Step
from .probability import Probability
from .severity import is_accident
from .tables import COLOUR, GRAVITY, LETTERS, LOSSES_OF_AREA, NO_ACCIDENT, SEVERITY_OF_LOSS
from .words import WORDS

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


def against_given(score: str, area: Step, severity: Step) -> Iterator[Finding]:
    """A score that was typed in, against the area and the severity found."""
    letters = [SEVERITY_OF_LOSS[loss] for loss in LOSSES_OF_AREA.get(area.value or "", ())] or ["A"]
    if area.value and score[0] not in letters:
        text = msg(
            "The score {score} is kept, but the area “{area}” cannot have that severity; check both.",
            score=score,
            area=WORDS[area.value],
        )
        yield Finding("impossible_severity", text)
    elif severity.value and LETTERS.index(score[0]) < LETTERS.index(severity.value):
        text = msg(
            "The score {score} is kept, but the severity found is graver: {letter}. Review it.",
            score=score,
            letter=severity.value,
        )
        yield Finding("milder_severity", text)


def against_reported(score: str, reported: str) -> Iterator[Finding]:
    if is_elevated(reported) and GRAVITY[reported] > GRAVITY[score] and COLOUR.get(score) != COLOUR[reported]:
        text = msg(
            "The score is {score}, but a graver one was reported: {reported}. Review it.",
            score=score,
            reported=reported,
        )
        yield Finding("graver_reported", text)


def overruled(severity: Step, chance: Probability) -> Finding:
    digit = "" if chance.barrier_score is None else chance.barrier_score
    text = msg(
        "The stated loss of life would give {stated}, but the aircraft's size or the place gives {found}, and the "
        "graver counts. Correct one of them, or review the score and give the reason.",
        stated=f"{severity.overruled}{digit}",
        found=f"{severity.value}{digit}",
    )
    return Finding("loss_overruled", text)


def _and_correct(column: str) -> Either:
    return Either(msg(", and correct {column}", column=column), "")


def against_approval(occurrence: Occurrence, before: str | None, score: str | None) -> Iterator[Finding]:
    """A review and an approval belong to the score that the officer saw (A9)."""
    none = msg("no score")
    if is_stale(occurrence, before):
        text = msg(
            "The review changed {seen} to {reviewed}, but the record now gives {before}. The graver stands, "
            "unapproved. Review it again{cure}.",
            seen=occurrence.reviewed_from or "?",
            reviewed=occurrence.reviewed_score,
            before=before or none,
            cure=_and_correct("reviewed_from"),
        )
        yield Finding("stale_review", text)
    if occurrence.approved_score not in (None, score):
        text = msg(
            "The approval is of {approved}, but the record now gives {score}, so it is not approved. Approve it "
            "again{cure}.",
            approved=occurrence.approved_score,
            score=score or none,
            cure=_and_correct("approved_score"),
        )
        yield Finding("stale_approval", text)


def against_outcome(occurrence: Occurrence, score: str | None) -> Iterator[Finding]:
    """What really happened, against a low score or a lesser class (A8)."""
    low = score is not None and not is_elevated(score)
    if is_accident(occurrence):
        if low:
            text = msg("This is an accident, yet its score, {score}, is green. Check its barriers.", score=score)
            yield Finding("green_accident", text)
    elif (occurrence.deaths or occurrence.serious_injuries) and (low or occurrence.occurrence_class in NOT_ACCIDENTS):
        text = msg("Someone died or was seriously injured, yet this is not classed as an accident. Check the class.")
        yield Finding("casualties_without_accident", text)
