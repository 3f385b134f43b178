"""The score, its colour and numerical equivalent (Annex, step 2), and the authority's review."""

from fractions import Fraction
from typing import NamedTuple

from ..message import Message, msg
from .data import Occurrence, Settings, Step
from .probability import Probability, probability
from .severity import key_risk_area, loss_of_life, severity
from .tables import COLOUR, EQUIVALENT

SCORING, REVIEW = "Annex, step 2", "Review, point 3"
_ZERO = Fraction()


class Scored(NamedTuple):
    occurrence: Occurrence
    area: Step
    loss: Step
    severity: Step
    probability: Probability
    computed: str | None
    """The score before any review."""
    status: str
    score: str | None
    route: str | None
    reasons: tuple[Message, ...]
    """Why it is pending or invalid."""

    @property
    def letter(self) -> str | None:
        return self.score[0] if self.score else self.severity.value

    @property
    def colour(self) -> str | None:
        return COLOUR.get(self.score or "")

    @property
    def band(self) -> str:
        """A colour, `A`, `pending` or `invalid`. Every occurrence is in exactly one."""
        return self.colour or self.score or self.status

    @property
    def equivalent(self) -> Fraction:
        return EQUIVALENT[self.score] if self.score else _ZERO

    @property
    def before_review(self) -> str | None:
        return self.computed or self.occurrence.reported_score

    @property
    def changed_by_review(self) -> bool:
        return self.route == "reviewed" and self.before_review not in (None, self.score)

    @property
    def reported_differs(self) -> bool:
        """The reported score is not the final one, or it stands although its letter is not the severity found."""
        reported = self.occurrence.reported_score
        if self.route == "reported":
            return self.severity.value not in (None, self.letter)
        return self.score is not None and reported not in (None, self.score)


def conclude(occurrence: Occurrence, area: Step, loss: Step, severity: Step, probability: Probability) -> Scored:
    """The reviewed score comes first, then the computed one, then a bare reported score (A7)."""
    computed, route = None, probability.route
    if severity.value == "A":
        computed, route = "A", "no_accident"
    elif severity.value and probability.barrier_score is not None:
        computed = f"{severity.value}{probability.barrier_score}"

    reviewed, reported = occurrence.reviewed_score, occurrence.reported_score
    found = (occurrence, area, loss, severity, probability, computed)
    if occurrence.faults:
        return Scored(*found, "invalid", None, route, occurrence.faults)
    if reviewed and computed not in (None, reviewed) and not occurrence.review_reason:
        why = msg(
            "The reviewed score ({reviewed}) differs from the computed one ({computed}); give review_reason.",
            reviewed=reviewed,
            computed=computed,
        )
        return Scored(*found, "invalid", None, "reviewed", (why,))
    if reviewed:
        return Scored(*found, "scored", reviewed, "reviewed", ())
    if computed:
        return Scored(*found, "scored", computed, route, ())
    if probability.invalid:
        return Scored(*found, "invalid", None, route, (probability.why,))
    if reported and route is None:
        return Scored(*found, "scored", reported, "reported", ())
    reasons = (severity.why,) * (severity.value is None) + (probability.why,) * (probability.barrier_score is None)
    return Scored(*found, "pending", None, route, reasons)


def score(occurrence: Occurrence, settings: Settings) -> Scored:
    area, loss = key_risk_area(occurrence, settings), loss_of_life(occurrence, settings)
    return conclude(occurrence, area, loss, severity(area, loss), probability(occurrence, area, settings))


def remarks(scored: Scored) -> list[Step]:
    """What the review and the reported score add to the working."""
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
    return [Step(scored.score, note, REVIEW) for note in notes]


def working(scored: Scored) -> list[Step]:
    """Every finding in order, each with its legal point."""
    steps, chance = [scored.area], scored.probability
    if scored.severity.value != "A":
        steps.append(scored.loss)
    if scored.severity.value:
        steps.append(scored.severity)
    if scored.severity.value != "A":
        steps.append(
            Step(None if chance.barrier_score is None else str(chance.barrier_score), chance.why, chance.point)
        )
    steps += remarks(scored)
    if scored.score:
        why = msg("Score {score}, numerical equivalent {value}.", score=scored.score, value=scored.equivalent)
        steps.append(Step(scored.score, why, SCORING))
    return steps
