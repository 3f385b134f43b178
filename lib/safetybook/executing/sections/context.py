"""What the conversion of one notebook knows, and what it collects."""

import html
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ...language import t
from ...message import Message, msg


@dataclass
class Context:
    name: str
    folder: Path
    place: str = ""
    """The notebook and the cell in hand."""
    attachments: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    macros: str = ""
    """What formulas have defined so far, which MathJax remembers throughout a notebook."""
    figures: dict[str, bytes] = field(default_factory=dict)
    pictures: dict[str, bytes] = field(default_factory=dict)
    reads: list[str] = field(default_factory=list)
    alerts: list[str] = field(default_factory=list)

    def keep(self, content: bytes, extension: str) -> str:
        path = f"figures/{self.name}-{len(self.figures) + 1}.{extension}"
        self.figures[path] = content
        return path

    def placeholder(self, what: Message) -> str:
        text = html.escape(t("Not shown: {what}", what=what))
        return f'<span class="tex2jax_ignore" style="color:#6b4700;background:#ffe9ad">[{text}]</span>'

    def missing(self, what: Message, cure: str) -> str:
        """A placeholder for the reader, and a warning for the analyst."""
        text = t("Warning: {place}: the report cannot show {what}. {cure}", place=self.place, what=what, cure=cure)
        self.alerts.append(text)
        return self.placeholder(what)

    def live(self) -> str:
        cure = t("Show a picture or a table instead, or tag the cell notebook-only.")
        return self.missing(msg("content that needs a browser, such as an interactive chart, widget or video"), cure)
