"""An executed notebook as a section of the report, through nbconvert."""

import base64
import html
import re
import threading
from functools import cache
from typing import Any

import pypandoc
from nbconvert.exporters import TemplateExporter
from nbformat import NotebookNode

from ..language import Language
from .jobs import Section

NOTEBOOK_ONLY, CLOSING = "notebook-only", "after-entities"
"""Cell tags: leave the cell out of the report; put it after the entities' chapters."""
IMAGES = {"image/svg+xml": "svg", "image/png": "png", "image/jpeg": "jpg"}
_BREAK = "\x00"

_TEMPLATE = """\
{%- for closing in (false, true) -%}
{%- for cell in nb.cells -%}
{%- set tags = cell.metadata.get("tags", []) -%}
{%- if resources.notebook_only not in tags and (resources.closing in tags) == closing -%}
{%- if cell.cell_type == "markdown" -%}
{{ resources.writer.prose(cell) }}
{%- elif cell.cell_type == "code" -%}
{%- for output in cell.outputs -%}{{ resources.writer.output(output) }}{%- endfor -%}
{%- endif -%}
{%- endif -%}
{%- endfor -%}
{%- if not closing -%}{{ resources.divider }}{%- endif -%}
{%- endfor -%}
"""


def _verbatim(text: str) -> str:
    text = re.sub(r"\x1b\[[0-9;]*m|[\x00-\x08\x0b-\x1f]", "", text).rstrip()
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    # Quarto obeys a shortcode even in a code block, unless something parts its braces.
    text = text.replace("{{<", "{\u200b{<").replace("```{", "```\u200b{")
    return f"{fence}\n{text}\n{fence}"


class _Writer:
    """Words one notebook's cells, and collects their pictures."""

    def __init__(self, name: str, language: Language) -> None:
        self.name, self.language = name, language
        self.figures: dict[str, bytes] = {}

    def _keep(self, data: Any) -> str | None:
        for kind, extension in IMAGES.items():
            if kind in data:
                path = f"figures/{self.name}-{len(self.figures) + 1}.{extension}"
                self.figures[path] = data[kind].encode() if extension == "svg" else base64.b64decode(data[kind])
                return path
        return None

    def prose(self, cell: NotebookNode) -> str:
        paragraphs = re.split(r"\n\s*\n", cell.source.strip())
        text = "\n\n".join(self.language.messages.get(each, each) for each in paragraphs)
        for name, data in cell.get("attachments", {}).items():
            text = text.replace(f"attachment:{name}", self._keep(data) or "")
        return text + "\n\n"

    def output(self, output: NotebookNode) -> str:
        if output.output_type == "stream":
            return _verbatim(output.text) + "\n\n" if output.name == "stdout" else ""
        data = output.get("data", {})
        if "text/markdown" in data:
            text = data["text/markdown"]
        elif path := self._keep(data):
            alt = output.metadata.get("image/svg+xml", {}).get("alt", "")
            text = f'![]({path}){{alt="{html.escape(alt).replace("{", "").replace(chr(92), "")}"}}'
        elif "text/html" in data:  # As HTML, a DataFrame would vanish from the PDF.
            plain = "markdown-raw_html-raw_attribute-native_divs-fenced_divs-simple_tables-multiline_tables"
            text = pypandoc.convert_text(data["text/html"], plain, "html", extra_args=["--wrap=none"])
            text = text.replace("{{\\<", "\\{\\{\\<")
        elif "text/latex" in data:
            text = data["text/latex"]
        else:
            text = _verbatim(data.get("text/plain", ""))
        return f"{text}\n\n"


@cache
def _exporter(thread: int) -> TemplateExporter:
    return TemplateExporter(raw_template=_TEMPLATE, default_preprocessors=[])


def to_section(notebook: NotebookNode, name: str, language: Language) -> Section:
    writer = _Writer(name, language)
    # nbconvert deep-copies its resources. That would copy the writer, but leaves these functions bound to it.
    functions = {"prose": lambda cell: writer.prose(cell), "output": lambda output: writer.output(output)}
    resources = {"notebook_only": NOTEBOOK_ONLY, "closing": CLOSING, "divider": _BREAK, "writer": functions}
    text, _ = _exporter(threading.get_ident()).from_notebook_node(notebook, resources)
    opening, _, closing = text.partition(_BREAK)
    return Section(opening, closing, writer.figures)
