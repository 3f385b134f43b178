"""An executed notebook as a section of the report, saying what JupyterLab shows.

The kit's exhibits are Pandoc Markdown already. Every other cell or output becomes a fragment of plain HTML in a
file of its own, which `rendering/cells.lua` turns into Pandoc's elements once the document has been read.
"""

from .section import to_section
