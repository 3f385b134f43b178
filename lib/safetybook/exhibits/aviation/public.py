"""The annual safety review: counts alone, with no entity, id, exact date or text from the register."""

from typing import TYPE_CHECKING

from ...ercs.assessment import Assessment, Overview
from ...language import exact, t
from ..blocks import Box, Heading, Inline, Paragraph
from ..exhibit import Exhibit
from . import summary, terms
from .charts import area_chart, trend_chart

if TYPE_CHECKING:
    from ..charts import Chart


def review(assessment: Assessment, found: Overview) -> list["Exhibit | Chart"]:
    scored, settings = assessment.of_year(assessment.year), assessment.register.settings
    counted = terms.counted(assessment.year, found.total), terms.MADE_UP * bool(terms.made_up(scored, settings))
    lines: list[Inline] = [counted, *summary.classes(scored), *summary.cautions(scored, found)]
    if pending := found.total.bands["pending"]:
        lines.append(
            t("Pending occurrences have no score yet, and must not be read as low risk: {n}.", n=exact(pending))
        )
    privacy = t("Occurrence reports are confidential, so this review gives totals only.")
    parts = [
        Exhibit(
            Heading(2, t("Aviation risk: summary"), "ercs-summary"),
            Box("headline", list(map(Paragraph, lines))),
            Paragraph(f"{summary.scheme()} {privacy}"),
        ),
        Exhibit(terms.made_up_note(assessment.scored, settings)),
        summary.matrix(scored, settings),
        summary.areas(found.areas, scored, settings),
        area_chart(found.areas),
        summary.barriers(found.barriers, scored),
        summary.trend(assessment, found),
        trend_chart(found.years),
    ]
    return [each for each in parts if each is not None]
