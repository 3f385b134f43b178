"""A proposal to the ministry. It needs no notebook, since it gives no verdict."""

from pathlib import Path

from ..archive import claimed
from ..exhibits.records import csv_files
from ..inputs.loading import Inputs
from ..language import speaking
from ..methods import Proposing
from ..options import Options
from .edition import Edition, Progress


def run_proposal(cycle: Inputs, work: Proposing, out: Path, options: Options, progress: Progress) -> list[str]:
    """Returns what the analyst must not miss."""
    with claimed(out, "proposal") as folder, speaking(cycle.language):
        edition = Edition(cycle, options, progress, [work.method])
        edition.add("results", csv_files(work.records()))
        imprint = edition.imprint(cycle.title, [])
        edition.render(edition.letters(work.papers(), imprint))
        folder.publish(edition.sealed(imprint, proposal=str(work.year)), progress)
        return [*work.alerts(), *edition.warnings()]
