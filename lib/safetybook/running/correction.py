"""What a cover says of other runs: the one that it corrects, and changes to earlier ones that it lacks."""

from collections.abc import Sequence

from ..exhibits.blocks import some
from ..inputs.loading import Inputs
from ..language import t
from ..methods import Method

MOST_MOVES = 8


def corrects(cycle: Inputs) -> list[str]:
    """For every document."""
    if (run := cycle.corrects) is None:
        return []
    text = t(
        "CORRECTION of the run “{name}” of {date}, whose fingerprint is {fingerprint}.",
        name=run.name,
        date=run.date,
        fingerprint=run.fingerprint,
    )
    return [text]


def incomplete(left_behind: Sequence[str]) -> list[str]:
    """For every document."""
    text = t("Changes to the record of earlier years that this assessment lacks: {n}.", n=len(left_behind))
    return [text] * bool(left_behind)


def what_moved(cycle: Inputs, methods: Sequence[Method]) -> list[str]:
    """For the report alone, since it names entities."""
    if cycle.corrects is None:
        return []
    moves = [line for each in methods for line in each.moves()]
    text = t("What moved: {moves}.", moves=some(moves, MOST_MOVES, "; ")) if moves else t("No result has moved.")
    return [f"{text} {t('Inputs revised: {n}.', n=cycle.corrects.revised)}"]
