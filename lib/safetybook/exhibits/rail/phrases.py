"""The sentences that several letters share, and the law as a letter cites it."""

import re
from collections.abc import Iterable

from ...language import t, translate
from ...rail.law.rules import Rules
from . import terms


def listed(parts: Iterable[str]) -> str:
    *some, last = parts
    return t("{some} and {last}", some=", ".join(some), last=last) if some else last


def categories(names: Iterable[str]) -> str:
    words = [t("“{name}”", name=terms.name(each)) for each in names]
    if words[1:]:
        return t("the risk categories {names}", names=listed(words))
    return t("the risk category {name}", name=words[0])


def law(rules: Rules) -> str:
    """Its title, with the short name by which the letter goes on to cite it."""
    title, short = translate(rules.title), translate(rules.short_title)
    return t("{title} (hereinafter “{short}”)", title=title, short=short) if short else title


def provision(rules: Rules, key: str) -> str:
    """A legal point in words, such as "point 7.1 of the Regulation" for "Reg. 7.1"."""
    point = rules.points.get(key, rules.points["actions"])
    mark, number = re.split(r"\s*(?=\d)|$", point, maxsplit=1)
    if number and mark in rules.in_words:
        return translate(rules.in_words[mark]).replace("{n}", number)
    return translate(point) if mark else t("point {n}", n=number)
