"""Legal points, as the report prints them."""

from ..language import translate
from .document import Inline, Span, muted


def point(*points: str) -> Span:
    return muted("; ".join(map(translate, points)))


def cited(*points: str) -> Inline:
    return " ", muted(f"[{point(*points).text}]")
