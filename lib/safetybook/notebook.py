"""What a notebook calls to get its inputs and to hand back its result.

During a run the inputs have been read and checked already, and wait in a job folder. Anywhere else, such as
in JupyterLab, these functions read the cycle file themselves and `deliver` has nothing to do.
"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from . import ercs, language, rail
from .ercs.assessment import Case as AviationCase
from .errors import refuse
from .executing import (
    ParameterError,  # noqa: F401 - for studies to raise
    hand_back,
    handed_in,
    in_a_run,  # noqa: F401 - for notebooks to ask
)
from .language import t
from .rail.law.data import Case

if TYPE_CHECKING:
    from . import api
    from .inputs.loading import Inputs

T = TypeVar("T")


def _load(cycle: str) -> "Inputs":
    from .inputs.loading import load_cycle  # Slow to import, and a run's kernels read no files.

    # A notebook's own default is written from its folder, and plain papermill stays in the working folder's root.
    beside = (Path(folder, cycle) for folder in ("notebooks", "notebooks/studies") if str(cycle).startswith(".."))
    return load_cycle(next((path for path in beside if path.is_file()), cycle))


def _given(cycle: str, kind: type[T], derive: Callable[["Inputs"], T], is_it: Callable[[T], bool] = bool) -> T:
    spoken, value = handed_in() or ((loaded := _load(cycle)).language, derive(loaded))
    if not (isinstance(value, kind) and is_it(value)):
        raise ValueError("a run hands each notebook only its own inputs. Use safetybook.load(cycle) for any others")
    language.speak(spoken)
    return value


def rail_case(cycle: str, entity: str, year: int) -> Case:
    """One entity's figures for one assessment, with the rules and the CSTs."""
    entity = str(entity)  # papermill reads a code such as 51 as a number.
    return _given(
        cycle,
        Case,
        lambda loaded: rail.cases(loaded.network())[loaded.rail_key(entity, year)],
        lambda case: (case.entity.id, case.year) == (entity, year),
    )


def rail_assessment(cycle: str) -> rail.Assessment:
    """Every entity's results. In a run they are the ones that the entities' notebooks delivered."""
    return _given(cycle, rail.Assessment, lambda loaded: rail.assess(loaded.network()))


def aviation_case(cycle: str, entity: str, year: int) -> AviationCase:
    """One entity's occurrences in one year, with the settings."""
    entity = str(entity)

    def derive(loaded: "Inputs") -> AviationCase:
        if case := ercs.cases(loaded.register()).get((entity, year)):
            return case
        text = t(
            "'{entity}' has no occurrences in {year}. Check the entity and the cycle's years.", entity=entity, year=year
        )
        raise refuse(cycle, text)

    return _given(cycle, AviationCase, derive, lambda case: (case.entity, case.year) == (entity, year))


def aviation_assessment(cycle: str) -> ercs.Assessment:
    """Every occurrence, scored. In a run the scores are the ones that the entities' notebooks delivered."""
    return _given(cycle, ercs.Assessment, lambda loaded: ercs.assess(loaded.register()))


def study_cycle(cycle: str) -> "api.Cycle":
    """The cycle as `safetybook.load` gives it, with its language set for what the study shows."""
    from . import api
    from .inputs.loading import Inputs

    return api.Cycle(_given(cycle, Inputs, lambda loaded: loaded))


def deliver(result: object) -> None:
    """Hand the notebook's result to the run. Only a study may do without; it delivers DataFrames by name."""
    hand_back(result)
