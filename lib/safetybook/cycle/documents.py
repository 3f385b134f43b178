"""The report and the notices, assembled and ready to render."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..exhibits import frame
from ..exhibits.document import Box, Heading, note
from ..exhibits.frame import Imprint
from ..exhibits.rail.notice import notice, notice_files
from ..exhibits.writers import one_line, to_markdown
from ..inputs.cycle import Cycle
from ..language import current, say, t
from ..rail import Assessment
from .executing import Executed
from .project import Document, includes

LOGOS = ("logo.svg", "logo.png", "logo.jpg")
FOOTER_LENGTH = 80


def framed(
    source: str,
    imprint: Imprint,
    sources: Mapping[str, bytes],
    sections: Mapping[str, str],
    figures: Mapping[str, bytes],
) -> Document:
    """A document with its cover and its running text."""
    logo = next((f"![]({name})\n\n" for name in LOGOS if f"reports/{name}" in sources), "")
    title = one_line(imprint.title)
    short = title if len(title) <= FOOTER_LENGTH else f"{title[:FOOTER_LENGTH]}…"
    facts = {"title": title, "language": current().code, "contents": t("Contents")}
    facts |= {"footer": short, "fingerprint": imprint.fingerprint}
    return Document(
        source, imprint.date, facts, {"cover": logo + to_markdown(frame.cover(imprint)), **sections}, figures
    )


def sources_section(cycle: Cycle, inputs: Mapping[str, bytes], parameters: str = "") -> str:
    exhibit = frame.data_sources(cycle.credits, inputs, cycle.sources.notes)
    exhibit.add(note(t("Parameters: {values}", values=parameters)) if parameters else None)
    return to_markdown(exhibit)


def report(
    cycle: Cycle, parts: Sequence[Executed], imprint: Imprint, inputs: Mapping[str, bytes], sources: Mapping[str, bytes]
) -> Document:
    sections = {"rail": "", "aviation": "", "sources": sources_section(cycle, inputs)}
    figures: dict[str, bytes] = {}
    for each in parts:
        name = each.part.name
        order = [f"{name}-overview", *each.chapters]
        for job in order:
            sections[job] = each.outcomes[job].section.text
            figures |= each.outcomes[job].section.figures
        sections[f"{name}-closing"] = each.overview.section.closing
        heading = [Box("part", [Heading(1, say(each.part.title), f"part-{name}")])] if len(parts) > 1 else []
        sections[name] = f"{to_markdown(heading)}\n{includes([*order, f'{name}-closing'])}"
    return framed("report", imprint, sources, sections, figures)


def notices(assessment: Assessment, imprint: Imprint, sources: Mapping[str, bytes]) -> dict[str, Document]:
    """By file name."""
    documents = {}
    for entity, name in notice_files(assessment).items():
        result = assessment.results[entity, assessment.year]
        subtitle = t("Railway safety targets: assessment of {year}", year=assessment.year)
        own = replace(imprint, title=t("Notice to {entity}", entity=result.case.entity.name), subtitles=[subtitle])
        documents[name] = framed("notice", own, sources, {"notice": to_markdown(notice(result))}, {})
    return documents
