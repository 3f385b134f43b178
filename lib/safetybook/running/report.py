"""The report's documents: one for each format, and for a long PDF its annex volumes too."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..exhibits.blocks import Box, Heading
from ..exhibits.cover import Imprint
from ..exhibits.volumes import chapter_name, continuation, continued_in, volume_path, volume_table
from ..exhibits.writers import to_markdown
from ..language import say, t
from ..methods import METHODS
from ..rendering import Chapter, Document, annexes, includes
from .edition import Edition
from .notebooks import Executed


def _chapters(part: Executed) -> list[Chapter]:
    sections = {job: part.outcomes[job].section for job in part.chapters}
    return [Chapter(job, name, sections[job].text, sections[job].figures) for job, name in part.chapters.items()]


def _report(edition: Edition, parts: Sequence[Executed], imprint: Imprint, instead: Mapping[str, str]) -> Document:
    """`instead` has, by method, what stands in place of its entities' chapters."""
    sections = dict.fromkeys(METHODS, "") | {"sources": edition.sources_section()}
    figures: dict[str, bytes] = {}
    own = b"".join(content for path, content in edition.sources.items() if path.endswith("md"))
    for each in parts:
        name = each.method.name
        for job in (each.overview, *each.chapters):
            if job == each.overview or name not in instead or f"sections/{job}.md".encode() in own:
                sections[job] = each.outcomes[job].section.text
                figures |= each.outcomes[job].section.figures
        sections[f"{name}-closing"] = each.outcomes[each.overview].section.closing
        heading = [Box("part", [Heading(1, say(each.method.title), f"part-{name}")])] if len(parts) > 1 else []
        middle = instead.get(name) or includes(each.chapters)
        sections[name] = f"{to_markdown(heading)}\n{includes([each.overview])}{middle}\n{includes([f'{name}-closing'])}"
    return edition.document("report", imprint, sections, figures)


def _annex(edition: Edition, imprint: Imprint, number: int, volumes: Mapping[int, Sequence[Chapter]]) -> Document:
    sections = {x.key: x.text for x in volumes[number]}
    first, last, following = volumes[number][0], volumes[number][-1], volumes.get(number + 1)
    if first.part > 1:
        sections[first.key] = f"{to_markdown(continuation(first.name, first.part, number - 1))}\n{first.text}"
    if following and following[0].part > 1:
        sections[last.key] += to_markdown(continued_in(number + 1))
    figures = {path: content for x in volumes[number] for path, content in x.figures.items()}
    return edition.document("volume", imprint, sections | {"chapters": includes(sections)}, figures)


def _volumes(edition: Edition, parts: Sequence[Executed], imprint: Imprint) -> dict[str, Document]:
    shared = annexes(list(map(_chapters, parts)))
    methods = dict(enumerate((each.method for each, own in zip(parts, shared, strict=True) for _ in own), 2))
    volumes = dict(enumerate((volume for own in shared for volume in own), 2))
    if not volumes:
        return {"report.pdf": _report(edition, parts, imprint, {})}

    def numbered(number: int, *lines: str) -> Imprint:
        volume = t("Volume {number} of {count}", number=number, count=len(volumes) + 1)
        return replace(imprint, subtitles=[*lines, volume], volume=volume)

    names = {number: [chapter_name(x.name, x.part) for x in own] for number, own in volumes.items()}
    tables = {
        method.name: to_markdown(
            volume_table({n: names[n] for n in names if methods[n] is method}, f"volumes-{method.name}")
        )
        for method in dict.fromkeys(methods.values())
    }
    documents = {"report.pdf": _report(edition, parts, numbered(1, *imprint.subtitles), tables)}
    for number, own in names.items():
        span = " – ".join(dict.fromkeys([own[0], own[-1]]))
        about = (t("Annex: {entities}", entities=span), t("The summary, the method and the sources are in volume 1."))
        cover = numbered(number, say(methods[number].subtitle), *about)
        documents[volume_path(number)] = _annex(edition, cover, number, volumes)
    overviews = [each.outcomes[each.overview].section for each in parts]
    everything = {1: [Chapter("", "", x.text + x.closing, x.figures) for x in overviews], **volumes}
    places = {
        anchor: t("volume {number}", number=number)
        for number in reversed(everything)
        for chapter in everything[number]
        for anchor in chapter.anchors
    }
    return {path: replace(document, places=places) for path, document in documents.items()}


def report_documents(edition: Edition, parts: Sequence[Executed], imprint: Imprint) -> dict[str, Document]:
    """By path. The PDF comes first, so that the workbooks are done before the whole report takes its memory."""
    whole = {f"report.{form}": _report(edition, parts, imprint, {}) for form in edition.formats if form != "pdf"}
    return (_volumes(edition, parts, imprint) if "pdf" in edition.formats else {}) | whole
