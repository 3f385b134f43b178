"""A cell of occurrence categories: ICAO's codes, its names for them, and the names of key risk areas (A5)."""

import re
import unicodedata
from collections.abc import Collection
from functools import cache

from ...ercs.law.tables import AREAS
from ...names import fold
from .words import AREA_WORDS, CATEGORY_WORDS

_CODE_LIST = re.compile(r"[A-Z-]+([ /]+[A-Z-]+)*")


def split_codes(text: str) -> tuple[str, ...]:
    """`RE, LOC-G`, `[RAMP]` and ECCAIRS's `RE: Runway excursion` all give their codes."""
    codes: list[str] = []
    text = re.sub(r"\([^)]*\)", "", text).replace("–", "-").replace("‑", "-").replace("ATM/CNS", "ATM")
    for part in re.split(r"[,;|+\n]| / ", text):
        first, *labels = (piece.strip(" []'\"") for piece in re.split(r":| - ", part))
        codes += re.split(r"[ /]+", first.upper()) if _CODE_LIST.fullmatch(first) or " " not in first else [first]
        # What follows is a label, unless it is a code too or ends in the code of the next label.
        codes += [code for label in labels if _CODE_LIST.fullmatch(label) for code in re.split(r"[ /]+", label)]
        codes += [found[0] for label in labels[:-1] if (found := re.search(r"\b[A-Z][A-Z-]+$", label))]
    return tuple(dict.fromkeys(filter(None, codes)))


@cache
def _names() -> tuple[re.Pattern[str], list[str]]:
    """A pattern with a group for each name, and the groups' codes. A name must fill its place in the list."""
    words = CATEGORY_WORDS | {area: (area, *AREA_WORDS[area]) for area in AREAS}
    names = sorted(((fold(name), code) for code in words for name in words[code]), key=lambda pair: -len(pair[0]))
    # Excel writes ? for ș and ț in the Romanian code page.
    groups = ("(" + re.sub("[st]", r"[\g<0>?]", name).replace(" ", r"[\W_]{0,4}") + "s?)" for name, _ in names)
    before, after = r"(?:^|(?<=[,;|+\n/:])|(?<= [-–] ))[ \['\"]{0,4}\(?", r"[ )\]'\".]{0,4}(?=$|[,;|+\n/:(]| [-–] )"
    return re.compile(f"{before}(?:{'|'.join(groups)}){after}", re.IGNORECASE), [code for _, code in names]


def category_codes(text: str, own: Collection[str] = ()) -> tuple[str, ...]:
    """A word that is one of the cycle's `own` categories is left as it is."""
    pattern, codes = _names()
    named, rest, start = [], "", 0
    for found in pattern.finditer("".join(unicodedata.normalize("NFD", letter)[0] for letter in text)):
        group = found.lastindex or 0
        if text[found.start(group) : found.end(group)].upper() not in own:
            named.append(codes[group - 1])
            rest, start = f"{rest}{text[start : found.start()]},", found.end()
    return tuple(dict.fromkeys((*split_codes(rest + text[start:]), *named)))
