"""One study: a notebook of `notebooks/studies/`, executed and rendered like the report."""

import ast
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..archive import claimed
from ..errors import RunError, refuse
from ..executing import Cache, Job, Pool, Template
from ..exhibits import what_if
from ..exhibits.records import Records, csv_files
from ..exhibits.writers import to_markdown
from ..inputs.loading import Inputs
from ..inputs.settings import suggest
from ..inputs.what_if.changes import Change
from ..kit import KIT, as_given
from ..language import speaking, t, translate
from ..message import msg
from ..methods import METHODS, methods_of
from ..names import file_stems, slug
from ..options import Options
from .edition import Edition, Progress


def find_study(cycle: Inputs, name: str) -> Template:
    folders = (root / "notebooks/studies" for root in (KIT, cycle.workspace.root))
    studies = {path.stem.replace("-", "_"): path for folder in folders for path in sorted(folder.glob("*.ipynb"))}
    if path := studies.get(name.removesuffix(".ipynb").replace("-", "_")):
        return Template.read(path)
    text = t("there is no study '{name}'. {cure}", name=name, cure=suggest(name, studies))
    raise refuse(cycle.workspace.root / "notebooks/studies", text)


def _parameters(template: Template, defaults: Mapping[str, object], given: Mapping[str, Any]) -> dict[str, Any]:
    """A value that comes as text, as from the command line, takes the type of its default."""
    typed = {}
    for name, value in given.items():
        if name not in defaults or name == "cycle":
            known = [each for each in defaults if each != "cycle"]
            text = t("this study has no such parameter. {cure}", cure=suggest(name, known))
            raise refuse(template.path, text, t("parameter {name}", name=name))
        kind: Any = type(defaults[name])
        try:
            convert = {"true": True, "false": False}.__getitem__ if kind is bool else kind
            typed[name] = convert(value) if isinstance(value, str) and kind in (bool, int, float) else value
            if isinstance(value, str) and kind in (list, tuple, dict):
                literal = ast.literal_eval(value)
                if not isinstance(literal, dict if kind is dict else list | tuple):
                    raise ValueError
                typed[name] = literal if kind is dict else list(literal)
        except (KeyError, ValueError, SyntaxError):
            text = t("'{value}' will not do. Write one like {default}.", value=value, default=str(defaults[name]))
            raise refuse(template.path, text, t("parameter {name}", name=name)) from None
    return typed


def _tables(job: Job, delivered: Any, changes: Sequence[Change]) -> dict[str, bytes]:
    try:
        frames = {
            str(name): frame.astype(object).where(frame.notna(), None) for name, frame in (delivered or {}).items()
        }
        records = {name: Records(list(map(str, x.columns)), x.to_numpy().tolist()) for name, x in frames.items()}
    except (AttributeError, ValueError):
        text = t("{name} may deliver only a dict of DataFrames, each under its name.", name=job.template.name)
        raise RunError(text) from None
    records = what_if.marked(records, changes)
    return csv_files({stem: records[name] for name, stem in file_stems(records).items()})


def run_study(
    cycle: Inputs, template: Template, given: Mapping[str, Any], out: Path, options: Options, progress: Progress
) -> None:
    cycle = cycle.issued_on(options.date)
    name, about = template.path.stem, template.notebook().metadata.get("safetybook", {})
    if needed := METHODS.get(about.get("needs")):
        needed.of(cycle)
    parameters = _parameters(template, template.parameters, given)
    path = {"cycle": str(as_given(cycle.file.path))}
    job = Job(slug(name), msg("the study {name}", name=name), template, path | parameters, cycle, must_deliver=False)

    with claimed(out, "study") as folder, speaking(cycle.language):
        edition = Edition(cycle, options, progress, methods_of(cycle))
        with Pool(options, Cache(None, cycle.file.path), 1, progress) as pool:
            (outcome,) = pool.run([job])
        changes = [each for each in outcome.mentions if isinstance(each, Change)]
        edition.add("results", _tables(job, outcome.result(), changes))
        edition.add("inputs/templates/notebooks/studies", {template.name: template.content})
        edition.add("notebooks", {template.name: outcome.notebook})
        edition.adopt(outcome.section, "notebooks/studies")

        values = ", ".join(f"{key} = {value}" for key, value in outcome.parameters.items())
        subtitles = [cycle.title, t("A study. It decides nothing, and puts no duty on anyone.")]
        subtitles += [t("Parameters: {values}", values=values)] if values else []
        imprint = edition.restricted(edition.imprint(translate(about.get("title", name)), subtitles))
        if changes:
            mark = " · ".join(filter(None, [imprint.mark, t("What-if")]))
            imprint = replace(imprint, notices=[what_if.notice(changes), *imprint.notices], mark=mark)
        section, sources = outcome.section, to_markdown(what_if.not_from_the_sources(changes))
        sections = {"study": section.text + section.closing, "sources": f"{edition.sources_section()}\n{sources}"}
        document = edition.document("study", imprint, sections, section.figures)
        edition.render({f"report.{form}": document for form in options.formats})
        folder.publish(edition.sealed(imprint, study=name), progress)
        for line in edition.warnings():
            progress(line)
