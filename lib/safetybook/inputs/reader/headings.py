"""What a heading says: a column, a year, a unit, or several of these."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ...names import fold
from .form import Form, Schema
from .layout import Names, spellings

INDICATOR, VALUE, UNIT = "indicator", "value", "unit"
_SCALES = {
    word: Fraction(10**power)
    for power, words in {
        3: "thousand thousands ths thsd thous mii mie 000 1000 x1000 тыс тысяч тысячи тысячах",
        6: "million millions mil mln mn mio milion milioane млн миллионов миллионах",
        9: "billion billions bn mld mlrd miliard miliarde млрд",
    }.items()
    for word in fold(words).split()
}
_ODD_SCALE = re.compile(r"['’]000|[x×(] ?1?[ ,.]?000|\b(hundreds?|tens|sute|zeci|сотни)\b", re.IGNORECASE)
_FILLERS = frozenset(fold("x of the in de din pentru în в number numărul număr nr no count").split())
_HEADS = frozenset(
    fold("persons person people persoane pers units unități cases cazuri events чел человек ед шт").split()
)
_LENGTHS = frozenset(("km", "км", "kilometres", "kilometers", "kilometri"))
_BESIDE_YEAR = frozenset(fold("an anul year год г p provisional provizoriu preliminar preliminary").split())
_UNIT_NAMES: tuple[str, ...] = (
    "unit",
    "unit of measure",
    "unit of measurement",
    "UM",
    "U.M.",
    "u/m",
    "unitate",
    "unitatea",
)
_UNIT_NAMES += (
    "scale",
    "multiplier",
    "measured in",
    "unitatea de măsură",
    "unitate de măsură",
    "ед. изм.",
    "единица измерения",
)
_LONG_FORM = {
    INDICATOR: (
        *("indicators", "indicatorul", "indicatori", "indicatorii", "denumirea indicatorului", "denumire indicator"),
        *("measure", "variable", "metric", "item", "показатель"),
    ),
    VALUE: ("values", "valoare", "valoarea", "valori", "figure", "amount", "obs value", "значение"),
    UNIT: _UNIT_NAMES,
}
_GROUPS = frozenset(
    map(
        fold,
        (
            *("casualties", "victims", "victime", "traffic", "trafic", "traficul", "exposure", "infrastructure"),
            *("infrastructură", "network", "rețea", "scaling bases", "baze de etalonare", "year", "years", "an"),
            *("anul", "ani", "anii", INDICATOR, VALUE, *_LONG_FORM[INDICATOR], *_LONG_FORM[VALUE], *_UNIT_NAMES),
        ),
    )
)
"""Headings over others, which do not narrow what those mean."""


@dataclass(frozen=True)
class Heading:
    column: str | None = None
    year: int | None = None
    factor: Fraction | None = None
    strange: bool = False
    """It has words that are not known, or that contradict each other."""


def _words(text: str) -> list[str]:
    text = re.sub(r"10\s*(?:\^3|³)", " thousand ", re.sub(r"10\s*(?:\^6|⁶)", " million ", text[:200]))
    text = re.sub(r"\b1[ ,.]?000[ ,.]?000\b", " million ", text)
    text = re.sub(r"(?<!\d)1[ ,.]000\b", " thousand ", re.sub("[¹²³]", " ", text))
    return re.sub(r"\bper (an|year)\b", "", fold(text)).split()


def _is_year(word: str) -> bool:
    return re.fullmatch(r"(19[5-9]|2[01]\d)\d", word) is not None


def years_in(text: str) -> list[int]:
    return [int(word) for word in _words(text) if _is_year(word)]


def year_of(text: str) -> int | None:
    """The year, if the text says nothing else: 2021, 2021* or Anul 2021."""
    words = [word for word in _words(text.removesuffix(".0")) if word not in _BESIDE_YEAR]
    return int(words[0]) if len(words) == 1 and _is_year(words[0]) and text[0] != "-" else None


def is_scaled(text: str) -> bool:
    return any(word in _SCALES and not word.isdigit() for word in _words(text)) or bool(_ODD_SCALE.search(text))


class Headings:
    """A name is known by its words in any order, so that it may be spread over several cells."""

    def __init__(self, schema: Schema, form: Form) -> None:
        self.schema, self.form, self.names = schema, form, Names(schema, form)
        named = {x: (*schema.aliases.get(x, ()), *schema.phrases.get(x, ())) for x in schema.columns}
        meanings: dict[frozenset[str], set[str]] = {}
        for column, names in (named | (_LONG_FORM if schema.yearly else {})).items():
            for name in (form.columns[column],) if column in form.columns else (column, *names):
                meanings.setdefault(frozenset(_words(name)) - _FILLERS, set()).add(column)
        self.known = {words: min(columns) for words, columns in meanings.items() if words and len(columns) == 1}
        self.vocabulary = frozenset().union(*self.known, *map(str.split, _GROUPS), _FILLERS)
        self._read: dict[tuple[str, ...], Heading] = {}

    def is_worded(self, text: str) -> bool:
        """Whether it is made of words that headings have."""
        return all(word in self.vocabulary or word in _SCALES or _is_year(word) for word in _words(text))

    def is_key(self, *parts: str) -> bool:
        return self(*parts).column not in (None, VALUE, *self.schema.numbers)

    def is_ignored(self, *texts: str) -> bool:
        return any(fold(text).replace(" ", "") in self.names.ignored for text in (*texts, " ".join(texts)) if text)

    def __call__(self, *parts: str) -> Heading:
        if parts not in self._read:
            tries = zip(*(spellings(part) for part in parts if part), strict=True)
            found = [self._heading(each) for each in dict.fromkeys(tries)] or [Heading()]
            self._read[parts] = next((each for each in found if not each.strange), found[0])
        return self._read[parts]

    def _column(self, words: frozenset[str]) -> str | None:
        if column := self.known.get(words) or self.known.get(words - _HEADS):
            return column
        column = self.known.get(words - _LENGTHS)
        return column if column and column.endswith("_km") else None

    def _heading(self, parts: Sequence[str]) -> Heading:
        factors = {_SCALES[word] for part in parts for word in _words(part) if word in _SCALES}
        if len(factors) < 2 and (column := self.names.column(" ".join(parts))):
            return Heading(column, factor=min(factors, default=None))
        years, bags, plain = {year for part in parts for year in years_in(part)}, [], False
        for part in parts:
            words = [word for word in _words(part) if word not in _SCALES and not _is_year(word)]
            bag = frozenset(words) - _FILLERS - (_BESIDE_YEAR if years_in(part) else frozenset())
            plain |= bool(words) and bag <= _HEADS | _LENGTHS
            if bag:
                bags.append((" ".join(word for word in words if word in bag) in _GROUPS or fold(part) in _GROUPS, bag))
        telling = [bag for is_group, bag in bags if not is_group]
        if not telling and not years and not factors:
            telling = [bag for _, bag in bags[:1] if bag in self.known]
        said = frozenset().union(*telling)
        column, own = self._column(said), [self.known[bag] for bag in telling if bag in self.known]
        if len(own) == len(telling) > 1 and (len(set(own)) == 1 or own == ["passenger_train_km", "train_km"]):
            column = own[0]  # The second is its unit.
        elif len(own) > 1 and column != own[0]:
            column = None
        if column and column not in self.schema.numbers and (years or (factors and column != VALUE)):
            return Heading(strange=True)
        if len(years) > 1 or len(factors) > 1 or (not column and said - _HEADS - _LENGTHS):
            return Heading(strange=True)
        return Heading(column, min(years, default=None), min(factors, default=Fraction(1) if plain else None))
