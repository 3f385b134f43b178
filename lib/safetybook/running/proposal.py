"""A proposal to the ministry. It needs no notebook, since it gives no verdict."""

from pathlib import Path

from ..archive import claimed
from ..inputs.loading import Inputs
from ..language import speaking, t
from ..methods import Proposing
from ..options import Options
from .edition import Edition, Progress


def run_proposal(cycle: Inputs, work: Proposing, out: Path, options: Options, progress: Progress) -> list[str]:
    """Returns what the analyst must not miss."""
    with claimed(out, "proposal") as folder, speaking(cycle.language):
        edition = Edition(cycle, options, progress, [work.method])
        edition.add("results", work.result_files())
        imprint = edition.imprint(cycle.title, [])
        progress(t("Rendering with {description}", description=edition.renderer.description))
        for path, document in edition.letters(work.papers(), imprint).items():
            edition.render(path, document)
        folder.publish(edition.sealed(imprint, proposal=str(work.year)), progress)
        return [*work.alerts(), *edition.warnings()]
