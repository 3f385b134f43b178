"""The whole cycle: notebooks, results, report, workbook and notices, published together or not at all."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

from .. import __version__
from ..exhibits.frame import Imprint
from ..inputs.cycle import Cycle
from ..language import say, speaking, t
from . import documents, manifest
from .archive import archived_inputs
from .cache import Cache
from .executing import Executed, execute_part, templates_of
from .folder import claimed
from .kernels.pool import Pool
from .options import Options
from .parts import parts_of
from .project import render, report_sources
from .render import Renderer, choose_renderer

Progress = Callable[[str], None]


def within(folder: str, files: Mapping[str, bytes]) -> dict[str, bytes]:
    return {f"{folder}/{name}": content for name, content in files.items()}


def report_date(cycle: Cycle, options: Options) -> datetime.date:
    return options.date or cycle.date or datetime.date.today()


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


def with_manifest(files: Mapping[str, bytes], imprint: Imprint, renderer: Renderer, **facts: str) -> dict[str, bytes]:
    facts |= {
        "fingerprint": imprint.fingerprint,
        "report_date": imprint.date.isoformat(),
        "renderer": renderer.description,
    }
    return {**files, manifest.NAME: manifest.manifest_file(files, facts)}


def _with_departures(imprint: Imprint, parts: Sequence[Executed], named: bool) -> Imprint:
    """A notice may not name other entities."""
    departures = [label for each in parts for label in each.departures]
    if not departures:
        return imprint
    which = "; ".join(departures[:5]) + "; …" * (len(departures) > 5) if named else t("see the annual report")
    text = t("Edited notebooks gave results that differ from the standard method: {which}.", which=which)
    return replace(imprint, notices=[*imprint.notices, text])


def _workbook(imprint: Imprint, parts: Sequence[Executed]) -> bytes:
    from ..exhibits.workbook import SHEETS, audit_workbook

    sheets = [partial(SHEETS[each.part.name], standard=each.standard, reported=each.assessment) for each in parts]
    return audit_workbook(imprint, sheets)


def _documents(
    cycle: Cycle,
    parts: Sequence[Executed],
    plain: Imprint,
    inputs: Mapping[str, bytes],
    sources: Mapping[str, bytes],
    formats: Sequence[str],
    renderer: Renderer,
) -> dict[str, bytes]:
    """The report, the notices and the workbook. While a renderer runs, this process gets on with the rest."""
    imprint, threads = _with_departures(plain, parts, named=True), ThreadPoolExecutor(2)
    try:
        report = documents.report(cycle, parts, imprint, inputs, sources)
        futures = {f"report.{form}": threads.submit(render, report, form, sources, renderer) for form in formats}
        if cycle.rail:
            notices = documents.notices(parts[0].assessment, _with_departures(plain, parts, named=False), sources)
            futures |= {
                f"notices/{name}": threads.submit(render, each, "pdf", sources, renderer)
                for name, each in notices.items()
            }
        return {"workbook.xlsx": _workbook(imprint, parts)} | {name: each.result() for name, each in futures.items()}
    finally:
        threads.shutdown(cancel_futures=True)


def run_cycle(cycle: Cycle, out: Path, options: Options, progress: Progress) -> None:
    with claimed(out) as folder, speaking(cycle.language):
        renderer, date = choose_renderer(options.renderer), report_date(cycle, options)
        parts, inputs, sources = parts_of(cycle), archived_inputs(cycle), report_sources(cycle.workspace)
        templates = [templates_of(cycle, part) for part in parts]
        files = within("inputs", inputs) | within("inputs/templates", sources)
        files |= within("inputs/templates/notebooks", {each.name: each.content for pair in templates for each in pair})

        cache = Cache(None if options.fresh else folder.work / "cache", cycle.file.path)
        ingredients = (dict(files), cycle.title, cycle.language, sorted(options.formats), renderer.description, date)
        if (alerts := cache.last_alerts(out, ingredients)) is not None:
            for line in alerts:
                progress(line)
            progress("Nothing has changed, so the run is up to date. Notebooks: 0 executed.")
            return
        with Pool(options, cycle.language, cache, sum(len(part.cases) + 1 for part in parts), progress) as pool:
            executed = [execute_part(cycle, part, pair, pool) for part, pair in zip(parts, templates, strict=True)]
        for each in executed:
            files |= within("results", each.part.result_files(each.assessment))
            files |= within("notebooks", {f"{name}.ipynb": outcome.notebook for name, outcome in each.outcomes.items()})

        imprint = imprint_for(cycle, [say(part.subtitle) for part in parts], files, date, renderer)
        progress(f"Rendering with {renderer.description}")
        files |= _documents(cycle, executed, imprint, inputs, sources, options.formats, renderer)

        folder.publish(with_manifest(files, imprint, renderer), progress)
        alerts = [line for each in executed for line in each.part.alerts(each.assessment)]
        alerts += _with_departures(imprint, executed, named=True).notices[len(imprint.notices) :]
        cache.finish(out, ingredients, alerts)
        for line in alerts:
            progress(line)
