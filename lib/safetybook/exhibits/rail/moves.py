"""What a correction moved, in words."""

from collections.abc import Sequence

from ...language import say, t
from ...rail.law.data import Network
from ...rail.moves import Move, Outcome
from ...rail.words import OWED
from ..blocks import Heading, Paragraph, Row, Table
from ..exhibit import Exhibit
from . import terms
from .phrases import categories


def _entity(move: Move, network: Network) -> str:
    return network.entities[move.entity].name if move.entity in network.entities else move.entity


def _verdict(outcome: Outcome | None) -> str:
    if outcome is None:
        return t("Not in the report")
    return (
        t("{verdict} (provisional)", verdict=terms.name(outcome.verdict))
        if outcome.provisional
        else terms.name(outcome.verdict)
    )


def move_line(move: Move, network: Network) -> str:
    return f"{_entity(move, network)}, {terms.name(move.category)}: {_verdict(move.before)} → {_verdict(move.after)}"


def move_sentence(move: Move, network: Network) -> str:
    return t(
        "the result of {entity} in {category} changes from “{before}” to “{after}”",
        entity=_entity(move, network),
        category=categories([move.category]),
        before=_verdict(move.before),
        after=_verdict(move.after),
    )


def duty_change(move: Move) -> str:
    before, after = move.actions
    words = {"category": categories([move.category]), "before": say(OWED[before]), "after": say(OWED[after])}
    if after == "none":
        return t("In {category}, we withdraw {before}.", **words)
    if before == "none":
        return t("In {category}, you now have {after}.", **words)
    return t("In {category}, in place of {before}, you now have {after}.", **words)


def move_table(moves: Sequence[Move], network: Network) -> Exhibit:
    rows: list[Row] = [
        [_entity(x, network), terms.name(x.category), _verdict(x.before), _verdict(x.after), terms.name(x.actions[1])]
        for x in moves
    ]
    header = [t("Entity"), t("Category"), t("As issued"), t("As corrected"), t("What is owed")]
    nothing = Paragraph(t("No verdict has moved."))
    return Exhibit(Heading(3, t("What the correction changes")), Table(header, rows, "lllll") if rows else nothing)
