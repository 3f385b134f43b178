"""What tells the reader of a long report which volume holds what."""

from collections.abc import Mapping, Sequence

from ..language import t
from .blocks import Box, Heading, Paragraph, Row, Table
from .exhibit import Exhibit

NAMES_IN_ROW = 12


def volume_path(number: int) -> str:
    return f"volumes/report-{number:02}.pdf"


def chapter_name(name: str, part: int) -> str:
    return t("{name}, part {part}", name=name, part=part) if part else name


def continuation(name: str, part: int, volume: int) -> Exhibit:
    return Exhibit(
        Box("chapter", [Heading(2, chapter_name(name, part))]),
        Box("lead", [Paragraph(t("Continued from volume {number}.", number=volume))]),
    )


def continued_in(volume: int) -> Exhibit:
    return Exhibit(Paragraph(t("Continued in volume {number}.", number=volume)))


def volume_table(names: Mapping[int, Sequence[str]], anchor: str) -> Exhibit:
    """`names` has the chapters of each annex volume."""
    rows: list[Row] = [
        [str(number), volume_path(number), "; ".join(own[start : start + NAMES_IN_ROW])]
        for number, own in names.items()
        for start in range(0, len(own), NAMES_IN_ROW)
    ]
    lead = t(
        "Each entity's chapter, with its working, is in one of these volumes. "
        "They are part of this report, and carry its fingerprint."
    )
    return Exhibit(
        Box("chapter", [Heading(2, t("Annex volumes"), anchor)]),
        Box("lead", [Paragraph(lead)]),
        Table([t("Volume"), t("File"), t("Entities")], rows, "rll"),
    )
