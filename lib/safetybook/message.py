"""Sentences that are worded where the facts are known and translated where they are shown."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby


def _plain(value: object) -> str:
    return f"{float(value):,.15g}" if isinstance(value, Fraction | float) else str(value)


@dataclass(frozen=True)
class Message:
    """An English template, which is also its key in a language catalogue, and the values for it."""

    template: str
    values: tuple[tuple[str, object], ...] = ()

    def render(self, translate: Callable[[str], str] = str, show: Callable[[object], str] = _plain) -> str:
        def word(value: object) -> str:
            if isinstance(value, Message):
                return value.render(translate, show)
            if isinstance(value, tuple):
                return ("; " if value and isinstance(value[0], Message) else ", ").join(map(word, value))
            return show(value)

        return translate(self.template).format(**{name: word(value) for name, value in self.values})

    def __str__(self) -> str:
        return self.render()


def msg(template: str, /, **values: object) -> Message:
    return Message(template, tuple(values.items()))


def span(years: Iterable[int]) -> str:
    """Rising years, with each unbroken run as first–last."""
    runs = [[year for _, year in run] for _, run in groupby(enumerate(years), lambda pair: pair[1] - pair[0])]
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs)
