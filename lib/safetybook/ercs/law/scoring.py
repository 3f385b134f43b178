"""The score, its colour and numerical equivalent (Annex, step 2), and the authority's review."""

from fractions import Fraction
from typing import NamedTuple

from ...message import Message
from . import doubts
from .data import Finding, Occurrence, Step
from .doubts import is_elevated
from .probability import Probability
from .tables import COLOUR, EQUIVALENT, GRAVITY

SCORING = "Annex, step 2"
_ZERO = Fraction()


class Scored(NamedTuple):
    occurrence: Occurrence
    area: Step
    loss: Step
    severity: Step
    probability: Probability
    computed: str | None
    """The severity and the barrier score, if both are known."""
    before_review: str | None
    status: str
    score: str | None
    route: str | None
    reasons: tuple[Message, ...] = ()
    """Why it is pending or invalid."""
    findings: tuple[Finding, ...] = ()
    """Every other doubt about it."""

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
    def conversion(self) -> Probability | None:
        """The conversion from RAT or ARMS-ERC that gave the score before any review, if one did."""
        chance = self.probability.instead or self.probability
        used = chance.route in ("rat", "arms") and self.before_review not in (None, "A")
        return chance if used and combined(self.severity, chance)[0] == self.before_review else None

    @property
    def changed_by_review(self) -> bool:
        return self.route == "reviewed" and self.before_review not in (None, self.score)

    @property
    def lowered_by_review(self) -> bool:
        """To a milder colour, or to severity A."""
        if not (self.changed_by_review and self.before_review and self.score):
            return False
        return GRAVITY[self.score] < GRAVITY[self.before_review] and COLOUR[self.before_review] != self.colour

    @property
    def stale_review(self) -> bool:
        return doubts.is_stale(self.occurrence, self.before_review)

    @property
    def reported_differs(self) -> bool:
        """The reported score is not the final one, or it stands although its letter is not the severity found."""
        reported = self.occurrence.reported_score
        if self.route == "reported":
            return self.severity.value not in (None, self.letter)
        return self.score is not None and reported not in (None, self.score)


Routed = tuple[str | None, str | None]
"""A score, if there is one, and its route."""


def combined(severity: Step, chance: Probability) -> Routed:
    if severity.value == "A":
        return "A", "no_accident"
    known = severity.value and chance.barrier_score is not None
    return f"{severity.value}{chance.barrier_score}" if known else None, chance.route


def _unreviewed(reported: str | None, severity: Step, chance: Probability, doubted: bool) -> Routed:
    """The first score in the order of A7 that can stand. In doubt only a red or yellow one can (A4, A8)."""
    computed, route = combined(severity, chance)
    bare = chance.route is None or computed == "A"
    if computed == "A" and reported not in (None, "A"):
        computed = None
    if computed and (is_elevated(computed) or not (doubted or severity.upto)):
        return computed, route
    if chance.instead and is_elevated((converted := combined(severity, chance.instead))[0]):
        return converted
    if reported and (
        is_elevated(reported) or (not doubted and (bare or not doubts.is_milder(reported, severity, chance)))
    ):
        return reported, "reported"
    return None, route


def waiting(severity: Step, chance: Probability) -> tuple[Message, ...]:
    """What the computed score lacks."""
    letter = (doubts.floor(severity),) if severity.upto else (severity.why,) * (severity.value is None)
    return letter + (chance.why,) * (chance.barrier_score is None and severity.value != "A")


def decide(occurrence: Occurrence, area: Step, loss: Step, severity: Step, probability: Probability) -> Scored:
    """A review comes first. Stale, or with no reason, it can only confirm a score or make it graver (A7, A9)."""
    computed, route = combined(severity, probability)
    found = (occurrence, area, loss, severity, probability, computed)
    given = occurrence.reviewed_score, occurrence.reported_score
    if computed and not (any(given) or occurrence.faults or severity.upto or probability.invalid):
        return Scored(*found, computed, "scored", computed, route)

    reviewed, reported = doubts.given_scores(occurrence)
    faults = doubts.decisive_faults(occurrence, loss, severity, probability) if occurrence.faults else []
    contradicted = doubts.is_contradicted(occurrence, area)
    score, route = _unreviewed(reported, severity, probability, bool(faults) or probability.invalid or contradicted)
    before = score or computed or reported
    explained = occurrence.review_reason and not doubts.is_stale(occurrence, before)
    if reviewed and (explained or before is None or GRAVITY[reviewed] >= GRAVITY[before]):
        doubted = any(fault.column in doubts.REVIEW_COLUMNS for fault in faults)
        if is_elevated(reviewed) or not doubted:
            score, route = reviewed, "reviewed"

    reasons: tuple[Message, ...] = ()
    if score:
        status, faults = "scored", []
    elif faults or (probability.invalid and not contradicted):
        status, reasons = "invalid", (*(fault.text for fault in faults), *(probability.why,) * probability.invalid)
    else:
        status, reasons = "pending", waiting(severity, probability)
    if not score and (reviewed, reported) != given:
        reasons = (doubts.ACCIDENT_OF_A, *reasons)
    lesser = tuple(fault for fault in occurrence.faults if fault not in faults)
    return Scored(*found, before, status, score, route, reasons, lesser)
