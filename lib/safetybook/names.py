"""Users' names: compared as a person would, and made safe for files and anchors."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from .message import Message, msg
from .superseding import corrected

Key = tuple[str, int]
"""Entity and year."""
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]+")

# Cyrillic and Greek letters, in lower case, that pass for Latin ones in either case. They are listed here, and not
# taken from Unicode's growing list, since an archived run must give the same findings for ever.
_TWINS = str.maketrans("авекмнорстухіјѕһӏԛԝ" + "αβεζηικμνορτυχ" + "ı", "abekmhopctyxijshlqw" + "abezhikmnoptyx" + "i")
# A capital I and a small l are both an upright stroke, for which U+01C0 stands. A capital L is not: IT is not LT.
_SHAPES = str.maketrans("IІΙl0", "\u01c0" * 4 + "O")
_CHARACTERS = {
    "LATIN": msg("the Latin letter"),
    "CYRILLIC": msg("the Cyrillic letter"),
    "GREEK": msg("the Greek letter"),
    "DIGIT": msg("the digit"),
}


def one_line(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def fold(text: str) -> str:
    """Text with case, diacritics, spacing and punctuation taken out of account."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+|[<>≤≥+%]", plain.casefold()))


def alphabetical(name: str) -> tuple[str, str]:
    """The key by which names are sorted for a reader. Numbers go by their value, so 2 comes before 10."""
    return re.sub(r"0*(\d+)", lambda number: f"{len(number[1]):05}{number[1]}", fold(name)), name


def bare(name: str) -> str:
    return fold(name).replace(" ", "") or name


@corrected
def looks(name: str) -> set[str]:
    """What a name can be taken for. A capital I passes for an i by its case, and for a small l by its shape."""
    return {bare(each).translate(_TWINS) for each in (name, name.translate(_SHAPES))}


def lookalikes(names: Iterable[str]) -> list[list[str]]:
    groups: dict[str, list[str]] = {}
    order = {name: place for place, name in enumerate(dict.fromkeys(names))}
    for name in order:
        group = sorted({name}.union(*(groups.get(look, ()) for look in looks(name))), key=order.__getitem__)
        groups |= {look: group for member in group for look in looks(member)}
    return list({group[0]: group for group in groups.values() if len(group) > 1}.values())


def _character(character: str) -> Message:
    kind = _CHARACTERS.get(unicodedata.name(character, "").partition(" ")[0], msg("the sign"))
    return msg("{kind} {character} ({code})", kind=kind, character=character, code=f"U+{ord(character):04X}")


def _differences(name: str, other: str) -> Iterator[Message]:
    ours, theirs = (
        [(place, character, part) for place, character in enumerate(each, 1) for part in fold(character)]
        for each in (name, other)
    )
    for (place, character, part), (_, twin, other_part) in zip(ours, theirs, strict=False):
        if part != other_part:
            yield msg(
                "character {place} of “{name}” is {character}, where “{other}” has {twin}",
                place=place,
                name=name,
                character=_character(character),
                other=other,
                twin=_character(twin),
            )


def lookalike_warning(group: Iterable[str]) -> Message:
    first, *others = group = sorted(group, key=lambda name: not bare(name).isascii())
    names = tuple(f"“{name}”" for name in group)
    if differences := tuple(each for name in others for each in islice(_differences(name, first), 3)):
        return msg(
            "These names look the same, but count as separate entities: {names}. The difference: {differences}.",
            names=names,
            differences=differences,
        )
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
