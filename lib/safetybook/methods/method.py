"""What a method needs and gives, so that one path runs, renders and verifies them all."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Protocol, Self

from ..exhibits.charts import Chart
from ..exhibits.exhibit import Exhibit
from ..exhibits.letters import Letter
from ..exhibits.records import Records
from ..inputs.extracts import Extract
from ..inputs.loading import Inputs
from ..message import Message
from ..names import Key
from ..spreadsheets.book import Book
from ..spreadsheets.sheet import Sheet


@dataclass(frozen=True)
class ResultFile:
    keys: int = 1
    """How many leading columns name a row. With three or more, they begin with a `Key`."""
    verdicts: tuple[str, ...] = ()
    figures: tuple[str, ...] = ()
    """`diff` compares these two sets of columns."""
    across_years: bool = False
    """`diff` also compares the last year of one run with that of the other."""
    listed: bool = False
    """`verify` lists its corrected rows, and does not just count them."""


@dataclass(frozen=True)
class Paper:
    """A letter with its annex. Its text is made only if it is rendered."""

    source: str
    """The name of its .qmd file in `reports/`."""
    title: Message
    letter: Callable[[], Letter]


@dataclass(frozen=True)
class Review:
    """A document in `public/`, from `reports/public.qmd`."""

    title: str
    parts: Sequence[Exhibit | Chart]
    secrets: Collection[str]
    """Names that it must not print, even if the cycle's own words have them."""


class Work(ABC):
    """What a folder holds that follows from its inputs, and so can be verified."""

    files: ClassVar[Mapping[str, ResultFile]]

    @abstractmethod
    def records(self) -> dict[str, Records]:
        """The results files, named without `.csv`."""

    @abstractmethod
    def alerts(self) -> list[str]:
        """The lines that the job ends with."""

    def papers(self) -> dict[str, Paper]:
        """By their paths in the folder, without an ending."""
        return {}


class Assessed(Protocol):
    @property
    def results(self) -> Mapping[Key, object]: ...


class Method(Work):
    """One method, applied to one cycle."""

    name: ClassVar[str]
    """Of its section in the cycle file. It starts the names of its notebooks too."""
    title: ClassVar[Message]
    result_type: ClassVar[type]
    """What an entity's notebook delivers."""
    modules: ClassVar[tuple[str, ...]]
    """What its notebooks import. A warm kernel loads these as it starts."""

    restriction: ClassVar[Message | None] = None
    """The mark on a document that shows its inputs."""

    year: int
    subtitle: Message

    @classmethod
    @abstractmethod
    def of(cls, inputs: Inputs, delivered: Mapping[Key, object] | None = None) -> Self:
        """Raises InputError if the cycle lacks its section. What notebooks `delivered` replaces its own results."""

    @property
    @abstractmethod
    def cases(self) -> Mapping[Key, object]:
        """What each entity's notebook is given for each year."""

    @property
    @abstractmethod
    def assessment(self) -> Assessed:
        """What the overview is given."""

    @abstractmethod
    def entity_name(self, entity: str) -> str:
        """As the report shows it."""

    @abstractmethod
    def overview(self) -> object:
        """What the unedited overview delivers."""

    @abstractmethod
    def sheets(self, book: Book, standard: Self) -> list[Sheet]:
        """The workbook's formulas follow the `standard` method, whatever the notebooks did."""

    @abstractmethod
    def summary(self) -> Exhibit:
        """For a terminal."""

    @abstractmethod
    def chapters(self) -> Iterator[tuple[str, Exhibit]]:
        """Each entity's name and working, for a notebook."""

    @abstractmethod
    def warnings(self) -> list[str]:
        """A line for each doubt about the inputs."""

    def extracts(self, inputs: Inputs) -> dict[str, list[Extract]]:
        """By key of its section, what is archived in place of a table that may not be kept whole."""
        return {}

    @abstractmethod
    def moves(self) -> list[str]:
        """For the cover of a correction: each verdict or score that differs from the issued one."""

    def public(self) -> Review | None:
        """An edition that anyone may see."""
        return None

    @abstractmethod
    def facts(self) -> Iterator[tuple[str, object]]:
        """Each thing in its inputs, by name, for `diff`."""
