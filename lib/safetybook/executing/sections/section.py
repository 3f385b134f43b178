"""Which cells go into the report, and in which of the forms that an output offers."""

import base64
import json
import re
import threading
from collections.abc import Mapping
from functools import cache
from typing import Any
from urllib.parse import quote

from bs4 import Tag
from nbconvert.exporters import TemplateExporter
from nbformat import NotebookNode

from ...exhibits.writers import chart_markdown
from ...language import current, t
from ...message import msg
from ..jobs import EXPECTS_ERROR, Job, Section, cell_number
from .context import Context
from .hiding import remover, tags_with_options
from .markup import cleaned, link_up
from .pictures import SVG
from .text import from_latex, from_markdown, from_terminal

CLOSING = "after-entities"
"""The tag that puts a cell after the entities' chapters."""
_LIVE = re.compile(r"widget|plotly|vega|bokeh|holoviews|javascript|geo\+json|/pdf|^video/|^audio/")
"""The types of output that only a running browser can show."""
_BREAK = "\x00"

_TEMPLATE = """\
{%- for closing in (false, true) -%}
{%- for cell in nb.cells if (resources.closing in cell.metadata.tags) == closing -%}
{{ resources.write(cell) }}
{%- endfor -%}
{%- if not closing -%}{{ resources.divider }}{%- endif -%}
{%- endfor -%}
"""


class _Writer:
    def __init__(self, job: Job) -> None:
        self.job, self.context = job, Context(job.name, job.template.path.parent)
        self.fragments: dict[str, tuple[str, Tag]] = {}

    def _fragment(self, markup: str) -> str:
        path = f"figures/{self.job.name}-{len(self.fragments) + 1}.json"
        self.fragments[path] = self.context.place, cleaned(markup, self.context)
        return f"```{{=safetybook}}\n{path}\n```"

    def _prose(self, cell: NotebookNode) -> str:
        if re.search(r"\{[^{}\n]*\.content-(hidden|visible)|::: *content-(hidden|visible)", cell.source):
            why = t(
                "Warning: {place}: .content-hidden and .content-visible work only in reports/, so this text is "
                "published. Put it in a cell of its own, tagged remove-cell.",
                place=self.context.place,
            )
            self.context.alerts.append(why)
        messages, parts = current().messages, re.split(r"(\n\s*\n)", cell.source)
        text = "".join(messages.get(each.strip(), each) for each in parts)
        return self._fragment(from_markdown(text, self.context))

    def _cut(self, about: Mapping[str, Any]) -> str:
        if "rows_left_out" not in about:
            return ""
        first, last = about["rows_left_out"]
        what = msg("rows {first} to {last} of this table", first=first, last=last)
        cure = t("Show fewer, or lift the limit with pd.set_option('display.max_rows', None).")
        return f"<p>{self.context.missing(what, cure)}</p>"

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
            return self._fragment(data["text/html"] + self._cut(metadata.get("text/html", {})))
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
        return self._fragment(context.missing(kind, t("Show it as text, a table or a picture.")))

    def cell(self, cell: NotebookNode) -> str:
        """Between two comments, by which a render error is traced to its cell."""
        parts = []
        self.context.place = t("{name}, cell {n}", name=self.job.template.name, n=cell.metadata.number)
        self.context.attachments = cell.get("attachments", {})
        if cell.cell_type == "markdown":
            parts.append(self._prose(cell))
        elif cell.cell_type == "raw":
            parts.append(self._fragment(from_terminal(cell.source)))
        for output in cell.get("outputs", []):
            if output.output_type == "stream":
                parts.append(self._fragment(from_terminal(output.text)))
            elif output.output_type != "error":
                parts.append(self._output(output.data, output.metadata))
            elif EXPECTS_ERROR in cell.metadata.tags:  # Any other is a clean exit.
                parts.append(self._fragment(from_terminal("\n".join(output.traceback))))
        text = "\n\n".join(parts)
        return f"<!-- cell {quote(self.context.place)} -->\n{text}\n<!-- end -->\n\n" if parts else ""


@cache
def _exporter(thread: int) -> TemplateExporter:
    exporter = TemplateExporter(raw_template=_TEMPLATE, default_preprocessors=[])
    exporter.register_preprocessor(remover(), enabled=True)
    return exporter


def to_section(notebook: NotebookNode, job: Job) -> tuple[Section, list[str]]:
    """Also returns the paths at which pictures were looked for."""
    writer = _Writer(job)
    cells = [
        NotebookNode(cell, metadata=NotebookNode(tags=tags_with_options(cell), number=cell_number(notebook, index)))
        for index, cell in enumerate(notebook.cells)
    ]
    # The exporter copies its resources, and with a bound method it would copy the writer.
    resources = {"closing": CLOSING, "divider": _BREAK, "write": lambda cell: writer.cell(cell)}
    text, _ = _exporter(threading.get_ident()).from_notebook_node(NotebookNode(notebook, cells=cells), resources)
    opening, _, closing = text.partition(_BREAK)
    context = writer.context
    link_up([body for _, body in writer.fragments.values()], job.name)
    for path, (place, body) in writer.fragments.items():
        fragment = {"place": place, "html": body.decode_contents()}
        context.figures[path] = json.dumps(fragment, ensure_ascii=False).encode(errors="replace")
    return Section(opening, closing, context.figures, context.pictures, context.alerts), context.reads
