"""Comparing names as a person would."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable


def fold(text: str) -> str:
    """Text with case, diacritics, spacing and punctuation taken out of account."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+|[<>≤≥+%]", plain.casefold()))


def lookalikes(names: Iterable[str]) -> list[list[str]]:
    groups = defaultdict(list)
    for name in dict.fromkeys(names):
        groups[fold(name).replace(" ", "") or name].append(name)
    return [group for group in groups.values() if len(group) > 1]
