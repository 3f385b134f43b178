"""How a score was reached, step by step."""

from ..message import msg
from .law.data import Step
from .law.probability import Probability
from .law.scoring import SCORING, Scored
from .law.tables import EQUIVALENT

REVIEW, FINDING = msg("Review, point 3").template, "Finding"
_LAST_STEPS = {
    score: Step(score, msg("Score {score}, numerical equivalent {value}.", score=score, value=value), SCORING)
    for score, value in EQUIVALENT.items()
}


def remarks(scored: Scored) -> list[Step]:
    """What the review, the reported score and the findings add to the working."""
    occurrence, notes = scored.occurrence, []
    if scored.route == "reviewed" and scored.score:
        if scored.changed_by_review:
            notes.append(
                msg("The review changed {before} to {after}.", before=scored.before_review, after=scored.score)
            )
        else:
            notes.append(msg("The review gave {score}.", score=scored.score))
        if occurrence.review_reason:
            notes.append(msg("Reason given: {reason}", reason=occurrence.review_reason))
    if scored.route == "reported":
        notes.append(msg("The reported score, {score}, stands unchecked.", score=scored.score))
        if scored.reported_differs:
            notes.append(msg("Its letter differs from the severity found, {letter}.", letter=scored.severity.value))
    elif scored.reported_differs and scored.computed:
        notes.append(msg("The reported score was {score}.", score=occurrence.reported_score))
    steps = [Step(scored.score, note, REVIEW) for note in notes]
    return steps + [Step(None, each.text, FINDING) for each in scored.findings] if scored.findings else steps


def _step(chance: Probability) -> Step:
    return Step(None if chance.barrier_score is None else str(chance.barrier_score), chance.why, chance.point)


def working(scored: Scored) -> list[Step]:
    """Every step in order, each with its legal point."""
    steps, chance = [scored.area], scored.probability
    if scored.severity.value != "A":
        steps.append(scored.loss)
    if scored.severity.value:
        steps.append(scored.severity)
    if scored.severity.value != "A":
        steps.append(_step(chance))
    if scored.conversion and chance.instead:
        steps.append(_step(chance.instead))
    steps += [Step(None, why, FINDING) for why in scored.reasons if all(why != step.why for step in steps)]
    steps += remarks(scored)
    if scored.score:
        steps.append(_LAST_STEPS[scored.score])
    return steps
