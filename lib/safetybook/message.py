"""Sentences that are worded where the facts are known and translated where they are shown."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple


def _plain(value: object) -> str:
    return f"{float(value):,.15g}" if isinstance(value, Fraction | float) else str(value)


def _filled(template: str, words: dict[str, str]) -> str:
    """A value that ends in a full stop, such as "S.A.", ends its sentence too."""
    for name, word in words.items():
        if word.endswith("."):
            template = re.sub(rf"(?<={{{name}}})\.(?!\.)", "", template)
    return template.format(**words)


class Message(NamedTuple):
    """An English template, which is also its key in a language catalogue, and the values for it."""

    template: str
    values: tuple[tuple[str, object], ...] = ()

    def render(
        self,
        translate: Callable[[str], str] = str,
        show: Callable[[object], str] = _plain,
        tidy: bool = True,
        for_reader: bool = False,
    ) -> str:
        def word(value: object) -> str:
            if isinstance(value, Either):
                return word(value.reader if for_reader else value.analyst)
            if isinstance(value, Message):
                return value.render(translate, show, tidy, for_reader)
            if isinstance(value, tuple):
                return ("; " if value and isinstance(value[0], Message) else ", ").join(map(word, value))
            return show(value)

        template, words = translate(self.template), {name: word(value) for name, value in self.values}
        return _filled(template, words) if tidy else template.format(**words)

    def __str__(self) -> str:
        """As in `results/`, where an archived run must find every character again."""
        return self.render(tidy=False)


@dataclass(frozen=True)
class Either:
    """A value that an analyst needs as the files have it, and a reader in words: a column's name, or a cure."""

    analyst: object
    reader: object


def msg(template: str, /, **values: object) -> Message:
    return Message(template, tuple(values.items()))


def span(years: Iterable[int]) -> str:
    """Rising years, with each unbroken run as first–last."""
    runs = [[year for _, year in run] for _, run in groupby(enumerate(years), lambda pair: pair[1] - pair[0])]
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs)
