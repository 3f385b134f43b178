"""Making an analyst's own folder, and the blank register in it."""

import json
import re
from pathlib import Path

from .disk import write_files
from .ercs.law.data import Settings
from .errors import InputError, Problem, refuse
from .inputs.aviation.occurrences import OCCURRENCES
from .inputs.aviation.section import read_settings
from .inputs.files import read_file
from .inputs.languages import load_language
from .inputs.rail.authority import blank_own_tables, blank_table
from .inputs.rail.words import template_words
from .inputs.settings import Section
from .kit import KIT, Workspace
from .language import say, speaking, t, translate
from .message import msg
from .rendering import report_sources
from .spreadsheets.register.book import register_workbook
from .spreadsheets.register.fields import register_fields
from .spreadsheets.returns import collection_template

COMMENT = re.compile(r"(?m)(?<=# )[A-Z].*\S|(?<=<!-- ).+(?= -->)")
"""A sentence in a comment, and not a setting that is commented out."""
COMMENTED = ("params/*.toml", "data/templates/cycle.toml", "reports/*.md")
_PLACEHOLDERS = (msg("Annual safety report"), msg("Name of the authority"), msg("The railways' yearly returns."))


def _readme() -> bytes:
    paths = {
        "data/templates/": t("A cycle file and blank tables. Copy the folder, fill them in, and run the copy"),
        "params/": t("Example cycles, the legal rules and the languages"),
        "notebooks/": t("The calculation, and `studies/`. Edit them with `safetybook lab`"),
        "reports/": t(
            "`foreword.md`, `actions.md` (for the public review) and `styles/`. Add `logo.svg` or `logo.png` too"
        ),
        "reports/runs/": t("Where runs land"),
    }
    rows = [(t("Path"), t("What it is")), ("---", "---"), *((f"`{path}`", text) for path, text in paths.items())]
    paragraphs = (
        "# " + t("A safetybook working folder"),
        t("Every cycle file in this folder, at any depth, uses the notebooks and report sources here."),
        "\n".join(f"| {path} | {text} |" for path, text in rows),
        t("`safetybook --help` lists the commands."),
    )
    return ("\n\n".join(paragraphs) + "\n").encode()


def _aviation_settings(cycle: Path) -> Settings:
    """The cycle's tables are not read, since the register may be the first of them."""
    problems: list[Problem] = []
    settings = read_settings(Section.parse(read_file(cycle), problems).section("aviation", required=True))
    if problems:
        raise InputError(problems)
    return settings


def register_template(language: str, cycle: Path | None = None) -> bytes:
    return register_workbook(_aviation_settings(cycle) if cycle else Settings(), language)


def _templates(cycle: str, language: str) -> dict[str, bytes]:
    for each in _PLACEHOLDERS:
        cycle = cycle.replace(f'"{each}"', json.dumps(say(each), ensure_ascii=False))
    headers = [each.header for each in register_fields(Settings(), language)]
    return {
        "cycle.toml": cycle.replace('language = "en"', f'language = "{language}"').encode(),
        "railways.xlsx": collection_template(template_words(language)),
        "occurrences.xlsx": register_template(language),
        "occurrences.csv": blank_table(OCCURRENCES.columns if language == "en" else headers, language),
        **{f"{key}.csv": content for key, content in blank_own_tables(language).items()},
    }


def _files(language: str) -> dict[str, bytes]:
    files = report_sources(Workspace(KIT))
    for pattern in ("notebooks/*.ipynb", "notebooks/studies/*.ipynb", "params/**/*.toml", "data/*/*.csv"):
        files |= {path.relative_to(KIT).as_posix(): path.read_bytes() for path in KIT.glob(pattern)}
    for path in (path for pattern in COMMENTED for path in KIT.glob(pattern)):
        text = COMMENT.sub(lambda comment: translate(comment[0]), path.read_bytes().decode())
        files[path.relative_to(KIT).as_posix()] = text.encode()
    templates = _templates(files["data/templates/cycle.toml"].decode(), language)
    files |= {f"data/templates/{name}": content for name, content in templates.items()}
    return files | {"README.md": _readme(), ".gitignore": b"reports/runs/\n.*.safetybook/\n.ipynb_checkpoints/\n"}


def create(folder: Path, language: str) -> None:
    if folder.is_file():
        raise refuse(folder, t("this is a file, and nothing will be overwritten. Name a new folder."))
    with speaking(load_language(language)):
        files = _files(language)
    if taken := [name for name in files if (folder / name).exists()]:
        text = t("this already has {name}, and nothing will be overwritten. Name a new folder.", name=taken[0])
        raise refuse(folder, text)
    write_files(folder, files)
