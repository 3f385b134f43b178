"""A cell with an occurrence's class: ECCAIRS's numbered labels, and plain words in English, Romanian and Albanian."""

import json
import re
from collections import Counter

from ...message import Message, msg
from ...names import fold
from ...superseding import corrected
from ..reader import Table

COLUMN, MOST_NAMED = "occurrence_class", 20
_NUMBERS = {
    "100": "accident",
    "200": "serious_incident",
    **dict.fromkeys(("300", "301", "302"), "incident"),
    **dict.fromkeys(("400", "501", "502"), "other"),
    "500": "unknown",
}
"""ECCAIRS's attribute 431."""
_OF_AVIATION = re.compile(r"\b(aviation|aircraft|air|atm|aviatic|aerian|de aviatie|ajror|(i|ne) aviacion(it)?)\b")
_SERIOUS = "serious|grav|serios|serioz|i rende"
_OUTCOME = f"(non ?)?fatale?|(ne)?mortal|(cu|fara) (victime|decese)|(me|pa) (fatalitet|viktima|vdekje)|{_SERIOUS}"
_LESSER = "major|minor|significant|semnificativ|i madh|i lehte"
_LABELS = {
    "accident": f"(({_OUTCOME}) )?(accident(s|e|ul)?|aksident[ie]?)( ({_OUTCOME}))?",
    "serious_incident": f"serious incidents?|incident(i|ul)? ({_SERIOUS})|incidente (grave|serioze)",
    "incident": f"(({_LESSER}) )?incident(s|i|ul)?( ({_LESSER}))?",
    "other": "other( class)?|alta clasa|altele|tjeter|observation|observatie|occurrence with no flight intended"
    "|(occurrence )?(without|no) safety effect|(eveniment )?fara efect asupra sigurantei|(ngjarje )?pa efekt ne siguri",
    "unknown": "unknown|not determined|undetermined|necunoscuta?|nedeterminata?|(e |i )?(panjohur|papercaktuar)",
}
"""Each must match the whole label, or a “near accident” would be an accident."""


def occurrence_class(text: str) -> str | Message:
    """Either the number or the label will do, but they must not disagree."""
    folded = fold(text)
    label = " ".join(_OF_AVIATION.sub(" ", re.sub(r"^\d+ | \d+$", "", folded)).split())
    found = {name for name, pattern in _LABELS.items() if re.fullmatch(pattern, label)}
    found |= {_NUMBERS[number] for number in re.findall(r"^\d+|\d+$", folded) if number in _NUMBERS}
    if len(found) == 1:
        return found.pop()
    return msg(
        "'{cell}' is not a known class, and counts as unknown. In the cycle file give this table {line}, with the "
        "right one of: {options}.",
        cell=text,
        line=f'values.{COLUMN}.{json.dumps(text, ensure_ascii=False)} = "accident"',
        options=("accident", "serious_incident", "incident", "other"),
    )


@corrected
def read_classes(table: Table) -> list[str | Message | None]:
    cells = table.read(COLUMN, occurrence_class)
    strange = Counter(each for each in cells if isinstance(each, Message))
    table.layout.notes += [msg("{why} Rows with it: {n}.", why=x, n=n) for x, n in strange.most_common(MOST_NAMED)]
    if (rest := len(strange) - MOST_NAMED) > 0:
        table.layout.notes.append(msg("further classes that are not known, and are among the findings: {n}", n=rest))
    return cells
