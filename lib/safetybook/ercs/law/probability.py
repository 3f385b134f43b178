"""Probability: the barrier model (Annex, 2), and conversion from RAT and ARMS-ERC (Appendix 2, 1.2)."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ...message import Message, msg
from ...superseding import corrected
from ..words import WORDS, either
from .data import Conversion, Occurrence, Settings, Step
from .tables import (
    BARRIER_WEIGHTS,
    EFFECTIVENESS,
    EFFECTIVENESS_OF_INDEX,
    HELD,
    LOW_ENERGY_AREAS,
    RAT_CLASSES,
    REMAINING,
)

ASSESSMENT, CALCULATION = "Annex, 2.1", "Annex, 2.2"
FROM_RAT, FROM_ARMS, MANUAL = "Appendix 2, 1.2(f)", "Appendix 2, 1.2(i)", "Appendix 2, 2.2"


class Probability(NamedTuple):
    route: str | None
    """`barriers`, `rat` or `arms`; None if none of them applies."""
    barrier_score: int | None
    why: Message
    point: str
    barrier_sum: int | None = None
    invalid: bool = False
    instead: "Probability | None" = None
    """Beside an invalid barrier assessment: the conversion that would apply without it."""


def barrier_fault(states: Sequence[str | None], area: str | None) -> Message | None:
    """Why an assessment is invalid, if it is (A3). With an unknown area, barrier 8 is given the benefit of doubt."""
    numbered = list(enumerate(states, 1))
    stopped = tuple(number for number, state in numbered if state == "stopped")
    remaining = tuple(number for number, state in numbered if state in REMAINING)
    if len(stopped) > 1:
        return msg("More than one barrier is stopped ({numbers}); only one can be.", numbers=stopped)
    if remaining and not stopped:
        return msg("Barriers are remaining ({numbers}), but none is stopped.", numbers=remaining)
    stop = stopped[0] if stopped else 0
    if early := tuple(number for number in remaining if number < stop):
        return msg("A barrier before the stopping one is remaining ({numbers}).", numbers=early)
    low_energy = area in LOW_ENERGY_AREAS
    if states[7] in HELD and area and not low_energy:
        return msg("Barrier 8 holds only for ground damage, excursion and other injuries.")
    if blank := tuple(n for n, state in numbered if state is None and n > stop and (n < 8 or low_energy)):
        return msg("Barriers that need a state are blank ({numbers}).", numbers=blank)
    return None


@lru_cache(maxsize=1 << 16)
def assess_barriers(states: tuple[str | None, ...], area: str | None) -> Probability:
    if fault := barrier_fault(states, area):
        return Probability("barriers", None, fault, ASSESSMENT, invalid=True)
    weights = [weight for weight, state in zip(BARRIER_WEIGHTS, states, strict=True) if state in HELD]
    total = sum(weights)
    score = (total + 1) // 2
    terms = " + ".join(map(str, weights)) + f" = {total}" if len(weights) > 1 else str(total)
    why = msg("Barrier weight sum {terms}, so barrier score {score}.", terms=terms, score=score)
    return Probability("barriers", score, why, CALCULATION, total)


@corrected
def mistyped(route: str, conversion: Conversion) -> Message | None:
    """Why the table for `rat` or `arms` cannot be the law's, if it cannot (A6)."""
    table, gravest_first = (conversion.rat, RAT_CLASSES) if route == "rat" else (conversion.arms, EFFECTIVENESS[::-1])
    given = [key for key in gravest_first if key in table]
    if swapped := [pair for pair in pairwise(given) if table[pair[0]] > table[pair[1]]]:
        graver, milder = (f"{route}.{key} = {table[key]}" for key in swapped[0])
        why = msg("a graver class ({key}) has more barriers than a milder one ({other})", key=graver, other=milder)
    elif route == "rat" and given and table[given[0]] == 0:
        why = msg("{key} is 0, but RAT does not score accidents", key=f"rat.{given[0]}")
    else:
        return None
    return either(
        msg("The conversion table is mistyped, and is not used: {why}. Correct [aviation.conversion].", why=why),
        msg("The conversion table is mistyped, and is not used."),
    )


def _converted(route: str, key: str, what: Message, conversion: Conversion) -> Probability:
    table, point = (conversion.rat, FROM_RAT) if route == "rat" else (conversion.arms, FROM_ARMS)
    if fault := mistyped(route, conversion):
        return Probability(route, None, fault, point)
    if key not in table:
        why = msg(
            "The conversion table is missing: fill in [aviation.conversion] in the cycle file ({key}), "
            "from the Annex to Regulation (EU) 2021/2082.",
            key=f"{route}.{key}",
        )
        plain = msg("The conversion table is missing, so its RAT or ARMS-ERC score cannot be converted.")
        return Probability(route, None, either(why, plain), point)
    source = msg("made-up values, not the law's") if conversion.made_up else conversion.source
    why = msg("{what} gives barrier score {score} (source: {source}).", what=what, score=table[key], source=source)
    return Probability(route, table[key], why, point)


def from_rat(occurrence: Occurrence, conversion: Conversion) -> Probability | None:
    """None if the occurrence has no RAT score."""
    overall = occurrence.rat_overall
    if not (overall or occurrence.rat_ground):
        return None
    if occurrence.atm_specific:
        why = msg("An ATM-specific occurrence cannot be converted from RAT; assess the barriers.")
    elif overall is None:
        why = msg("A ground-only RAT score needs the manual route; assess the barriers.")
    elif overall not in RAT_CLASSES:
        why = msg("This RAT severity ({value}) needs the manual route; assess the barriers.", value=overall)
    else:
        return _converted("rat", overall, msg("RAT “ATM Overall” severity {value}", value=overall), conversion)
    return Probability(None, None, why, MANUAL)


def from_arms(occurrence: Occurrence, conversion: Conversion) -> Probability | None:
    """None if the occurrence has no ARMS-ERC score."""
    stated, index = occurrence.arms_effectiveness, occurrence.arms_index
    if stated is None and index is None:
        return None
    implied = EFFECTIVENESS_OF_INDEX.get(int(index)) if index and index.denominator == 1 else None
    if index not in (None, 1) and implied is None:
        why = msg("The ARMS-ERC index ({index}) is not in the standard matrix; assess the barriers.", index=index)
        return Probability(None, None, why, MANUAL)
    if stated and implied and stated != implied:
        why = msg("The ARMS-ERC index ({index}) contradicts the stated effectiveness.", index=index)
        return Probability("arms", None, why, FROM_ARMS, invalid=True)
    if effectiveness := stated or implied:
        what = msg("ARMS-ERC effectiveness “{value}”", value=WORDS[effectiveness])
        if implied:
            what = msg("{what}, from index {index},", what=what, index=index)
        return _converted("arms", effectiveness, what, conversion)
    return Probability(None, None, msg("ARMS-ERC index 1 does not identify the effectiveness; state it."), FROM_ARMS)


_NOTHING = Probability(None, None, msg("There is no barrier assessment, and no RAT or ARMS-ERC score."), ASSESSMENT)


def _conversion(occurrence: Occurrence, conversion: Conversion) -> Probability:
    rat = from_rat(occurrence, conversion)
    if rat and rat.route:
        return rat
    arms = from_arms(occurrence, conversion)
    return arms if arms and arms.route else rat or arms or _NOTHING


def probability(occurrence: Occurrence, area: Step, settings: Settings) -> Probability:
    """A barrier assessment comes first, then RAT, then ARMS-ERC (A7)."""
    if not occurrence.has_assessment:
        return _conversion(occurrence, settings.conversion)
    assessed = assess_barriers(occurrence.barriers, area.value)
    return assessed._replace(instead=_conversion(occurrence, settings.conversion)) if assessed.invalid else assessed
