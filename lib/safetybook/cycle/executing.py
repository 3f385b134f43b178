"""A part's notebooks: one for each entity and year, and then the overview."""

from dataclasses import dataclass
from typing import Any

from ..errors import RunError
from ..inputs.cycle import Cycle
from ..names import file_stems
from .jobs import Job, Outcome, Template
from .kernels.pool import Pool
from .parts import Part


@dataclass(frozen=True)
class Executed:
    part: Part
    assessment: Any
    """From what the notebooks delivered."""
    standard: Any
    """From the library alone."""
    outcomes: dict[str, Outcome]
    chapters: list[str]
    """The jobs of the year reported on."""
    departures: list[str]
    """The notebooks whose result is not the library's."""

    @property
    def overview(self) -> Outcome:
        return self.outcomes[f"{self.part.name}-overview"]


def templates_of(cycle: Cycle, part: Part) -> tuple[Template, Template]:
    entity, overview = (cycle.workspace.find(f"notebooks/{part.name}_{kind}.ipynb") for kind in ("entity", "overview"))
    return Template.read(entity), Template.read(overview)


def execute_part(cycle: Cycle, part: Part, templates: tuple[Template, Template], pool: Pool) -> Executed:
    path, stems = str(cycle.file.path.resolve()), file_stems(entity for entity, _ in part.cases)
    jobs = {
        (entity, year): Job(
            f"{part.name}-{stems[entity]}-{year}",
            f"{entity}, {year}",
            templates[0],
            {"cycle": path, "entity": entity, "year": year},
            case,
        )
        for (entity, year), case in part.cases.items()
    }
    outcomes = dict(zip(jobs, pool.run(list(jobs.values())), strict=True))
    for key, outcome in outcomes.items():
        if not isinstance(outcome.result, part.result_type):
            wanted = part.result_type.__name__
            raise RunError(f"{templates[0].name} failed for {jobs[key].label}: it must deliver an {wanted}.")
    assessment, standard = part.collect({key: outcome.result for key, outcome in outcomes.items()}), part.assess()
    departures = [jobs[key].label for key, outcome in outcomes.items() if outcome.result != standard.results[key]]

    job = Job(
        f"{part.name}-overview", f"the {part.name} overview, {part.year}", templates[1], {"cycle": path}, assessment
    )
    (overview,) = pool.run([job])
    if overview.result != part.overview_result(assessment):
        departures.append(templates[1].name)
    named = {job.name: overview} | {jobs[key].name: outcome for key, outcome in outcomes.items()}
    chapters = [job.name for (_, year), job in jobs.items() if year == part.year]
    return Executed(part, assessment, standard, named, chapters, departures)
