"""What a notebook shows."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from ..language import current
from .blocks import Block
from .columns import columns_of, titled_tables
from .writers import to_html, to_markdown, to_text

if TYPE_CHECKING:
    from pandas import DataFrame


class Exhibit:
    """Blocks that show themselves in a notebook, on a terminal and in the report."""

    def __init__(self, *parts: Block | Iterable[Block] | None, mark: str = "") -> None:
        """`mark` is the notice of a what-if, for the DataFrames that are taken from it."""
        self.blocks: list[Block] = []
        self._language, self._what_if = current(), mark
        self.add(*parts)

    def add(self, *parts: Block | Iterable[Block] | None) -> None:
        for part in parts:
            if part is not None:
                self.blocks += [part] if isinstance(part, Block) else part

    def frames(self) -> dict[str, "DataFrame"]:
        """Its tables by their titles, with their figures as numbers."""
        import pandas as pd

        from .marked import marked

        tables = titled_tables(self).items()
        return {title: marked(pd.DataFrame(columns_of(x, self._language)), self._what_if) for title, x in tables}

    def __iter__(self) -> Iterator[Block]:
        return iter(self.blocks)

    def __repr__(self) -> str:
        return to_text(self)

    def _repr_html_(self) -> str:
        return to_html(self)

    def _repr_markdown_(self) -> tuple[str, dict[str, bool]]:
        """The metadata tells the report that this is Pandoc's Markdown, and not Jupyter's."""
        return to_markdown(self), {"exhibit": True}
