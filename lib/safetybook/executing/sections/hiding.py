"""The usual ways to keep a cell out of a report: Jupyter's tags, and Quarto's options."""

import re

from nbconvert.preprocessors import TagRemovePreprocessor
from nbformat import NotebookNode

from ..jobs import tags

_TAG_OF_OPTION = {"include": "remove-cell", "output": "remove-output"}
_PREAMBLE = re.compile(r"(?:[ \t]*(?:#.*|%%.*)?(?:\r?\n|\Z))*")
# A formatter puts a space into the mark, and Quarto allows for that.
_TURNED_OFF = re.compile(r"""^[ \t]*# *\| *(include|output) *: *["']?(?:false|no|off)\b""", re.I | re.M)


def tags_with_options(cell: NotebookNode) -> list[str]:
    """nbconvert knows only tags, so Quarto's options at the top of a code cell are turned into those."""
    preamble = _PREAMBLE.match(cell.source) if cell.cell_type == "code" else None
    options = _TURNED_OFF.findall(preamble[0]) if preamble else []
    return sorted({*tags(cell), *(_TAG_OF_OPTION[option.lower()] for option in options)})


def remover() -> TagRemovePreprocessor:
    return TagRemovePreprocessor(
        remove_cell_tags={"notebook-only", "remove-cell", "remove_cell"},
        remove_all_outputs_tags={"remove-output", "remove_output"},
    )
