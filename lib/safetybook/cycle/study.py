"""One study: a notebook of `notebooks/studies/`, executed and rendered like the report."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import RunError, refuse
from ..exhibits.records import Records, to_csv
from ..inputs.cycle import Cycle
from ..inputs.settings import suggest
from ..kit import KIT
from ..language import speaking, t, translate
from ..names import file_stems, slug
from . import documents
from .archive import archived_inputs
from .cache import Cache
from .folder import claimed
from .jobs import Job, Template
from .kernels.execute import declared_parameters, read_template
from .kernels.pool import Pool
from .options import Options
from .project import render, report_sources
from .render import choose_renderer
from .run import Progress, imprint_for, report_date, with_manifest, within


def find_study(cycle: Cycle, name: str) -> Template:
    folders = (root / "notebooks/studies" for root in (KIT, cycle.workspace.root))
    studies = {path.stem.replace("-", "_"): path for folder in folders for path in sorted(folder.glob("*.ipynb"))}
    if path := studies.get(name.removesuffix(".ipynb").replace("-", "_")):
        return Template.read(path)
    raise refuse(cycle.workspace.root / "notebooks/studies", f"there is no study '{name}'. {suggest(name, studies)}")


def _parameters(template: Template, defaults: Mapping[str, object], given: Mapping[str, Any]) -> dict[str, Any]:
    """A value that comes as text, as from the command line, takes the type of its default."""
    typed = {}
    for name, value in given.items():
        if name not in defaults or name == "cycle":
            known = [each for each in defaults if each != "cycle"]
            raise refuse(
                template.path, f"this study has no such parameter. {suggest(name, known)}", f"parameter {name}"
            )
        kind: Any = type(defaults[name])
        try:
            convert = {"true": True, "false": False}.__getitem__ if kind is bool else kind
            typed[name] = convert(value) if isinstance(value, str) and kind in (bool, int, float) else value
        except (KeyError, ValueError):
            raise refuse(
                template.path, f"'{value}' will not do. Write one like {defaults[name]}.", f"parameter {name}"
            ) from None
    return typed


def _tables(job: Job, delivered: Any) -> dict[str, bytes]:
    try:
        frames = {
            str(name): frame.astype(object).where(frame.notna(), None) for name, frame in (delivered or {}).items()
        }
        records = {name: Records(list(map(str, x.columns)), x.to_numpy().tolist()) for name, x in frames.items()}
    except (AttributeError, ValueError):
        raise RunError(f"{job.template.name} may deliver only a dict of DataFrames, each under its name.") from None
    return {f"{stem}.csv": to_csv(records[name]).encode() for name, stem in file_stems(records).items()}


def run_study(
    cycle: Cycle, template: Template, given: Mapping[str, Any], out: Path, options: Options, progress: Progress
) -> None:
    notebook, name = read_template(template), template.path.stem
    about, defaults = notebook.metadata.get("safetybook", {}), declared_parameters(notebook)
    if needs := {"rail": cycle.network, "aviation": cycle.register}.get(about.get("needs")):
        needs()
    parameters = _parameters(template, defaults, given)
    job = Job(
        slug(name), f"the study {name}", template, {"cycle": str(cycle.file.path.resolve()), **parameters}, cycle, False
    )

    with claimed(out, study=True) as folder, speaking(cycle.language):
        renderer, date = choose_renderer(options.renderer), report_date(cycle, options)
        inputs, sources = archived_inputs(cycle), report_sources(cycle.workspace)
        with Pool(options, cycle.language, Cache(None, cycle.file.path), 1, progress) as pool:
            (outcome,) = pool.run([job])
        files = (
            within("inputs", inputs)
            | within("inputs/templates", sources)
            | within("results", _tables(job, outcome.result))
        )
        files |= {
            f"inputs/templates/notebooks/studies/{template.name}": template.content,
            f"notebooks/{template.name}": outcome.notebook,
        }

        values = ", ".join(f"{key} = {value!r}" for key, value in (defaults | parameters).items() if key != "cycle")
        subtitles = [cycle.title, t("A study. It decides nothing, and puts no duty on anyone.")]
        imprint = replace(
            imprint_for(cycle, subtitles, files, date, renderer), title=translate(about.get("title", name))
        )
        sections = {
            "study": outcome.section.text + outcome.section.closing,
            "sources": documents.sources_section(cycle, inputs, values),
        }
        document = documents.framed("study", imprint, sources, sections, outcome.section.figures)
        progress(f"Rendering with {renderer.description}")
        files |= {f"report.{form}": render(document, form, sources, renderer) for form in options.formats}
        folder.publish(with_manifest(files, imprint, renderer, study=name), progress)
