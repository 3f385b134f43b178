"""A cycle file and everything that it names, read and checked once."""

import datetime
import os
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from ..ercs.assessment import Register
from ..ercs.backlog import on_day
from ..errors import InputError, Problem, refuse
from ..kit import Workspace
from ..language import Language, t
from ..rail.law.data import Entity, Network
from ..rail.law.succession import standing
from ..rail.splitting import Key
from ..stationery import Stationery
from .aviation.section import read_aviation
from .corrected import CorrectedRun, read_corrected
from .files import InputFile, read_file
from .languages import read_language
from .rail.letters import read_stationery
from .rail.section import read_rail
from .settings import Section, suggest
from .sources import Sources


@dataclass(frozen=True, repr=False)
class Inputs:
    file: InputFile
    workspace: Workspace
    title: str
    authority: str | None
    notice: str | None
    credits: tuple[str, ...]
    date: datetime.date | None
    language: Language
    rail: Network | None
    aviation: Register | None
    sources: Sources
    stationery: Stationery
    tagged: bool = False
    """Whether the full report's PDF is tagged too."""
    corrects: CorrectedRun | None = None
    original: "Inputs | None" = None
    """For a what-if: the cycle as its files give it."""
    issued: datetime.date | None = None
    """The date of the report, once a run has settled it."""

    def __repr__(self) -> str:
        return f"<Cycle {self.file.name}: {self.title}>"

    def without_aviation(self) -> "Inputs":
        return replace(self, aviation=None)

    def network(self) -> Network:
        if self.rail is None:
            raise refuse(self.file.path, t("this needs railway data. Add a [rail] section."))
        return self.rail

    @property
    def report_date(self) -> datetime.date:
        return self.issued or self.date or datetime.date.today()

    def issued_on(self, day: datetime.date | None) -> "Inputs":
        """An approval counts only up to the date of the report, so the results depend on it."""
        return replace(self, issued=day or self.report_date)

    def register(self) -> Register:
        return self._register

    @cached_property
    def _register(self) -> Register:
        if self.aviation is None:
            raise refuse(self.file.path, t("this needs aviation data. Add an [aviation] section."))
        return on_day(self.aviation, self.report_date)

    def entity(self, name: str) -> Entity:
        network = self.network()
        if name in network.excluded:
            text = t("'{name}' is out of scope: {reason}", name=name, reason=network.excluded[name])
            raise refuse(self.file.path, text)
        if name not in network.entities:
            text = t("there is no entity '{name}'. {cure}", name=name, cure=suggest(name, network.entities))
            raise refuse(self.file.path, text)
        return network.entities[name]

    def rail_key(self, entity: str, year: int) -> Key:
        network, name = self.network(), self.entity(entity).id
        if year not in network.years:
            text = t("{year} is not assessed. Use one of {years}.", year=year, years=list(network.years))
            raise refuse(self.file.path, text)
        if name not in (assessed := standing(network, year)):
            text = t(
                "'{name}' had ended, or not begun, for {year}. Use one of {names}.",
                name=name,
                year=year,
                names=list(assessed),
            )
            raise refuse(self.file.path, text)
        return name, year


def load_cycle(path: str | os.PathLike[str], within: Path | None = None, aviation: bool = True) -> Inputs:
    """Read a cycle file and its tables, if need be without `aviation`. Raises InputError with every problem found."""
    problems: list[Problem] = []
    file = read_file(Path(path))
    top, workspace, sources = Section.parse(file, problems), Workspace.around(file.path), Sources(within=within)
    top.allow(
        "title", "authority", "notice", "sources", "date", "language", "tagged_pdf", "letters", "rail", "aviation"
    )
    if not top.values.keys() & {"rail", "aviation"}:
        top.problem("rail", t("there is nothing to assess. Add a [rail] section, an [aviation] section or both."))
    language = read_language(top, workspace.params(file.path, "languages"), sources)
    rules = workspace.params(file.path, "rules")
    rail = read_rail(top.section("rail"), rules, sources) if "rail" in top.values else None
    cycle = Inputs(
        file=file,
        workspace=workspace,
        title=top.text("title") or file.path.stem,
        authority=top.text("authority"),
        notice=top.text("notice"),
        credits=top.texts("sources"),
        date=top.date("date"),
        language=language,
        rail=rail,
        aviation=read_aviation(top.section("aviation"), sources) if aviation and "aviation" in top.values else None,
        sources=sources,
        stationery=read_stationery(top, rail.entities if rail else None),
        tagged=top.flag("tagged_pdf"),
        corrects=read_corrected(file.path, sources),
    )
    if problems:
        raise InputError(problems)
    sources.note_passed_over()
    return cycle
