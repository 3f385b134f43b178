"""The authority's approval of a score (Review, point 3; reading A9), and what still awaits it."""

import datetime
from collections.abc import Iterable

from ...message import Message, msg
from ..words import either
from .data import Finding, Occurrence
from .doubts import REVIEW_COLUMNS
from .scoring import Scored

_UNSCORED = {"pending": msg("Complete the assessment."), "invalid": msg("Correct the record.")}
_REVIEW_IN_DOUBT = msg("Settle the review: it did not stand, or is in doubt.")
_NO_REASON = msg("Give the reason for the review.")
_NO_DATE, _NO_NAME = msg("Give the date of the approval."), msg("Say who approved it.")
_TOO_EARLY = msg("Correct the approval's date: it is before the occurrence.")
_UNRECORDED = msg("Review the score, and approve it.")
_STALE = msg("Review it again: the record has changed since the review.")
_OTHER_SCORE = msg("Approve it again: the approval does not name this score.")
_TOO_LATE = msg("Correct the approval's date: it is after the report.")
LATE = Finding(
    "approval_after_report",
    either(
        msg("The approval is dated after the report, so it does not count. Correct approved_on, or the report's date."),
        msg("The approval is dated after the report, so it does not count."),
    ),
)


def as_of(occurrences: Iterable[Occurrence], day: datetime.date) -> list[Occurrence]:
    """With a finding on each approval that is dated after the day of the report."""
    return [x._replace(faults=(*x.faults, LATE)) if x.approved_on and x.approved_on > day else x for x in occurrences]


def awaited(scored: Scored) -> Message | None:
    """What the officer has yet to do. Nothing, if a review stood or both who and when are recorded."""
    occurrence = scored.occurrence
    by, on = occurrence.approved_by, occurrence.approved_on
    if not scored.score:
        return _UNSCORED[scored.status]
    if scored.stale_review:
        return _STALE
    if occurrence.reviewed_score not in (None, scored.score):
        return _REVIEW_IN_DOUBT
    if any(each.column in REVIEW_COLUMNS for each in scored.findings):
        return _UNSCORED["invalid"]
    if occurrence.approved_score not in (None, scored.score) or occurrence.is_unread("approved_score"):
        return _OTHER_SCORE
    if LATE in occurrence.faults:
        return _TOO_LATE
    if scored.route == "reviewed" and (occurrence.review_reason or not scored.changed_by_review):
        return None
    if by and on:
        return _TOO_EARLY if occurrence.date and on < occurrence.date else None
    if scored.route == "reviewed":
        return _NO_REASON
    return _NO_DATE if by else _NO_NAME if on else _UNRECORDED


def is_approved(scored: Scored) -> bool:
    return awaited(scored) is None
