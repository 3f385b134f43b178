"""The tables that a cycle file names."""

from dataclasses import dataclass, field

from ..errors import InputError
from .files import InputFile, read_file
from .settings import Section
from .tables import Schema, Table, read_table


@dataclass
class Sources:
    """Reads the tables of one cycle, and remembers the files by the path written for them."""

    files: dict[str, InputFile] = field(default_factory=dict)
    params: dict[str, InputFile] = field(default_factory=dict)
    """Rules and language files, by their path below `params/`."""
    unreadable: set[str] = field(default_factory=set)
    """The keys whose tables could not all be read."""

    def tables(self, section: Section, key: str, schema: Schema, required: bool = False) -> list[Table]:
        written = section.text(key, required)
        if written is None:
            if required:
                self.unreadable.add(key)
            return []
        try:
            self.files[written] = read_file(section.file.path.parent / written)
            return [read_table(self.files[written], schema, section.problems)]
        except InputError as error:
            section.problems.extend(error.problems)
            self.unreadable.add(key)
            return []
