"""Turn a folder of Quarto sources into HTML, PDF and Word, with Quarto or with its two engines directly."""

import base64
import datetime
import html
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import yaml

from ..errors import InputError, RunError, refuse
from ..kit import pandoc
from . import typeset
from .sources import CONSTRUCTS, DIALECT, SETTINGS, expanded

OLDEST_QUARTO = (1, 9)
FILTER = Path(__file__).with_name("cells.lua")
"""The kit's own, which applies whatever a working folder's sources say."""
WORD_FILTER, TYPST_FILTER = FILTER.with_name("word.lua"), FILTER.with_name("typst.lua")
LONG_SOURCE = 40_000
"""Typst never gives back the memory that it took, so a source of more bytes than this gets a process of its own."""
ACCESSIBLE = {"a-1b": "a-1a", "a-2b": "a-2a", "a-2u": "a-2a", "a-3b": "a-3a", "a-3u": "a-3a"}
"""The level of PDF/A that a tagged file reaches if all its pictures and formulas have alternative text."""
_TYPES = {"svg": "image/svg+xml", "jpg": "image/jpeg", "ttf": "font/ttf", "otf": "font/otf"}
"""Not from `mimetypes`, which on Windows repeats whatever the registry says."""
WRITERS = {"html": "html", "pdf": "typst", "docx": "docx"}


def call(command: list[str], folder: Path | None = None, text: str = "", **variables: str) -> str:
    done = subprocess.run(
        command,
        cwd=folder,
        input=text.encode(),
        capture_output=True,
        env={**os.environ, **variables},
        check=False,
    )
    if done.returncode:
        said = (done.stderr or done.stdout).decode(errors="replace").strip()[-3000:]
        raise RunError(f"{Path(command[0]).name} could not render the report:\n{said}")
    return done.stdout.decode()


def _embedded(text: str, folder: Path, project: Path) -> str:
    """Pandoc's own --embed-resources parses the whole page again, at twice the time and five times the memory."""

    def local(address: str) -> Path:
        path = (folder / unquote(html.unescape(address))).resolve()
        if not (path.is_relative_to(project) and path.is_file()):
            raise RunError(f"The report refers to {address}, which is not among its sources. Put it in reports/.")
        return path

    def data(found: re.Match[str]) -> str:
        path = local(found[2])
        kind = _TYPES.get(ending := path.suffix[1:].lower(), f"image/{ending}")
        return f"{found[1]}data:{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"

    def style(found: re.Match[str]) -> str:
        path = local(found[1])
        return f"<style>\n{_embedded(path.read_text(encoding='utf-8-sig'), path.parent, project)}</style>"

    if "</html>" not in text:
        return re.sub(r"""(url\(["']?)(?!["']?(?:data:|#))([^"')]+)""", data, text)
    return re.sub(
        r'<link rel="stylesheet" href="([^"]+)">', style, re.sub(r'(<img [^>]*?src=")(?!data:)([^"]+)', data, text)
    )


def _settings(project: Path, to: str) -> dict[str, Any]:
    try:
        settings: dict[str, Any] = yaml.safe_load((project / "_quarto.yml").read_text(encoding="utf-8-sig"))
        if to == "docx":  # It needs no entry, and its contents stand where the source puts them.
            return {"filters": [*settings.get("filters", []), WORD_FILTER]}
        settings |= settings["format"][to]
        return settings | {"template": project / settings["template"]}
    except (yaml.YAMLError, KeyError, TypeError, AttributeError) as error:
        raise refuse("_quarto.yml", f"it needs valid YAML with a template for the format {to}: {error}") from None


def _typeset(project: Path, written: Path, settings: dict[str, Any], epoch: int, tagged: bool) -> None:
    options = {
        "input": str(written),
        "output": str(written.with_suffix(".pdf")),
        "root": str(project),
        "font_paths": [str(project / path) for path in settings.get("font-paths", [])],
        "ignore_system_fonts": True,
        "pdf_standards": settings.get("pdf-standard", []),
        "timestamp": epoch,
        "pdf_tags": tagged,
    }
    if written.stat().st_size > LONG_SOURCE:
        error = json.loads(call([sys.executable, "-P", typeset.__file__], text=json.dumps(options)))
    else:
        error = typeset.typeset(options)
    if error:
        raise RunError(f"Typst could not render the report:\n{error}")


def _constructs(source: Path) -> list[Path]:
    """That filter has no work in the kit's own sources, and a long report is spared it."""
    return [CONSTRUCTS] if source.with_name(SETTINGS).is_file() else []


def _builtin(project: Path, source: Path, output: Path, epoch: int, tagged: bool, standard: str | None) -> None:
    to = WRITERS[output.suffix[1:]]
    settings = _settings(project, to) | ({"pdf-standard": standard} if standard else {})
    options = ["--reference-doc=reference.docx" if to == "docx" else f"--template={settings['template']}"]
    styles = settings.get("css", [])
    options += [f"--css=../{path}" for path in ([styles] if isinstance(styles, str) else styles)]
    filters = [
        *_constructs(source),
        FILTER,
        *settings.get("filters", []),
        *[TYPST_FILTER] * (to == "typst"),
    ]
    options += [f"--lua-filter={project / path}" for path in filters]
    options += ["--toc"] * bool(settings.get("toc"))
    options += [f"--toc-depth={settings.get('toc-depth', 2)}", "--mathml", "--wrap=none", "--eol=lf"]
    written = output.with_suffix(f".{to[:3] if to == 'typst' else to}")
    command = [pandoc(), f"--from={DIALECT}", f"--to={to}", *options, f"--output={written}"]
    texts = {path.relative_to(project).as_posix(): path for path in project.rglob("*") if path.is_file()}
    lines = expanded(f"reports/{source.name}", lambda name: texts[name].read_bytes() if name in texts else None)
    call(command, source.parent, "".join(line.text for line in lines))
    if to == "html" and settings.get("embed-resources"):
        output.write_bytes(_embedded(output.read_text(encoding="utf-8"), source.parent, project).encode())
    if to == "typst":
        _typeset(project, written, settings, epoch, tagged)


def _quarto(quarto: str, project: Path, source: Path, form: str, epoch: int, standard: str | None) -> None:
    """Its PDFs are all tagged, since it cannot tell Typst otherwise."""
    filters = [FILTER, *{"docx": [WORD_FILTER], "pdf": [TYPST_FILTER]}.get(form, [])]
    stages = dict.fromkeys(_constructs(source), "pre-ast") | dict.fromkeys(filters, "post-finalize")
    for path in stages:
        shutil.copyfile(path, source.parent / f"_{path.name}")
    settings: dict[str, Any] = {"from": DIALECT, "filters": [{"at": stages[x], "path": f"_{x.name}"} for x in stages]}
    if form == "docx":
        settings["format"] = {"docx": {"reference-doc": "reference.docx", "toc": False}}
    elif standard:
        settings["format"] = {"typst": {"pdf-standard": standard}}
    (source.parent / "_metadata.yml").write_text(yaml.safe_dump(settings), encoding="utf-8")
    command = [quarto, "render", f"reports/{source.name}", "--to", WRITERS[form]]
    call(command, project, SOURCE_DATE_EPOCH=str(epoch))


def _accessible(project: Path) -> str | None:
    with suppress(InputError):  # Quarto can do without what the built-in renderer asks of the file.
        return ACCESSIBLE.get(str(_settings(project, "typst").get("pdf-standard")))
    return None


@dataclass(frozen=True)
class Renderer:
    description: str
    quarto: str | None = None

    def render(
        self, project: Path, document: str, form: str, date: datetime.date, facts: dict[str, str], tagged: bool
    ) -> tuple[Path, list[str]]:
        """`reports/<document>.qmd`, and any warnings. The `facts` reach the templates as text, through the filter."""
        source = project / "reports" / f"{document}.qmd"
        output = source.with_suffix(f".{form}")
        (source.parent / "facts.json").write_text(json.dumps(facts), encoding="utf-8")
        epoch = int(datetime.datetime.combine(date, datetime.time(), datetime.UTC).timestamp())

        def attempt(standard: str | None) -> None:
            if self.quarto:
                _quarto(self.quarto, project, source, form, epoch, standard)
            else:
                _builtin(project, source, output, epoch, tagged, standard)

        warnings, standard = [], _accessible(project) if tagged and form == "pdf" else None
        try:
            attempt(standard)
        except RunError as error:
            if not standard:
                raise
            attempt(None)
            why = re.search(r"PDF/\S+ error: *(.*)", str(error))
            warnings.append(
                f"Warning: the PDF of {source.name} is tagged, but falls short of PDF/{standard.capitalize()}: "
                f"{why[1] if why else str(error).splitlines()[-1]}. A screen reader needs alternative text for each "
                "picture and formula."
            )
        if not output.is_file():
            raise RunError(
                f"The renderer wrote no {output.name}. Remove any output-dir or output-file from _quarto.yml."
            )
        return output, warnings


def choose_renderer(wanted: str, tell: Callable[[str], None]) -> Renderer:
    folders = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    if wanted != "builtin" and (quarto := shutil.which("quarto", path=folders)):
        try:
            found = call([quarto, "--version"]).strip()
        except (RunError, OSError):
            pass  # A blocked download leaves a `quarto` command with no Quarto behind it.
        else:
            if tuple(map(int, re.findall(r"\d+", found)[:2])) >= OLDEST_QUARTO:
                return Renderer(f"Quarto {found}", quarto)
            old = f"Quarto {found} is too old: the report needs {'.'.join(map(str, OLDEST_QUARTO))} or later."
            if wanted == "quarto":
                raise RunError(f"{old} Upgrade it, or use --renderer builtin.")
            tell(f"{old} The built-in renderer is used.")
    if wanted == "quarto":
        raise RunError("No working Quarto was found. Install it, or use --renderer builtin.")
    return Renderer(f"Pandoc {call([pandoc(), '--version']).split()[1]}, Typst {version('typst')}")
