"""What the kit finds against a score (readings A4 and A7 to A9). A finding warns, and never alters the score."""

from collections.abc import Iterator

from ..message import Either, msg
from ..superseding import corrected
from .law import doubts
from .law.data import NOT_ACCIDENTS, Finding, Occurrence, Settings, Step
from .law.doubts import is_elevated, is_stale
from .law.probability import Probability, probability
from .law.scoring import Scored, decide, waiting
from .law.severity import is_accident, key_risk_area, severity
from .law.size import loss_of_life
from .law.tables import COLOUR, GRAVITY, LETTERS, LOSSES_OF_AREA, SEVERITY_OF_LOSS
from .words import WORDS


def _against_given(score: str, area: Step, severity: Step) -> Iterator[Finding]:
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


def _against_reported(score: str, reported: str) -> Iterator[Finding]:
    if is_elevated(reported) and GRAVITY[reported] > GRAVITY[score] and COLOUR.get(score) != COLOUR[reported]:
        text = msg(
            "The score is {score}, but a graver one was reported: {reported}. Review it.",
            score=score,
            reported=reported,
        )
        yield Finding("graver_reported", text)


def _overruled(severity: Step, chance: Probability) -> Finding:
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


def _against_approval(occurrence: Occurrence, before: str | None, score: str | None) -> Iterator[Finding]:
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


def _against_outcome(occurrence: Occurrence, score: str | None) -> Iterator[Finding]:
    """What really happened, against a low score or a lesser class (A8)."""
    low = score is not None and not is_elevated(score)
    if is_accident(occurrence):
        if low:
            text = msg("This is an accident, yet its score, {score}, is green. Check its barriers.", score=score)
            yield Finding("green_accident", text)
    elif (occurrence.deaths or occurrence.serious_injuries) and (low or occurrence.occurrence_class in NOT_ACCIDENTS):
        text = msg("Someone died or was seriously injured, yet this is not classed as an accident. Check the class.")
        yield Finding("casualties_without_accident", text)


def _findings(scored: Scored) -> Iterator[Finding]:
    """Those that come of the way in which it was scored."""
    occurrence, chance, score = scored.occurrence, scored.probability, scored.score
    (reviewed, reported), explained = doubts.given_scores(occurrence), occurrence.review_reason
    settled = scored.route == "reviewed" and explained and not scored.stale_review
    yield from _against_approval(occurrence, scored.before_review, score)
    yield from _against_outcome(occurrence, score)
    if scored.severity.overruled and not settled:
        yield _overruled(scored.severity, chance)
    if reviewed and scored.before_review not in (None, reviewed) and not explained:
        text = msg(
            "The review changes {before} to {after} with no reason, so the graver stands.{cure}",
            before=scored.before_review,
            after=reviewed,
            cure=Either(msg(" Give review_reason."), ""),
        )
        yield Finding("review_without_reason", text)
    if score is None:
        return
    if (reviewed, reported) != (occurrence.reviewed_score, occurrence.reported_score):
        yield Finding("accident_of_severity_a", doubts.ACCIDENT_OF_A)
    if chance.invalid:
        yield Finding("invalid_assessment", msg("An invalid assessment was passed over. {why}", why=chance.why))
    if settled:
        return
    if doubts.is_contradicted(occurrence, scored.area):
        yield Finding("area_none_contradicted", scored.area.why)
    if scored.severity.upto and scored.letter == scored.severity.value:
        yield Finding("severity_floor", doubts.floor(scored.severity))
    if scored.route == "reported" and chance.route and not chance.invalid and scored.severity.value != "A":
        text = msg("The reported score, {score}, stands in for one that cannot be computed yet.", score=score)
        for why in waiting(scored.severity, chance):
            text = msg("{text} {why}", text=text, why=why)
        yield Finding("reported_stands_in", text)
    if scored.route in ("reported", "reviewed"):
        yield from _against_given(score, scored.area, scored.severity)
    if reported:
        yield from _against_reported(score, reported)


def conclude(occurrence: Occurrence, area: Step, loss: Step, severity: Step, probability: Probability) -> Scored:
    """The score that the law gives, with all that is found against it."""
    scored = decide(occurrence, area, loss, severity, probability)
    found = tuple(_findings(scored))
    return scored._replace(findings=scored.findings + found) if found else scored


@corrected
def score(occurrence: Occurrence, settings: Settings) -> Scored:
    area, loss = key_risk_area(occurrence, settings), loss_of_life(occurrence, settings)
    return conclude(occurrence, area, loss, severity(area, loss), probability(occurrence, area, settings))
