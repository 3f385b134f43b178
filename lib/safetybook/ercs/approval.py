"""The authority's approval of a score (Review, point 3; reading A8), and what still awaits it."""

from collections.abc import Iterable

from ..message import Message, msg
from .doubts import REVIEW_COLUMNS
from .scoring import Scored
from .tables import GRAVITY, LETTERS

_UNSCORED = {"pending": msg("Complete the assessment."), "invalid": msg("Correct the record.")}
_REVIEW_IN_DOUBT = msg("Settle the review: it did not stand, or is in doubt.")
_NO_REASON = msg("Give the reason for the review.")
_NO_DATE, _NO_NAME = msg("Give the date of the approval."), msg("Say who approved it.")
_TOO_EARLY = msg("Correct the approval's date: it is before the occurrence.")
_UNRECORDED = msg("Review the score, and approve it.")


def awaited(scored: Scored) -> Message | None:
    """What the officer has yet to do. Nothing, if a review stood or both who and when are recorded."""
    occurrence = scored.occurrence
    by, on = occurrence.approved_by, occurrence.approved_on
    if not scored.score:
        return _UNSCORED[scored.status]
    if occurrence.reviewed_score not in (None, scored.score):
        return _REVIEW_IN_DOUBT
    if any(each.column in REVIEW_COLUMNS for each in scored.findings):
        return _UNSCORED["invalid"]
    if scored.route == "reviewed" and (occurrence.review_reason or not scored.changed_by_review):
        return None
    if by and on:
        return _TOO_EARLY if occurrence.date and on < occurrence.date else None
    if scored.route == "reviewed":
        return _NO_REASON
    return _NO_DATE if by else _NO_NAME if on else _UNRECORDED


def is_approved(scored: Scored) -> bool:
    return awaited(scored) is None


def urgency(scored: Scored) -> tuple[int, int, int]:
    """Red; unscored that is or could be X or S; yellow; other unscored; green and A; those with no severity."""
    if scored.score:
        return {"red": 0, "yellow": 2}.get(scored.band, 4), -GRAVITY[scored.score], 0
    if not scored.letter:
        return 5, 0, 0
    gravest = scored.severity.upto or scored.letter
    return 1 if gravest in "XS" else 3, -LETTERS.index(scored.letter), -LETTERS.index(gravest)


def queue(scored: Iterable[Scored]) -> list[Scored]:
    """All that is not approved, gravest first."""
    return sorted(filter(awaited, scored), key=urgency)
