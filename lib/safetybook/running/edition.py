"""A folder in the making: its files, and the cover and fingerprint that its documents share."""

import re
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from ..archive import archived_inputs, fingerprint, with_manifest
from ..disk import digest
from ..executing import Section
from ..exhibits.cover import Imprint, cover, data_sources
from ..exhibits.exhibit import Exhibit
from ..exhibits.letters import sections
from ..exhibits.writers import chart_markdown, to_markdown
from ..inputs.edited import edited_rules
from ..inputs.loading import Inputs
from ..language import current, say, t
from ..methods import Method, Paper, Review, methods_of
from ..names import fold, one_line
from ..options import Options
from ..rendering import Document, check_sources, choose_renderer, includes, render, report_sources
from ..version import __version__
from .used import used_files

Progress = Callable[[str], None]
LOGOS = ("logo.svg", "logo.png", "logo.jpg")
FOOTER_LENGTH = 80
ACTIONS = "reports/actions.md"


class Edition:
    def __init__(self, cycle: Inputs, options: Options, progress: Progress, methods: Sequence[Method]) -> None:
        """The inputs of any method that is not among `methods` are left out."""
        progress(cycle.workspace.describe(cycle.file.path))
        self.cycle, self.renderer = cycle, choose_renderer(options.renderer, progress)
        self.date = options.date or cycle.report_date
        self.methods, self.sources = methods, report_sources(cycle.workspace)
        check_sources(self.sources, self.renderer, options.formats)
        self.restrictions = [say(each.restriction) for each in methods if each.restriction]
        self.formats, self.progress = options.formats, progress
        self.files: dict[str, bytes] = {}
        self.copies: dict[str, bytes] = {}
        self.originals: dict[str, str] = {}
        self._warnings: list[str] = []
        self.add("inputs/templates", self.sources)

    def _copy_inputs(self) -> None:
        cycle, methods = self.cycle, self.methods
        extracts = {(each.name, key): found for each in methods for key, found in each.extracts(cycle).items()}
        dropped = {each.name for each in methods_of(cycle)} - {each.name for each in methods}
        self.copies = archived_inputs(cycle, extracts, dropped)
        self.originals = {each.name: each.sha256 for found in extracts.values() for each in found}
        shared = {each.sha256 for found in extracts.values() for each in found} & set(map(digest, self.copies.values()))
        self._warnings += [
            t(
                "{name} is archived whole, with its protected reports, because another table is read from it. "
                "Split it.",
                name=name,
            )
            for name, sha256 in self.originals.items()
            if sha256 in shared
        ]
        self.add("inputs", self.copies)

    def add(self, folder: str, files: Mapping[str, bytes]) -> None:
        self.files |= {f"{folder}/{name}": content for name, content in files.items()}

    def adopt(self, section: Section, templates: str) -> None:
        """Keep a notebook's warnings, and the files that it used beside both its template and its executed copy."""
        files, warnings = used_files(section, templates, self.cycle)
        self._warnings += [*section.alerts, *warnings]
        for place, content in files.items():
            self.files.setdefault(f"inputs/templates/{place}", content)
            if place.startswith(f"{templates}/"):
                self.files.setdefault(f"notebooks{place.removeprefix(templates)}", content)

    def warnings(self) -> list[str]:
        """Each once, although a cell runs for every entity and is rendered in every format."""
        distinct: dict[str, str] = {}
        for text in self._warnings:
            distinct.setdefault(text.partition("\n")[0], text)
        return list(distinct.values())

    def imprint(self, title: str, subtitles: Sequence[str]) -> Imprint:
        """Call this once the results are all there."""
        self._copy_inputs()
        hashes, cycle = {name: digest(content) for name, content in self.files.items()}, self.cycle
        made_with = t(
            "Made with safetybook {version}; rendered by {renderer}",
            version=__version__,
            renderer=self.renderer.description,
        )
        mark = fingerprint(hashes, self.date.isoformat(), __version__)
        notices = [*filter(None, [cycle.notice]), *map(say, edited_rules(cycle))]
        return Imprint(title, subtitles, cycle.authority, notices, self.date, made_with, mark)

    def sources_section(self) -> str:
        return to_markdown(data_sources(self.cycle.credits, self.copies, self.originals, self.cycle.sources.notes))

    def restricted(self, imprint: Imprint) -> Imprint:
        mark = t("RESTRICTED") if self.restrictions else ""
        return replace(imprint, notices=[*self.restrictions, *imprint.notices], mark=mark)

    def public(self, review: Review, imprint: Imprint) -> dict[str, Document]:
        """By path. Of the cycle's own words it has only the authority and the warning, if they name no one."""
        secrets = [f" {fold(name)} " for name in review.secrets if fold(name)]

        def harmless(text: str) -> bool:
            return not any(name in f" {fold(text)} " for name in secrets)

        withheld = t("The full report carries a warning that cannot be printed here.")
        own = replace(
            imprint,
            title=review.title,
            subtitles=[t("Public edition")],
            authority=imprint.authority if harmless(imprint.authority or "") else None,
            notices=[text if harmless(text) else withheld for text in imprint.notices],
        )
        actions = re.sub(r"<!--.*?-->", "", self.sources.get(ACTIONS, b"").decode(errors="replace"), flags=re.DOTALL)
        if not harmless(actions):
            why = t("{actions} names an entity of the register, and is printed in the public edition.", actions=ACTIONS)
            self._warnings.append(why)
        charts = {f"figures/public-{n}.svg": x for n, x in enumerate(review.parts) if not isinstance(x, Exhibit)}
        text = "\n".join(
            to_markdown(x) if isinstance(x, Exhibit) else chart_markdown(f"figures/public-{n}.svg", x.description)
            for n, x in enumerate(review.parts)
        )
        parts = {"cover": to_markdown(cover(own, dated=False)), "review": text}
        document = self.document("public", own, parts, {path: x.svg.encode() for path, x in charts.items()})
        return {f"public/review.{form}": replace(document, tagged=True) for form in self.formats}

    def letters(self, papers: Mapping[str, Paper], imprint: Imprint) -> dict[str, Document]:
        """By path. One in a folder is always a PDF, and a Word file too if that is asked for."""
        documents: dict[str, Document] = {}
        for stem, paper in papers.items():
            own = replace(imprint, title=say(paper.title))
            parts = {key: to_markdown(x) for key, x in sections(paper.letter(), self.cycle.stationery, own).items()}
            # A working folder's notice.qmd may include the whole letter under this one name.
            document = self.document(
                paper.source, own, parts | {"notice": includes(["letter", "signature", "annex"])}, {}
            )
            forms = ["pdf", *{"docx"} & set(self.formats)] if "/" in stem else self.formats
            documents |= {f"{stem}.{form}": replace(document, tagged=True) for form in forms}
        return documents

    def document(
        self, source: str, imprint: Imprint, parts: Mapping[str, str], figures: Mapping[str, bytes]
    ) -> Document:
        """With its cover and its running text."""
        logo = next((chart_markdown(name, t("Logo")) + "\n" for name in LOGOS if f"reports/{name}" in self.sources), "")
        title = one_line(imprint.title)
        short = title if len(title) <= FOOTER_LENGTH else f"{title[:FOOTER_LENGTH]}…"
        facts = {
            "title": " · ".join(filter(None, [title, imprint.volume])),
            "language": current().code,
            "contents": t("Contents"),
        }
        facts |= {
            "footer": " · ".join(filter(None, [imprint.mark, short, imprint.volume])),
            "fingerprint": imprint.fingerprint,
        }
        front = logo + (parts.get("cover") or to_markdown(cover(imprint)))
        return Document(source, self.date, facts, {**parts, "cover": front}, figures, self.cycle.tagged)

    def render(self, documents: Mapping[str, Document], meanwhile: Callable[[], object] = lambda: None) -> None:
        """By their paths, whose endings give the formats. Two go at a time, and mostly wait for other programs."""

        def one(path: str) -> tuple[bytes, list[str]]:
            return render(documents[path], path.rpartition(".")[2], self.sources, self.renderer)

        self.progress(t("Rendering with {description}", description=self.renderer.description))
        threads = ThreadPoolExecutor(2)
        try:
            rendered = threads.map(one, documents)
            meanwhile()
            for path, (content, warnings) in zip(documents, rendered, strict=True):
                self.files[path] = content
                self._warnings += warnings
        finally:
            threads.shutdown(cancel_futures=True)

    def sealed(self, imprint: Imprint, **facts: str) -> dict[str, bytes]:
        facts |= {"fingerprint": imprint.fingerprint, "report_date": self.date.isoformat()}
        return with_manifest(self.files, facts | {"renderer": self.renderer.description})
