"""A method's notebooks: one for each entity and year, and then the overview."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from ..errors import RunError
from ..executing import Job, Outcome, Packed, Pool, Template
from ..inputs.loading import Inputs
from ..kit import as_given
from ..language import t
from ..message import msg
from ..methods import Method
from ..names import alphabetical, file_stems


@dataclass(frozen=True)
class Executed:
    standard: Method
    method: Method
    """With the results that the notebooks delivered."""
    results: dict[str, bytes]
    outcomes: dict[str, Outcome]
    overview: str
    chapters: dict[str, str]
    """The jobs of the year reported on, each with the name that it shows, and in the order of those names."""
    departures: list[str]
    """The notebooks whose result is not the library's."""


def templates_of(cycle: Inputs, method: Method) -> list[Template]:
    return [Template.read(cycle.workspace.find(f"notebooks/{method.name}_{x}.ipynb")) for x in ("entity", "overview")]


def _for_the_overview(method: Method) -> tuple[object, Packed]:
    """What it should deliver, and what it is given."""
    summary = method.overview()  # First, so that the notebook is handed all that this had to work out.
    # Pickled once, for both its key and its kernel. Such a key may miss an equal entry, but never finds a stale one.
    return summary, Packed(pickle.dumps(method.assessment))


def execute(
    cycle: Inputs, standard: Method, templates: list[Template], pool: Pool, meanwhile: Callable[[], object]
) -> Executed:
    name, (each_entity, overview) = standard.name, templates
    given, stems = {"cycle": str(as_given(cycle.file.path))}, file_stems(entity for entity, _ in standard.cases)
    jobs = {
        (entity, year): Job(
            f"{name}-{stems[entity]}-{year}",
            f"{entity}, {year}",
            each_entity,
            {**given, "entity": entity, "year": year},
            case,
            expected=partial(lambda key: standard.assessment.results[key], (entity, year)),
        )
        for (entity, year), case in standard.cases.items()
    }
    handed = cache(_for_the_overview)
    found = pool.run(list(jobs.values()), standard.modules, lambda: (handed(standard), meanwhile()))
    outcomes = dict(zip(jobs, found, strict=True))
    for key, outcome in outcomes.items():
        if not isinstance(outcome.result, standard.result_type):
            wanted = standard.result_type.__name__
            text = t(
                "{name} failed for {label}: it must deliver an {wanted}.",
                name=each_entity.name,
                label=jobs[key].label,
                wanted=wanted,
            )
            raise RunError(text)
    departures = [
        str(jobs[key].label) for key, each in outcomes.items() if each.result != standard.assessment.results[key]
    ]
    method = standard.of(cycle, {key: each.result for key, each in outcomes.items()}) if departures else standard

    summary, assessment = handed(method)
    results: dict[str, bytes] = {}
    label = msg("the {name} overview, {year}", name=name, year=method.year)
    job = Job(f"{name}-overview", label, overview, given, assessment)
    (last,) = pool.run([job], meanwhile=lambda: results.update(method.result_files()))
    departures += [overview.name] * (last.result != summary)
    named = {job.name: last} | {jobs[key].name: outcome for key, outcome in outcomes.items()}
    shown = {each.name: method.entity_name(entity) for (entity, year), each in jobs.items() if year == method.year}
    chapters = dict(sorted(shown.items(), key=lambda item: alphabetical(item[1])))
    return Executed(standard, method, results, named, job.name, chapters, departures)
