"""The tables that a cycle file names, and what it says about how they were saved."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from fnmatch import fnmatchcase
from fractions import Fraction
from pathlib import Path

from ..errors import InputError, refuse
from ..kit import present
from ..language import for_analyst, t
from ..message import Message, msg
from ..names import one_line
from .extracts import as_original, extract_schema
from .files import InputFile, read_file
from .reader import Form, Schema, Table, read_table
from .reader.dates import DAY_FIRST, MONTH_FIRST
from .reader.form import DROP, FIRST, KEEP, LAST, SHAPES
from .settings import YEARS, Section

UNITS = {"units": 1, "thousands": 10**3, "millions": 10**6, "billions": 10**9}
SPREADSHEETS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv")


def _encoding(entry: Section) -> str | None:
    name = entry.text("encoding")
    try:
        "a".encode(name or "utf-8")
    except (LookupError, ValueError):
        entry.problem("encoding", t("'{name}' is not known. Write, for example, cp1250, cp1251 or latin-1.", name=name))
        return None
    return name


def _separator(entry: Section) -> str | None:
    mark = entry.text("separator")
    if mark is not None and (len(mark) != 1 or mark in '"\r\n\x00'):
        entry.problem("separator", t('write one character other than a quotation mark, such as ";" or "\\t".'))
        return None
    return mark


def read_form(entry: Section, schema: Schema) -> Form:
    only_some = {
        **{key: key in schema.required for key in ("entity", "year")},
        "indicator": schema.yearly,
        "revises": schema.revisable,
        "number_rows": schema.row_id,
        "repeated": schema.open_ended,
    }
    entry.allow("file", *(each.name for each in fields(Form) if only_some.get(each.name, True)), "original")
    columns, units, values = entry.section("columns"), entry.section("units"), entry.section("values")
    columns.allow(*schema.columns)
    units.allow(*schema.numbers)
    values.allow(*schema.columns)
    names = {key: name for key in schema.columns if (name := columns.text(key))}
    if len(set(names.values())) < len(names):
        entry.problem("columns", t("two columns are mapped to the same name. Give each its own."))
    factors = {
        key: Fraction(UNITS[units.choice(key, UNITS) or "units"]) if isinstance(given, str) else units.number(key)
        for key, given in units.values.items()
        if key in schema.numbers
    }
    if both := set(entry.texts("zero")) & set(entry.texts("missing")):
        entry.problem("zero", t("'{text}' is under missing too. Keep it in one.", text=min(both)))
    maps = {key: values.section(key) for key in values.values}
    return Form(
        sheet=entry.text("sheet"),
        shape=entry.choice("shape", SHAPES),
        separator=_separator(entry),
        entity=(entry.text("entity") or "").strip() or None,
        year=entry.whole("year", YEARS),
        indicator=entry.choice("indicator", schema.numbers),
        encoding=_encoding(entry),
        decimal=entry.choice("decimal", (".", ",")),
        dates=entry.choice("dates", (DAY_FIRST, MONTH_FIRST)),
        pad_rows=entry.flag("pad_rows"),
        number_rows=entry.flag("number_rows"),
        repeated=entry.choice("repeated", (FIRST, LAST)),
        struck=entry.choice("struck", (DROP, KEEP)),
        raised=entry.choice("raised", (DROP, KEEP)),
        revises=entry.flag("revises"),
        missing=entry.texts("missing"),
        zero=entry.texts("zero"),
        ignore=entry.texts("ignore"),
        columns=names,
        units={key: factor for key, factor in factors.items() if factor},
        values={key: {old: pairs.text(old) or "" for old in pairs.values} for key, pairs in maps.items()},
    )


def entries(section: Section, key: str) -> list[Section]:
    """A table is given as a path, as a TOML table with `file`, or as a list of either."""
    given = section.values.get(key, [])
    found = []
    for item in given if isinstance(given, list) else [given]:
        if isinstance(item, str | dict):
            found.append(section.child(key, {"file": item} if isinstance(item, str) else item))
        else:
            text = t("'{item}' will not do. Write a path in \"quotes\", or a table with the key file.", item=item)
            section.problem(key, text)
    return found


def _files_in(folder: Path) -> list[Path]:
    """Without Excel's lock files and hidden files."""
    found = (
        each
        for each in (folder.iterdir() if folder.is_dir() else ())
        if each.is_file() and not each.name.startswith(("~$", "."))
    )
    return sorted(found, key=lambda each: each.name)


def matches(name: str, pattern: str) -> bool:
    """A * stands for any part of a name. Case does not count, so that every system takes the same files."""
    name, pattern = (unicodedata.normalize("NFC", text).casefold() for text in (name, pattern))
    return fnmatchcase(name, pattern.replace("[", "[[]"))


def matching(folder: Path, written: str) -> list[Path]:
    path = folder / written.replace("\\", "/")
    if "*" not in path.name:
        return [path]
    return [each for each in _files_in(path.parent) if matches(each.name, path.name)] or [path]


@for_analyst()
def note_lines(notes: Iterable[tuple[str, Message]]) -> list[str]:
    return [one_line(t("Note: {name}: {text}", name=name, text=text)) for name, text in notes]


@dataclass
class Sources:
    """Reads the tables of one cycle, and remembers what it read."""

    files: dict[Path, InputFile] = field(default_factory=dict)
    written: dict[str, list[Path]] = field(default_factory=dict)
    """The files behind each path as the cycle file writes it."""
    params: dict[str, InputFile] = field(default_factory=dict)
    """Rules and language files, by their path below `params/`."""
    remarks: list[tuple[str, list[Message]]] = field(default_factory=list)
    read: dict[tuple[str, str], list[tuple[Section, Table]]] = field(default_factory=dict)
    """By section and key, each table with its entry in the cycle file."""
    unreadable: set[str] = field(default_factory=set)
    """The keys whose tables could not all be read."""
    given: dict[tuple[str, str], Table] = field(default_factory=dict)
    """By section and key, the table with which a what-if has replaced the files."""

    within: Path | None = None
    """If set, no file outside this folder is read."""

    def _read(self, path: Path) -> InputFile:
        if self.within and not path.resolve().is_relative_to(self.within):
            raise refuse(path.name, t("the run folder does not hold its own copy of this file."))
        return read_file(path)

    def param(self, kind: str, path: Path) -> InputFile:
        """An archived run keeps its own copy. Otherwise an unedited one from a release yields to the kit's."""
        file = self._read(path)
        file = self.params[f"{kind}/{path.name}"] = file if self.within else InputFile(path, present(path))
        return file

    @property
    def keys(self) -> list[tuple[str, str]]:
        """Where the cycle file names tables: the section and the key."""
        return [place for place, tables in self.read.items() if tables]

    @property
    def notes(self) -> list[tuple[str, Message]]:
        """What the reader had to infer or pass over, by file name."""
        return list(dict.fromkeys((name, note) for name, notes in self.remarks for note in notes))

    def contents(self) -> list[tuple[str, bytes]]:
        """Every file that was read, with its path."""
        return [(str(each.path), each.content) for each in (*self.params.values(), *self.files.values())]

    def note_passed_over(self) -> None:
        """Once all is read: a return saved in another format would drop out of a `*` unseen."""
        read = {path.resolve() for path in self.files}
        for written, paths in self.written.items():
            beside = _files_in(paths[0].parent) if "*" in written else ()
            if names := tuple(x.name for x in beside if x.suffix.lower() in SPREADSHEETS and x.resolve() not in read):
                pattern = written.replace("\\", "/").rpartition("/")[2]
                self.remarks.append((pattern, [msg("these files in its folder were not read: {names}", names=names)]))

    def tables(self, section: Section, key: str, schema: Schema, required: bool = False) -> list[Table]:
        if (section.name, key) in self.given:
            return [self.given[section.name, key]]
        before, given = len(section.problems), entries(section, key)
        tables: list[Table] = []
        read = self.read[section.name, key] = []
        if required and not given:
            section.problem(key, t('this key is missing. Add it, as {key} = "{key}.csv".', key=key))
        for entry in given:
            form, paths = read_form(entry, schema), entry.texts("file")
            if not paths:
                entry.problem("file", t("this key is missing. Add it, with the table's path."))
            for written in paths:
                self.written[written] = self.written.get(written) or matching(section.file.path.parent, written)
                for path in self.written[written]:
                    try:
                        file = self.files[path] = self.files.get(path) or self._read(path)
                        extracted = "original" in entry.values
                        namesakes = sum(each.file.name == file.name for each in tables)
                        label = f"{file.name} ({namesakes + 1})" if namesakes else file.name
                        sought = extract_schema(schema) if extracted else schema
                        tables.append(read_table(file, sought, form, section.problems, label))
                        if extracted:
                            as_original(tables[-1], entry.section("original"))
                        read.append((entry, tables[-1]))
                        self.remarks.append((file.name, tables[-1].layout.notes))
                    except InputError as error:
                        section.problems.extend(error.problems)
        if len(section.problems) > before:
            self.unreadable.add(key)
        return tables
