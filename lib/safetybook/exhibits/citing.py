"""Legal points and readings, as the report prints them."""

from collections.abc import Iterable

from ..language import t, translate
from .blocks import Heading, Inline, Paragraph, Row, Span, Table, muted, strong
from .exhibit import Exhibit


def point(*points: str) -> Span:
    return muted("; ".join(map(translate, points)))


def cited(*points: str) -> Inline:
    return " ", muted(f"[{point(*points).text}]")


def readings_in_force(letter: str, texts: Iterable[str]) -> Exhibit:
    lead = t("Where the law is silent or inconsistent, these readings apply. They are safetybook's, not the law's.")
    rows: list[Row] = [[strong(f"{letter}{number}"), text] for number, text in enumerate(texts, 1)]
    return Exhibit(Heading(3, t("Readings in force")), Paragraph(lead), Table([t("No."), t("Reading")], rows, "ll"))
