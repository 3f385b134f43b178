"""Where a figure or a supplied value stands in the inputs."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import product

from ...language import exact, t
from ...message import span
from ...rail.assessment import Assessment
from ...rail.law.data import Entity, Supplied
from ...rail.law.indicators import INDICATORS, PERSONS
from ...rail.law.targets import Target
from ...rail.notes import Place
from ..blocks import Block, Heading, Inline, Row, Span, Table, note, strong
from ..exhibit import Exhibit
from . import terms

SUPPLIED = "railways-supplied"


def places(entity: Entity, year: int, column: str) -> Iterator[Place]:
    """Several for a sum: of the five categories (R2), or of a successor's parts (R15)."""
    for part in entity.parts or (entity,):
        own = part.figures.get(year, {})
        summed = column in ("killed_total", "injured_total") and column not in own
        for each in [column.replace("total", who) for who in PERSONS] if summed else [column]:
            if place := part.place(year, each):
                yield place


def in_words(found: Iterable[Place]) -> str:
    rows: dict[tuple[str, str | None], set[int]] = {}
    for place in found:
        rows.setdefault((place.file, place.sheet), set()).add(place.row)
    return "; ".join(
        ", ".join(
            [
                file,
                *[t("sheet “{name}”", name=sheet)] * bool(sheet),
                t("rows {rows}", rows=span(sorted(own))) if len(own) > 1 else t("row {row}", row=min(own)),
            ]
        )
        for (file, sheet), own in rows.items()
    )


def traced(entity: Entity, year: int, column: str, value: Fraction | None) -> Inline:
    """An input figure. On a screen it shows its own source."""
    text = "?" if value is None else exact(value)
    return Span(text, hint=hint) if (hint := in_words(places(entity, year, column))) else text


def columns_of(indicator: str) -> tuple[str, ...]:
    """Those that its working shows."""
    spec = INDICATORS[indicator]
    return *spec.casualties, *spec.base, "train_km", spec.accidents


def sources_note(entity: Entity, years: Iterable[int], columns: Iterable[str]) -> Block | None:
    used = in_words(place for year, column in product(sorted(years), columns) for place in places(entity, year, column))
    return note((strong(t("Source of the figures:")), f" {used}.")) if used else None


def supplied_values(assessment: Assessment, targets: Iterable[Target]) -> Exhibit:
    """Every one in use, which is where a working's link to it leads."""

    def row(what: str, given: Supplied) -> Row:
        where = in_words([given.place]) if given.place else "–"
        return [
            what,
            terms.indicator_name(given.indicator),
            terms.rate(given.value),
            str(given.applies_from),
            given.source,
            where,
        ]

    entities, rows = assessment.network.entities, []
    for target in targets:
        shared = (t("CST"), target.supplied or target.carried), (t("Average"), target.supplied_average)
        own = ((f"{t('NRV')}: {entities[name].name}", x.supplied or x.carried) for name, x in target.nrvs.items())
        rows += [row(what, given) for what, given in (*shared, *own) if given]
    if not rows:
        return Exhibit()
    header = [
        t("Value"),
        t("Indicator"),
        t("Rate"),
        t("From the assessment of"),
        t("Source"),
        t("Where it is recorded"),
    ]
    return Exhibit(
        Heading(3, t("Supplied values and their sources"), SUPPLIED),
        Table(header, rows, "llrrll"),
        note(t("Rates are in 10⁻⁹ FWSI per unit of base.")),
    )
