"""Rows that are the sum of the others, and would count every casualty twice."""

import re
from collections.abc import Iterable
from fractions import Fraction

from ...names import fold
from ..law.data import Entity

_TOTAL = re.compile(
    r"\b((sub)?total(s|ul|e|uri)?|overall|in ansamblu|итого?|всего|в целом)\b"
    r"|^(all|sum|suma|toate|все|сумма|eu ?(2[78])?( 2020)?)$"
    r"|^(all (railways|entities|operators)|sum of|toate (caile|entitatile)|все (железные|предприятия))\b"
)


def named_as_total(entity: Entity) -> bool:
    """In English, Romanian or Russian."""
    return any(_TOTAL.search(fold(name)) for name in (entity.id, entity.name))


def sums_of(entities: Iterable[Entity]) -> dict[tuple[int, str], Fraction]:
    sums: dict[tuple[int, str], Fraction] = {}
    for entity in entities:
        for year, figures in entity.figures.items():
            for column, value in figures.items():
                sums[year, column] = sums.get((year, column), 0) + value
    return sums


def is_sum(entity: Entity, others: Iterable[Entity]) -> bool:
    """Whether every figure that it has is that of the others together."""
    own, theirs = sums_of([entity]), sums_of(others)
    return any(own.values()) and all(theirs.get(place, 0) == value for place, value in own.items())
