"""Turn a folder of Quarto sources into HTML, PDF and Word, with Quarto or with its two engines directly."""

import base64
import datetime
import html
import json
import os
import re
import shutil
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
from ..language import t
from .pdf import write_pdf
from .programs import call
from .sources import CONSTRUCTS, DIALECT, SETTINGS, expanded

OLDEST_QUARTO = (1, 9)
CELLS = Path(__file__).with_name("cells.lua")
LAST = {"html": [], "pdf": [CELLS.with_name("typst.lua")], "docx": [CELLS.with_name("word.lua")]}
"""These filters are the kit's own, and apply whatever a working folder's sources say."""
_TYPES = {"svg": "image/svg+xml", "jpg": "image/jpeg", "ttf": "font/ttf", "otf": "font/otf"}
"""Not from `mimetypes`, which on Windows repeats whatever the registry says."""
WRITERS = {"html": "html", "pdf": "typst", "docx": "docx"}


def _embedded(text: str, folder: Path, project: Path) -> str:
    """Pandoc's own --embed-resources parses the whole page again, at twice the time and five times the memory."""

    def local(address: str) -> Path:
        path = (folder / unquote(html.unescape(address))).resolve()
        if not (path.is_relative_to(project) and path.is_file()):
            text = t(
                "The report refers to {address}, which is not among its sources. Put it in reports/.", address=address
            )
            raise RunError(text)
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
            return {"filters": settings.get("filters", [])}
        settings |= settings["format"][to]
        return settings | {"template": project / settings["template"]}
    except (yaml.YAMLError, KeyError, TypeError, AttributeError) as error:
        text = t("it needs valid YAML with a template for the format {to}: {error}", to=to, error=error)
        raise refuse("_quarto.yml", text) from None


def _constructs(source: Path) -> list[Path]:
    """That filter has no work in the kit's own sources, and a long report is spared it."""
    return [CONSTRUCTS] if source.with_name(SETTINGS).is_file() else []


def _builtin(project: Path, source: Path, form: str) -> None:
    """For a PDF it writes Typst's source."""
    to = WRITERS[form]
    settings = _settings(project, to)
    options = ["--reference-doc=reference.docx" if to == "docx" else f"--template={settings['template']}"]
    styles = settings.get("css", [])
    options += [f"--css=../{path}" for path in ([styles] if isinstance(styles, str) else styles)]
    filters = [*_constructs(source), CELLS, *settings.get("filters", []), *LAST[form]]
    options += [f"--lua-filter={project / path}" for path in filters]
    options += ["--toc"] * bool(settings.get("toc"))
    options += [f"--toc-depth={settings.get('toc-depth', 2)}", "--mathml", "--wrap=none", "--eol=lf"]
    written = source.with_suffix(".typ" if form == "pdf" else f".{form}")
    command = [pandoc(), f"--from={DIALECT}", f"--to={to}", *options, f"--output={written}"]
    texts = {path.relative_to(project).as_posix(): path for path in project.rglob("*") if path.is_file()}
    lines = expanded(f"reports/{source.name}", lambda name: texts[name].read_bytes() if name in texts else None)
    call(command, source.parent, "".join(line.text for line in lines))
    if to == "html" and settings.get("embed-resources"):
        written.write_bytes(_embedded(written.read_text(encoding="utf-8"), source.parent, project).encode())


def _quarto(quarto: str, project: Path, source: Path, form: str, epoch: int) -> None:
    """Its PDFs are all tagged, since it cannot tell Typst otherwise."""
    stages = dict.fromkeys(_constructs(source), "pre-ast") | dict.fromkeys([CELLS, *LAST[form]], "post-finalize")
    for path in stages:
        shutil.copyfile(path, source.parent / f"_{path.name}")
    settings: dict[str, Any] = {"from": DIALECT, "filters": [{"at": stages[x], "path": f"_{x.name}"} for x in stages]}
    if form == "docx":
        settings["format"] = {"docx": {"reference-doc": "reference.docx", "toc": False}}
    elif form == "pdf":
        settings["format"] = {"typst": {"keep-typ": True}}
    (source.parent / "_metadata.yml").write_text(yaml.safe_dump(settings), encoding="utf-8")
    command = [quarto, "render", f"reports/{source.name}", "--to", WRITERS[form]]
    call(command, project, SOURCE_DATE_EPOCH=str(epoch))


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

        if self.quarto:
            _quarto(self.quarto, project, source, form, epoch)
        else:
            _builtin(project, source, form)
        warnings = []
        if form == "pdf" and source.with_suffix(".typ").is_file():
            settings = {}
            with suppress(InputError):  # Quarto can do without what the built-in renderer asks of the file.
                settings = _settings(project, "typst")
            warnings = write_pdf(source.with_suffix(".typ"), settings, epoch, tagged, bool(self.quarto))
        if not output.is_file():
            text = t(
                "The renderer wrote no {name}. Remove any output-dir or output-file from _quarto.yml.", name=output.name
            )
            raise RunError(text)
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
            old = t(
                "Quarto {found} is too old: the report needs {oldest} or later.",
                found=found,
                oldest=".".join(map(str, OLDEST_QUARTO)),
            )
            if wanted == "quarto":
                raise RunError(t("{old} Upgrade it, or use --renderer builtin.", old=old))
            tell(t("{old} The built-in renderer is used.", old=old))
    if wanted == "quarto":
        raise RunError(t("No working Quarto was found. Install it, or use --renderer builtin."))
    return Renderer(f"Pandoc {call([pandoc(), '--version']).split()[1]}, Typst {version('typst')}")
