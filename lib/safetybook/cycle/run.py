"""The whole cycle: notebooks, results, report."""

import datetime
import shutil
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from .. import __version__
from ..errors import RunError
from ..exhibits import frame
from ..exhibits.document import Box, Heading, slug
from ..exhibits.writers import to_markdown
from ..inputs.cycle import Cycle
from ..language import say, speaking, t
from .folder import replacing
from .jobs import Job, Outcome
from .manifest import write_manifest
from .options import Options
from .parts import Part, parts_of
from .pool import Pool
from .project import includes, lay_out, report_sources, write_files
from .render import choose_renderer

Progress = Callable[[str], None]


@dataclass
class Executed:
    """One part's notebooks, run."""

    part: Part
    assessment: Any
    overview: Outcome
    outcomes: dict[str, Outcome]
    chapters: list[str]
    """The jobs of the year reported on."""
    departures: list[str] = field(default_factory=list)
    """The notebooks whose result is not the library's."""


def _execute(cycle: Cycle, part: Part, pool: Pool) -> Executed:
    path = str(cycle.file.path.resolve())
    template = cycle.workspace.find(f"notebooks/{part.name}_entity.ipynb")
    jobs = {
        (entity, year): Job(
            f"{part.name}-{slug(entity)}-{year}",
            f"{entity}, {year}",
            template,
            {"cycle": path, "entity": entity, "year": year},
            case,
        )
        for (entity, year), case in part.cases.items()
    }
    outcomes = dict(zip(jobs, pool.run(list(jobs.values())), strict=True))
    departures = []
    for key, outcome in outcomes.items():
        if not isinstance(outcome.result, part.result_type):
            raise RunError(
                f"{template.name} failed for {jobs[key].label}: it must deliver {part.result_type.__name__}."
            )
        if outcome.result != part.assess_case(part.cases[key]):
            departures.append(jobs[key].label)
    assessment = part.collect({key: outcome.result for key, outcome in outcomes.items()})

    template = cycle.workspace.find(f"notebooks/{part.name}_overview.ipynb")
    job = Job(
        f"{part.name}-overview",
        f"the {part.name} overview, {part.year}",
        template,
        {"cycle": path},
        assessment,
    )
    (overview,) = pool.run([job])
    if overview.result != part.overview_result(assessment):
        departures.append(template.name)
    named = {job.name: overview} | {jobs[key].name: outcome for key, outcome in outcomes.items()}
    chapters = [job.name for (_, year), job in jobs.items() if year == part.year]
    return Executed(part, assessment, overview, named, chapters, departures)


def _sections(parts: list[Executed]) -> tuple[dict[str, str], dict[str, bytes]]:
    sections = {"rail": "", "aviation": ""}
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
    return sections, figures


def _notices(cycle: Cycle, parts: list[Executed]) -> list[str]:
    notices = [cycle.notice] if cycle.notice else []
    if departures := [label for each in parts for label in each.departures]:
        which = "; ".join(departures[:5]) + "; …" * (len(departures) > 5)
        notices.append(t("Edited notebooks gave results that differ from the standard method: {which}.", which=which))
    return notices


def run_cycle(cycle: Cycle, out: Path, options: Options, progress: Progress) -> None:
    renderer, date = choose_renderer(options.renderer), cycle.date or datetime.date.today()
    with replacing(out) as (stage, scratch), speaking(cycle.language):
        parts, counter = parts_of(cycle), count(1)
        total = sum(len(part.cases) + 1 for part in parts)
        pool = Pool(
            options.workers,
            cycle.language,
            options.timeout,
            lambda job: progress(f"[{next(counter)}/{total}] {job.label}"),
        )
        executed = [_execute(cycle, part, pool) for part in parts]
        for each in executed:
            write_files(stage / "results", each.part.result_files(each.assessment))
            write_files(stage / "notebooks", {f"{name}.ipynb": x.notebook for name, x in each.outcomes.items()})

        sources = report_sources(cycle.workspace)
        sections, figures = _sections(executed)
        made_with = t(
            "Made with safetybook {version}; rendered by {renderer}",
            version=__version__,
            renderer=renderer.description,
        )
        subtitles = [say(part.subtitle) for part in parts]
        imprint = frame.Imprint(cycle.title, subtitles, cycle.authority, _notices(cycle, executed), date, made_with)
        sections["cover"] = to_markdown(frame.cover(imprint))
        files = {file.name: file.content for file in cycle.sources.files.values()}
        sections["sources"] = to_markdown(frame.data_sources(cycle.credits, files, cycle.sources.notes))
        facts = {
            "title": cycle.title,
            "language": cycle.language.code,
            "contents": t("Contents"),
            "footer": cycle.title,
        }
        for form in options.formats:
            progress(f"Rendering report.{form} with {renderer.description}")
            lay_out(scratch / form, sources, sections, figures)
            shutil.move(renderer.render(scratch / form, "report", form, date, facts), stage)
        write_manifest(stage, {"report_date": date.isoformat(), "renderer": renderer.description})
