"""The whole cycle: notebooks, results, report, workbook and notices, published together or not at all."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from .. import __version__
from ..exhibits.frame import Imprint
from ..exhibits.workbook import SHEETS, audit_workbook
from ..inputs.cycle import Cycle
from ..language import say, speaking, t
from . import documents, manifest
from .archive import archived_inputs
from .executing import Executed, execute_part, templates_of
from .folder import claimed
from .options import Options
from .parts import parts_of
from .pool import Pool
from .project import render, report_sources
from .render import Renderer, choose_renderer

Progress = Callable[[str], None]


def within(folder: str, files: Mapping[str, bytes]) -> dict[str, bytes]:
    return {f"{folder}/{name}": content for name, content in files.items()}


def imprint_for(
    cycle: Cycle, subtitles: Sequence[str], files: Mapping[str, bytes], date: datetime.date, renderer: Renderer
) -> Imprint:
    hashes = {name: manifest.digest(content) for name, content in files.items()}
    made_with = t(
        "Made with safetybook {version}; rendered by {renderer}", version=__version__, renderer=renderer.description
    )
    mark = manifest.fingerprint(hashes, date.isoformat(), __version__)
    return Imprint(
        cycle.title, subtitles, cycle.authority, [cycle.notice] if cycle.notice else [], date, made_with, mark
    )


def _with_departures(imprint: Imprint, parts: Sequence[Executed], named: bool) -> Imprint:
    """A notice may not name other entities."""
    departures = [label for each in parts for label in each.departures]
    if not departures:
        return imprint
    which = "; ".join(departures[:5]) + "; …" * (len(departures) > 5) if named else t("see the annual report")
    text = t("Edited notebooks gave results that differ from the standard method: {which}.", which=which)
    return replace(imprint, notices=[*imprint.notices, text])


def run_cycle(cycle: Cycle, out: Path, options: Options, progress: Progress) -> None:
    with claimed(out) as folder, speaking(cycle.language):
        renderer, date = choose_renderer(options.renderer), options.date or cycle.date or datetime.date.today()
        parts, inputs, sources = parts_of(cycle), archived_inputs(cycle), report_sources(cycle.workspace)
        templates = [templates_of(cycle, part) for part in parts]
        files = within("inputs", inputs) | within("inputs/templates", sources)
        files |= within("inputs/templates/notebooks", {each.name: each.content for pair in templates for each in pair})

        pool = Pool(options, cycle.language, sum(len(part.cases) + 1 for part in parts), progress)
        executed = [execute_part(cycle, part, pair, pool) for part, pair in zip(parts, templates, strict=True)]
        for each in executed:
            files |= within("results", each.part.result_files(each.assessment))
            files |= within("notebooks", {f"{name}.ipynb": outcome.notebook for name, outcome in each.outcomes.items()})

        plain = imprint_for(cycle, [say(part.subtitle) for part in parts], files, date, renderer)
        imprint = _with_departures(plain, executed, named=True)
        report = documents.report(cycle, executed, imprint, inputs, sources)
        wanted = {f"report.{form}": (report, form) for form in options.formats}
        if cycle.rail:
            notices = documents.notices(executed[0].assessment, _with_departures(plain, executed, named=False), sources)
            wanted |= {f"notices/{name}": (document, "pdf") for name, document in notices.items()}
        for name, (document, form) in wanted.items():
            progress(f"Rendering {name} with {renderer.description}")
            files[name] = render(document, form, sources, renderer)
        sheets = [
            partial(SHEETS[each.part.name], standard=each.standard, reported=each.assessment) for each in executed
        ]
        files["workbook.xlsx"] = audit_workbook(imprint, sheets)

        facts = {"fingerprint": imprint.fingerprint, "report_date": date.isoformat(), "renderer": renderer.description}
        files[manifest.NAME] = manifest.manifest_file(files, facts)
        for name in folder.publish(files):
            progress(f"A file in the previous run had been changed or added. It is now {name}")
        for warning in imprint.notices[len(plain.notices) :]:
            progress(warning)
