"""Which cells go into the report, and in which of the forms that an output offers."""

import base64
import json
import re
import threading
from collections.abc import Mapping
from functools import cache
from itertools import groupby
from typing import Any
from urllib.parse import quote

from bs4 import Tag
from nbconvert.exporters import TemplateExporter
from nbformat import NotebookNode

from ...exhibits.writers import chart_markdown
from ...language import Language
from ...message import msg
from ..jobs import Job, Section, cell_number
from .context import Context
from .markup import cleaned, link_up
from .pictures import SVG
from .text import from_latex, from_markdown, from_terminal

NOTEBOOK_ONLY, CLOSING = "notebook-only", "after-entities"
"""Cell tags: leave the cell out of the report; put it after the entities' chapters."""
_LIVE = re.compile(r"widget|plotly|vega|bokeh|holoviews|javascript|geo\+json|/pdf|^video/|^audio/")
"""The types of output that only a running browser can show."""
_BREAK = "\x00"

_TEMPLATE = """\
{%- for closing in (false, true) -%}
{%- for cell in nb.cells -%}
{%- set tags = cell.metadata.get("tags", []) -%}
{%- if resources.notebook_only not in tags and (resources.closing in tags) == closing -%}
{{ resources.write(loop.index0) }}
{%- endif -%}
{%- endfor -%}
{%- if not closing -%}{{ resources.divider }}{%- endif -%}
{%- endfor -%}
"""


class _Writer:
    def __init__(self, notebook: NotebookNode, job: Job, language: Language) -> None:
        self.notebook, self.job, self.context = notebook, job, Context(job.name, job.template.path.parent, language)
        self.fragments: dict[str, tuple[str, Tag]] = {}

    def _fragment(self, markup: str) -> str:
        path = f"figures/{self.job.name}-{len(self.fragments) + 1}.json"
        self.fragments[path] = self.context.place, cleaned(markup, self.context)
        return f"```{{=safetybook}}\n{path}\n```"

    def _prose(self, cell: NotebookNode) -> str:
        messages, parts = self.context.language.messages, re.split(r"(\n\s*\n)", cell.source)
        text = "".join(messages.get(each.strip(), each) for each in parts)
        return self._fragment(from_markdown(text, self.context))

    def _output(self, data: Mapping[str, Any], metadata: Mapping[str, Any]) -> str:
        context = self.context
        if metadata.get("text/markdown", {}).get("exhibit"):
            return str(data["text/markdown"])
        if alt := metadata.get(SVG, {}).get("alt"):  # One of the kit's charts, as wide as the page.
            return chart_markdown(context.keep(data[SVG].encode(), "svg"), alt)
        picture = max((kind for kind in data if kind.startswith("image/")), default=None)  # SVG, if there is one.
        live = any(map(_LIVE.search, data))
        if live and not picture:
            return self._fragment(context.live())
        if "text/html" in data and not (picture and (live or "<script" in data["text/html"])):
            return self._fragment(data["text/html"])
        if "text/markdown" in data:
            return self._fragment(from_markdown(data["text/markdown"], context))
        if "text/latex" in data:
            return self._fragment(from_latex(data["text/latex"], context))
        if picture:
            coded = base64.b64encode(data[SVG].encode()).decode() if picture == SVG else data[picture]
            given = {**metadata, **metadata.get(picture, {})}
            facts = {key: str(given[key]) for key in ("width", "height", "alt") if key in given}
            tag = Tag(name="img", attrs={"src": f"data:{picture};base64,{coded}", **facts})
            return self._fragment(f"<p>{tag}</p>")
        if "application/json" in data:
            return self._fragment(from_terminal(json.dumps(data["application/json"], indent=2, ensure_ascii=False)))
        if "text/plain" in data or not data:
            return self._fragment(from_terminal(data.get("text/plain", "")))
        kind = msg("an output of the type {kind}", kind=", ".join(data))
        return self._fragment(context.missing(kind, "Show it as text, a table or a picture."))

    def cell(self, index: int) -> str:
        """Between two comments, by which a render error is traced to its cell."""
        cell, parts = self.notebook.cells[index], []
        self.context.place = f"{self.job.template.name}, cell {cell_number(self.notebook, index)}"
        self.context.attachments = cell.get("attachments", {})
        if cell.cell_type == "markdown":
            parts.append(self._prose(cell))
        elif cell.cell_type == "raw":
            parts.append(self._fragment(from_terminal(cell.source)))
        for printed, outputs in groupby(cell.get("outputs", []), lambda output: output.output_type == "stream"):
            if printed:
                parts.append(self._fragment(from_terminal("".join(output.text for output in outputs))))
            else:
                parts += [self._output(output.data, output.metadata) for output in outputs]
        text = "\n\n".join(parts)
        return f"<!-- cell {quote(self.context.place)} -->\n{text}\n<!-- end -->\n\n" if parts else ""


@cache
def _exporter(thread: int) -> TemplateExporter:
    return TemplateExporter(raw_template=_TEMPLATE, default_preprocessors=[])


def to_section(notebook: NotebookNode, job: Job, language: Language) -> tuple[Section, list[str]]:
    """Also returns the paths at which pictures were looked for."""
    writer = _Writer(notebook, job, language)
    resources = {"notebook_only": NOTEBOOK_ONLY, "closing": CLOSING, "divider": _BREAK}
    # The exporter copies its resources, and with a bound method it would copy the writer.
    write = {"write": lambda index: writer.cell(index)}
    text, _ = _exporter(threading.get_ident()).from_notebook_node(notebook, resources | write)
    opening, _, closing = text.partition(_BREAK)
    context = writer.context
    link_up([body for _, body in writer.fragments.values()], job.name)
    for path, (place, body) in writer.fragments.items():
        fragment = {"place": place, "html": body.decode_contents()}
        context.figures[path] = json.dumps(fragment, ensure_ascii=False).encode(errors="replace")
    return Section(opening, closing, context.figures, context.pictures, context.alerts), context.reads
