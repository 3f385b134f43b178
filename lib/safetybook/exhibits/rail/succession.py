"""Railways that have closed, merged or changed their name, and the sums that a successor is assessed on."""

from collections.abc import Iterator

from ...language import exact, t
from ...rail.assessment import Assessment
from ...rail.law.data import Case, Entity, reported
from ...rail.law.indicators import FIGURES
from ...rail.law.succession import gone_from, unneeded
from ..blocks import Box, Heading, Paragraph, Row, Table, note
from ..exhibit import Exhibit
from . import terms


def endings(assessment: Assessment) -> Iterator[Paragraph]:
    network = assessment.network
    for entity in (each for each in network.by_name if each.ended):
        facts = {"entity": entity.name, "ended": entity.ended, "year": gone_from(entity, network.rules)}
        if entity.successor:
            text = t(
                "{entity} ended in {ended}. Its duties pass to {successor}, which is assessed on the figures of both "
                "from the assessment of {year} (reading R15).",
                successor=network.entities[entity.successor].name,
                **facts,
            )
        else:
            text = t(
                "{entity} ended in {ended}, and is left out from the assessment of {year}. Its casualties stay in the "
                "totals, and its duties stay open (reading R15).",
                **facts,
            )
        yield Paragraph(text)


def _terms(entity: Entity, year: int, column: str) -> str:
    def term(part: Entity) -> str:
        value = reported(part.figures.get(year, {}), column)
        return exact(value) if value is not None else "0" if column in unneeded(part) else "?"

    return " + ".join(term(part) for part in entity.parts if part.existed(year))


def taken_over(case: Case) -> Exhibit:
    """Each sum in the working, as its parts."""
    entity = case.entity
    if not entity.parts:
        return Exhibit()
    names = ", ".join(t("{entity} (to {year})", entity=x.name, year=x.ended) for x in entity.parts[1:])
    text = t("Its figures and accidents include those of: {names}.", names=names)
    if entity.merged_from:
        text += " " + t("Its reference values, and the steps of the years before the merger, come from the sums.")
    years = [year for year in entity.figures if sum(part.existed(year) for part in entity.parts) > 1]
    columns = [x for x in FIGURES if any(x in part.figures.get(year, {}) for part in entity.parts for year in years)]
    legend = t(
        "The order is: {names}. A ? is a gap, which leaves the sum blank.",
        names=", ".join(x.name for x in entity.parts),
    )
    exhibit = Exhibit(
        Heading(3, t("Figures taken over")), Box("lead", [Paragraph(text)]) if columns else Paragraph(text)
    )
    for some in (years[start : start + 3] for start in range(0, len(years), 3)):
        rows: list[Row] = [[terms.figure_name(x), *(_terms(entity, year, x) for year in some)] for x in columns]
        exhibit.add(Table([t("Data year"), *map(str, some)], rows, "l" + "r" * len(some)))
    exhibit.add(note(legend) if columns else None)
    return exhibit
