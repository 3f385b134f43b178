"""A letter that can be signed and sent: one page, and an annex. What the cycle does not give is a blank."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from babel import UnknownLocaleError
from babel.dates import format_date

from ..language import current, date, t
from ..message import msg
from ..stationery import Stationery
from .blocks import Block, Box, Heading, Inline, Paragraph, Span, note, strong, unlinked, woven
from .cover import Imprint
from .exhibit import Exhibit


@dataclass(frozen=True)
class Letter:
    to: Sequence[Inline]
    reference: str | None
    body: Exhibit
    annex: Exhibit
    draft: str | None = None
    """Why it is not ready to send."""


def blank(what: str) -> Span:
    return Span(f"[{what}: ________]", "warn")


def lines(text: str | None, what: str) -> list[Inline]:
    found: list[Inline] = [line.strip() for line in (text or "").splitlines() if line.strip()]
    return found or [blank(what)]


def _in_words(day: datetime.date) -> str:
    """As "31 May 2030". A language that Babel does not know keeps the catalogue's own form."""
    code = current().code
    try:
        return format_date(day, "long", locale="en_GB" if code == "en" else code.replace("-", "_"))
    except (UnknownLocaleError, ValueError):
        return date(day)


def reply_line(stationery: Stationery, kind: str, entity: str = "") -> Paragraph:
    address = ", ".join(line.strip() for line in (stationery.address or "").splitlines() if line.strip())
    day = stationery.reply_by(kind, entity)
    text = msg(
        "Please send your reply by {date} to {authority}, at {address}.",
        date=strong(_in_words(day)) if day else blank(t("date")),
        authority=stationery.authority or blank(t("authority")),
        address=address or blank(t("address")),
    )
    return Paragraph(woven(text))


def sections(letter: Letter, stationery: Stationery, imprint: Imprint) -> dict[str, Exhibit]:
    """By the names under which a letter's .qmd source includes them."""
    name = strong(stationery.authority) if stationery.authority else blank(t("authority"))
    number = (t("No."), " ", letter.reference or blank(t("reference number")), f" · {_in_words(imprint.date)}")
    warnings = [*([letter.draft] if letter.draft else []), *imprint.notices]
    head: list[Block] = [
        Box("sender", list(map(Paragraph, [name, *lines(stationery.address, t("address")), number]))),
        Box("addressee", list(map(Paragraph, letter.to))),
        *(Box("notice", [Paragraph(strong(text))]) for text in warnings),
    ]
    opening = Paragraph(strong(imprint.title)), Paragraph(t("Dear Sir or Madam,"))
    signed = [t("Yours faithfully,"), "______________________", *lines(stationery.signatory, t("signatory"))]
    return {
        "cover": Exhibit(head),
        "letter": Exhibit(Box("letter", [*opening, *map(unlinked, letter.body)])),
        "signature": Exhibit(Box("signature", list(map(Paragraph, signed)))),
        "annex": Exhibit(
            Box("chapter", [Heading(2, t("Annex"), "annex")]),
            letter.annex,
            note(f"{imprint.made_with} · {t('Fingerprint')} {imprint.fingerprint}"),
        ),
    }
