"""What a notebook shows."""

from collections.abc import Iterable, Iterator

from .blocks import Block
from .writers import to_html, to_markdown, to_text


class Exhibit:
    """Blocks that show themselves in a notebook, on a terminal and in the report."""

    def __init__(self, *parts: Block | Iterable[Block] | None) -> None:
        self.blocks: list[Block] = []
        self.add(*parts)

    def add(self, *parts: Block | Iterable[Block] | None) -> None:
        for part in parts:
            if part is not None:
                self.blocks += [part] if isinstance(part, Block) else part

    def __iter__(self) -> Iterator[Block]:
        return iter(self.blocks)

    def __repr__(self) -> str:
        return to_text(self)

    def _repr_html_(self) -> str:
        return to_html(self)

    def _repr_markdown_(self) -> tuple[str, dict[str, bool]]:
        """The metadata tells the report that this is Pandoc's Markdown, and not Jupyter's."""
        return to_markdown(self), {"exhibit": True}
