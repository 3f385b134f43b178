"""The whole cycle: notebooks, results, report, workbook and notices, published together or not at all."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..archive import claimed, own_hashes
from ..executing import Cache, Pool
from ..exhibits.cover import Imprint
from ..exhibits.records import Records, csv_files
from ..inputs.loading import Inputs
from ..language import say, speaking, t
from ..methods import methods_of
from ..options import Options
from ..spreadsheets.audit.book import audit_workbook
from ..spreadsheets.results import records_workbook
from .correction import corrects, incomplete, what_moved
from .edition import Edition, Progress
from .notebooks import Executed, execute, templates_of
from .report import report_documents


def _departures(parts: Sequence[Executed], named: bool = True) -> list[str]:
    """A notice may not name other entities."""
    labels = [label for each in parts for label in each.departures]
    which = "; ".join(labels[:5]) + "; …" * (len(labels) > 5) if named else t("see the annual report")
    return [t("Edited notebooks gave results that differ from the standard method: {which}.", which=which)] * bool(
        labels
    )


def _render(edition: Edition, parts: Sequence[Executed], tables: Mapping[str, Records], plain: Imprint) -> None:
    moved = what_moved(edition.cycle, [each.method for each in parts])
    imprint = edition.restricted(replace(plain, notices=[*plain.notices, *moved, *_departures(parts)]))
    unnamed = replace(plain, notices=[*plain.notices, *_departures(parts, named=False)])
    documents = report_documents(edition, parts, imprint)
    for each in parts:
        documents |= edition.letters(each.method.papers(), unnamed)
        if review := each.method.public():
            documents |= edition.public(review, unnamed)

    def workbooks() -> None:
        sheets = [partial(each.method.sheets, standard=each.standard) for each in parts]
        about = [imprint.title, *imprint.notices, f"{t('Fingerprint')} {imprint.fingerprint}"]
        edition.files["workbook.xlsx"] = audit_workbook(imprint, sheets)
        edition.files["results.xlsx"] = records_workbook(tables, imprint.date, about)

    edition.render(documents, meanwhile=workbooks)


def run_cycle(
    cycle: Inputs, out: Path, options: Options, progress: Progress, left_behind: Sequence[str] = ()
) -> list[str]:
    """Returns what the analyst must not miss. `left_behind` tells of changes to earlier years that the cycle lacks."""
    cycle = cycle.issued_on(options.date)
    with claimed(out) as folder, speaking(cycle.language):
        folder.remember(cycle.file.path)
        methods = methods_of(cycle)
        edition = Edition(cycle, options, progress, methods)
        templates = [templates_of(cycle, method) for method in methods]
        edition.add("inputs/templates/notebooks", {each.name: each.content for pair in templates for each in pair})

        cache = Cache(None if options.fresh else folder.work / "cache", cycle.file.path)
        ingredients = (
            dict(edition.files),
            (cycle.title, cycle.file.content, cycle.sources.contents(), cycle.sources.notes),
            cycle.language,
            sorted(options.formats),
            edition.renderer,
            edition.date,
            left_behind,
        )
        if (alerts := cache.last_alerts(ingredients, own_hashes(out))) is not None:
            return [*alerts, t("Nothing has changed, so the run is up to date. Notebooks: 0 executed.")]
        with Pool(options, cache, sum(len(each.cases) + 1 for each in methods), progress) as pool:
            parts = [execute(cycle, method, pair, pool) for method, pair in zip(methods, templates, strict=True)]
        tables = {name: records for each in parts for name, records in each.method.records().items()}
        edition.add("results", csv_files(tables))
        for each in parts:
            edition.add("notebooks", {f"{name}.ipynb": outcome.notebook for name, outcome in each.outcomes.items()})
            for outcome in each.outcomes.values():
                edition.adopt(outcome.section, "notebooks")

        imprint = edition.imprint(cycle.title, [say(each.subtitle) for each in methods])
        imprint = replace(imprint, notices=[*imprint.notices, *corrects(cycle), *incomplete(left_behind)])
        _render(edition, parts, tables, imprint)
        folder.publish(edition.sealed(imprint), progress)
        alerts = [*(line for each in parts for line in each.method.alerts()), *_departures(parts), *edition.warnings()]
        alerts += left_behind
        if cycle.corrects:
            text = t(
                "{name} has been issued and stays as it is. This run is its correction: {out}",
                name=cycle.corrects.name,
                out=out,
            )
            alerts.append(text)
        if annexes := sum(name.startswith("volumes/") for name in edition.files):
            text = t("report.pdf is volume 1 of {n}. Issue it with the others, which are in volumes/.", n=annexes + 1)
            alerts.append(text)
        cache.finish(ingredients, own_hashes(out), alerts)
        return alerts
