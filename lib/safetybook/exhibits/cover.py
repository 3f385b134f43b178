"""What surrounds the parts of a report: the cover, and the closing page on its sources."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..disk import digest
from ..language import date, say, t
from ..message import Message
from .blocks import Box, Bullets, Heading, Paragraph, Row, Span, Table, note, strong
from .exhibit import Exhibit


@dataclass(frozen=True)
class Imprint:
    title: str
    subtitles: Sequence[str]
    authority: str | None
    notices: Sequence[str]
    date: datetime.date
    made_with: str
    fingerprint: str
    mark: str = ""
    volume: str = ""
    """These two are for the foot of every page."""


def cover(imprint: Imprint, dated: bool = True) -> Exhibit:
    return Exhibit(
        Box("authority", [Paragraph(imprint.authority)]) if imprint.authority else None,
        Box("masthead", [Paragraph(imprint.title)]),
        Box("strapline", [Paragraph(line) for line in imprint.subtitles]),
        [Box("notice", [Paragraph(strong(text))]) for text in imprint.notices],
        note(f"{date(imprint.date)} · " * dated + imprint.made_with),
        note((t("Fingerprint"), " ", Span(imprint.fingerprint, "hash"))),
    )


def data_sources(
    credits: Sequence[str],
    files: Mapping[str, bytes],
    originals: Mapping[str, str],
    notes: Sequence[tuple[str, Message]],
) -> Exhibit:
    rows: list[Row] = [[name, Span(digest(content), "hash")] for name, content in files.items()]
    rows += [[t("{name}, of which only an extract is archived", name=x), Span(y, "hash")] for x, y in originals.items()]
    return Exhibit(
        Heading(2, t("Sources of the data"), "sources"),
        Bullets(credits) if credits else Paragraph(t("The cycle file names no source for its data.")),
        Table([t("Input file"), "SHA-256"], rows, "ll"),
        [Heading(3, t("How the files were read")), Bullets([f"{name}: {say(text)}" for name, text in notes])]
        if notes
        else None,
    )
