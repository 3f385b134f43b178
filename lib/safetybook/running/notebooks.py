"""A method's notebooks: one for each entity and year, and then the overview."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..errors import RunError
from ..executing import Job, Outcome, Pool, Template
from ..inputs.loading import Inputs
from ..kit import as_given
from ..language import t
from ..message import msg
from ..methods import Method
from ..names import Key, alphabetical, file_stems


@dataclass(frozen=True)
class Executed:
    standard: Method
    method: Method
    """With the results that the notebooks delivered."""
    outcomes: dict[str, Outcome]
    overview: str
    chapters: dict[str, str]
    """The jobs of the year reported on, each with the name that it shows, and in the order of those names."""
    departures: list[str]
    """The notebooks whose result is not the library's."""


def templates_of(cycle: Inputs, method: Method) -> list[Template]:
    return [Template.read(cycle.workspace.find(f"notebooks/{method.name}_{x}.ipynb")) for x in ("entity", "overview")]


def _departing(standard: Method, jobs: Mapping[Key, Job], outcomes: Mapping[Key, Outcome]) -> dict[Key, object]:
    """The results that are not the library's."""
    departing = {}
    for key, job in jobs.items():
        if not isinstance(result := outcomes[key].result(), standard.result_type):
            text = t(
                "{name} failed for {label}: it must deliver an {wanted}.",
                name=job.template.name,
                label=job.label,
                wanted=standard.result_type.__name__,
            )
            raise RunError(text)
        if result != standard.assessment.results[key]:
            departing[key] = result
    return departing


def execute(cycle: Inputs, standard: Method, templates: list[Template], pool: Pool) -> Executed:
    name, (each_entity, overview) = standard.name, templates
    given, stems = {"cycle": str(as_given(cycle.file.path))}, file_stems(entity for entity, _ in standard.cases)
    jobs = {
        (entity, year): Job(
            f"{name}-{stems[entity]}-{year}",
            f"{entity}, {year}",
            each_entity,
            {**given, "entity": entity, "year": year},
            case,
        )
        for (entity, year), case in standard.cases.items()
    }
    outcomes = dict(zip(jobs, pool.run(list(jobs.values()), standard.modules), strict=True))
    departing = _departing(standard, jobs, outcomes)
    method = standard.of(cycle, {**standard.assessment.results, **departing}) if departing else standard

    summary = method.overview()  # First, so that the notebook is handed all that this had to work out.
    label = msg("the {name} overview, {year}", name=name, year=method.year)
    job = Job(f"{name}-overview", label, overview, given, method.assessment)
    (last,) = pool.run([job])
    departures = [str(jobs[key].label) for key in departing] + [overview.name] * (last.result() != summary)

    named = {job.name: last} | {jobs[key].name: outcome for key, outcome in outcomes.items()}
    shown = {each.name: method.entity_name(entity) for (entity, year), each in jobs.items() if year == method.year}
    chapters = dict(sorted(shown.items(), key=lambda item: alphabetical(item[1])))
    return Executed(standard, method, named, job.name, chapters, departures)
