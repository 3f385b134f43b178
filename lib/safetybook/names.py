"""Users' names: compared as a person would, and made safe for files and anchors."""

import hashlib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable

from .message import Message, msg

Key = tuple[str, int]
"""Entity and year."""
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]+")


def one_line(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def fold(text: str) -> str:
    """Text with case, diacritics, spacing and punctuation taken out of account."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+|[<>≤≥+%]", plain.casefold()))


def alphabetical(name: str) -> tuple[str, str]:
    """The key by which names are sorted for a reader. Numbers go by their value, so 2 comes before 10."""
    return re.sub(r"0*(\d+)", lambda number: f"{len(number[1]):05}{number[1]}", fold(name)), name


def lookalikes(names: Iterable[str]) -> list[list[str]]:
    groups = defaultdict(list)
    for name in dict.fromkeys(names):
        groups[fold(name).replace(" ", "") or name].append(name)
    return [group for group in groups.values() if len(group) > 1]


def lookalike_warning(group: Iterable[str]) -> Message:
    names = tuple(f"“{name}”" for name in group)
    return msg(
        "These names differ only in case, spacing or accents, and count as separate entities: {names}.", names=names
    )


def slug(name: str, marked: bool = False) -> str:
    """A name made safe for an anchor or a file. One that had to be altered is marked with its hash."""
    ascii_name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    safe = re.sub(r"[^A-Za-z0-9_]+", "-", ascii_name).strip("-")[:40]
    if (
        safe == name
        and not marked
        and not re.fullmatch(r"CON|PRN|AUX|NUL|COM\d|LPT\d|.*_[0-9a-f]{8}", safe, re.IGNORECASE)
    ):
        return safe
    return f"{safe or 'x'}_{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def file_stems(names: Iterable[str]) -> dict[str, str]:
    """Slugs that stay apart on a disk that ignores case."""
    distinct = list(dict.fromkeys(names))
    counts = Counter(name.lower() for name in distinct)
    return {name: slug(name, marked=counts[name.lower()] > 1) for name in distinct}
