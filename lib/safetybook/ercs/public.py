"""The figures of one year that anyone may see. The public edition is written from these alone."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeVar

from .assessment import with_barriers
from .disclosure import Disclosure
from .law.approval import is_approved
from .law.data import CASUALTIES, NOT_ACCIDENTS
from .law.scoring import Scored
from .law.tables import AREAS, FAILED

K = TypeVar("K", bound=Hashable)
BANDS = ("unscored", "red", "yellow", "green", "A")
"""Only neighbours are merged, so what has no score goes with the high risks, and never with the low alone."""


class Toll(NamedTuple):
    number: int
    whole: bool
    """False if it may be higher."""


class Share(NamedTuple):
    """Exact, or else only known to lie between two bounds."""

    least: Fraction
    most: Fraction


@dataclass(frozen=True)
class Year:
    total: int | None
    accidents: Toll | None
    casualties: dict[str, Toll]
    bands: dict[tuple[str, ...], int]


@dataclass(frozen=True)
class Details:
    """What is not among these is zero or withheld, and no reader can tell which."""

    approved: Share | None
    classes: dict[str, int]
    areas: dict[str, int]
    scores: dict[str, int]
    """A letter alone counts those that have that severity and no score."""
    barriers: dict[tuple[int, str], int]


def _band(scored: Scored) -> str:
    return scored.band if scored.score else "unscored"


def _bands(year: Disclosure) -> dict[tuple[str, ...], int]:
    """A line is drawn after a band if the count up to it may be published."""
    if not year.total or year.total < year.smallest:
        return {}
    upto = {len(BANDS): year.total}
    for end in (1, 3, 2, 4):
        if (number := year.count(lambda x, end=end: _band(x) in BANDS[:end])) is not None:  # type: ignore[misc]
            upto[end] = number
    groups, start, before = {}, 0, 0
    for end, number in sorted(upto.items()):
        if number > before or (BANDS[start:end] in (("red",), ("yellow",), ("green",)) and upto.get(1) != year.total):
            groups[BANDS[start:end]] = number - before
        start, before = end, number
    return groups


def _casualties(year: Disclosure, name: str) -> Toll | None:
    """A death or a serious injury makes an accident. Where the register says otherwise, it is not public anyway."""
    pairs = [(each.occurrence.occurrence_class, getattr(each.occurrence, name)) for each in year.scored]
    if all(number is None for _, number in pairs):
        return None
    lesser = [number for kind, number in pairs if number and kind in NOT_ACCIDENTS]
    withheld = sum(lesser) if len(lesser) < year.smallest else 0
    return Toll(sum(number or 0 for _, number in pairs) - withheld, not withheld and ("accident", None) not in pairs)


def totals(year: Disclosure) -> Year:
    classes = {each.occurrence.occurrence_class for each in year.scored}
    accidents = Toll(year.accidents, not classes & {None, "unknown"}) if classes - {None, "unknown"} else None
    casualties = {name: toll for name in CASUALTIES if (toll := _casualties(year, name))}
    return Year(year.total, accidents, casualties, _bands(year))


def _admitted(year: Disclosure, kinds: Callable[[Scored], Iterable[K]]) -> dict[K, int]:
    """The largest first, so that what is withheld to cover a small count is small too."""
    counts = Counter(kind for each in year.scored for kind in kinds(each))
    large = sorted((kind for kind in counts if counts[kind] >= year.smallest), key=lambda x: (-counts[x], str(x)))
    return {kind: counts[kind] for kind in large if year.count(lambda x, kind=kind: kind in kinds(x))}  # type: ignore[misc]


def _approved(year: Disclosure) -> Share | None:
    """If it cannot be exact, it is a range that is wide enough for several counts."""
    scores = [each for each in year.scored if each.score]
    if len(scores) < year.smallest:
        return None
    share = Fraction(sum(map(is_approved, scores)), len(scores))
    if share in (0, 1) or (year.count(lambda x: x.score) and year.count(is_approved)):
        return Share(share, share)
    parts = next((each for each in (10, 4, 2) if len(scores) >= each * year.smallest), None)
    return Share(Fraction(int(share * parts), parts), Fraction(int(share * parts) + 1, parts)) if parts else None


def _barriers(scored: Scored) -> Sequence[tuple[int, str]]:
    states = enumerate(scored.occurrence.barriers if with_barriers([scored]) else (), 1)
    return [(n, "failed" if state in FAILED else "stopped") for n, state in states if state in (*FAILED, "stopped")]


def details(year: Disclosure) -> Details:
    """Ask for the `totals` first, as they matter most."""
    if not year.total:
        return Details(None, {}, {}, {}, {})
    return Details(
        approved=_approved(year),
        classes=_admitted(year, lambda x: {x.occurrence.occurrence_class or ""} & {"serious_incident", "incident"}),
        areas=_admitted(year, lambda x: [area for area in AREAS if area == x.area.value]),
        scores=_admitted(year, lambda x: {x.score or x.letter or "A"} - {"A"}),
        barriers=_admitted(year, _barriers),
    )
