"""A folder in the making: its files, and the cover and fingerprint that its documents share."""

import datetime
from collections.abc import Callable, Mapping, Sequence

from ..archive import archived_inputs, fingerprint, with_manifest
from ..disk import digest
from ..exhibits import frame
from ..exhibits.blocks import note
from ..exhibits.frame import Imprint
from ..exhibits.writers import to_markdown
from ..inputs.loading import Inputs
from ..language import current, t
from ..names import one_line
from ..options import Options
from ..rendering import Document, choose_renderer, render, report_sources
from ..version import __version__

Progress = Callable[[str], None]
LOGOS = ("logo.svg", "logo.png", "logo.jpg")
FOOTER_LENGTH = 80


class Edition:
    def __init__(self, cycle: Inputs, options: Options) -> None:
        self.cycle, self.renderer = cycle, choose_renderer(options.renderer)
        self.date = options.date or cycle.date or datetime.date.today()
        self.copies, self.sources = archived_inputs(cycle), report_sources(cycle.workspace)
        self.files: dict[str, bytes] = {}
        self.add("inputs", self.copies)
        self.add("inputs/templates", self.sources)

    def add(self, folder: str, files: Mapping[str, bytes]) -> None:
        self.files |= {f"{folder}/{name}": content for name, content in files.items()}

    def imprint(self, title: str, subtitles: Sequence[str]) -> Imprint:
        """Call this once the inputs and the results are all there."""
        hashes, cycle = {name: digest(content) for name, content in self.files.items()}, self.cycle
        made_with = t(
            "Made with safetybook {version}; rendered by {renderer}",
            version=__version__,
            renderer=self.renderer.description,
        )
        mark = fingerprint(hashes, self.date.isoformat(), __version__)
        return Imprint(
            title, subtitles, cycle.authority, [cycle.notice] if cycle.notice else [], self.date, made_with, mark
        )

    def sources_section(self, parameters: str = "") -> str:
        exhibit = frame.data_sources(self.cycle.credits, self.copies, self.cycle.sources.notes)
        exhibit.add(note(t("Parameters: {values}", values=parameters)) if parameters else None)
        return to_markdown(exhibit)

    def document(
        self, source: str, imprint: Imprint, sections: Mapping[str, str], figures: Mapping[str, bytes]
    ) -> Document:
        """With its cover and its running text."""
        logo = next((f"![]({name})\n\n" for name in LOGOS if f"reports/{name}" in self.sources), "")
        title = one_line(imprint.title)
        short = title if len(title) <= FOOTER_LENGTH else f"{title[:FOOTER_LENGTH]}…"
        facts = {"title": title, "language": current().code, "contents": t("Contents")}
        facts |= {"footer": short, "fingerprint": imprint.fingerprint}
        return Document(
            source, self.date, facts, {"cover": logo + to_markdown(frame.cover(imprint)), **sections}, figures
        )

    def render(self, path: str, document: Document) -> None:
        """The path's ending gives the format."""
        self.files[path] = render(document, path.rpartition(".")[2], self.sources, self.renderer)

    def sealed(self, imprint: Imprint, **facts: str) -> dict[str, bytes]:
        facts |= {"fingerprint": imprint.fingerprint, "report_date": self.date.isoformat()}
        return with_manifest(self.files, facts | {"renderer": self.renderer.description})
