"""Turn a folder of Quarto sources into HTML, PDF and Word, with Quarto or with its two engines directly."""

import base64
import datetime
import html
import json
import os
import re
import shutil
import subprocess
import sysconfig
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import yaml

from ..errors import RunError, refuse
from ..kit import pandoc

OLDEST_QUARTO = (1, 9)
FILTER = Path(__file__).with_name("cells.lua")
"""The kit's own, which applies whatever a working folder's sources say."""
WORD_FILTER = FILTER.with_name("word.lua")
_TYPES = {"svg": "image/svg+xml", "jpg": "image/jpeg", "ttf": "font/ttf", "otf": "font/otf"}
"""Not from `mimetypes`, which on Windows repeats whatever the registry says."""
_QUARTO_FORMAT = {"html": "html", "pdf": "typst", "docx": "docx"}
_INCLUDE = re.compile(r"^\{\{< *include +(\S+) *>\}\} *$", re.MULTILINE)


def _call(command: list[str], folder: Path | None = None, text: str = "", **variables: str) -> str:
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


def _expanded(source: Path, base: Path, within: tuple[Path, ...] = ()) -> str:
    """Quarto's `include`: paths are relative to the main document, however deep the include."""
    if source in within or not source.is_file():
        raise RunError(f"The report's sources include {source.name}, which is missing or includes itself.")
    text = source.read_text(encoding="utf-8-sig")
    return _INCLUDE.sub(lambda found: f"\n{_expanded(base / found[1], base, (*within, source))}\n", text)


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


def _builtin(project: Path, source: Path, output: Path, epoch: int) -> None:
    to = _QUARTO_FORMAT[output.suffix[1:]]
    try:
        settings: dict[str, Any] = yaml.safe_load((project / "_quarto.yml").read_text(encoding="utf-8-sig"))
        if to == "docx":  # It needs no entry, and its contents stand where the source puts them.
            settings = {"filters": [*settings.get("filters", []), WORD_FILTER]}
            options = ["--reference-doc=reference.docx"]
        else:
            settings |= settings["format"][to]
            options = [f"--template={project / settings['template']}"]
    except (yaml.YAMLError, KeyError, TypeError, AttributeError) as error:
        raise refuse("_quarto.yml", f"it needs valid YAML with a template for the format {to}: {error}") from None
    styles = settings.get("css", [])
    options += [f"--css=../{path}" for path in ([styles] if isinstance(styles, str) else styles)]
    options += [f"--lua-filter={project / path}" for path in (FILTER, *settings.get("filters", []))]
    options += ["--toc"] * bool(settings.get("toc"))
    options += [f"--toc-depth={settings.get('toc-depth', 2)}", "--mathml", "--wrap=none", "--eol=lf"]
    written = output.with_suffix(f".{to[:3] if to == 'typst' else to}")
    command = [pandoc(), "--from=markdown", f"--to={to}", *options, f"--output={written}"]
    _call(command, source.parent, _expanded(source, source.parent))
    if to == "html" and settings.get("embed-resources"):
        output.write_bytes(_embedded(output.read_text(encoding="utf-8"), source.parent, project).encode())
    if to == "typst":
        import typst

        fonts = [project / path for path in settings.get("font-paths", [])]
        try:
            typst.compile(
                written,
                output=output,
                root=project,
                font_paths=fonts,
                ignore_system_fonts=True,
                pdf_standards=settings.get("pdf-standard", []),
                timestamp=epoch,
                pdf_tags=False,  # Tagging every cell of every table would triple the file and the time.
            )
        except typst.TypstError as error:
            raise RunError(f"Typst could not render the report:\n{error}") from None


@dataclass(frozen=True)
class Renderer:
    description: str
    quarto: str | None = None

    def render(self, project: Path, document: str, form: str, date: datetime.date, facts: dict[str, str]) -> Path:
        """Render `reports/<document>.qmd`. The `facts` reach the templates as text, through the filter."""
        source = project / "reports" / f"{document}.qmd"
        output = source.with_suffix(f".{form}")
        (source.parent / "facts.json").write_text(json.dumps(facts), encoding="utf-8")
        epoch = int(datetime.datetime.combine(date, datetime.time(), datetime.UTC).timestamp())
        if self.quarto:
            filters = [FILTER, WORD_FILTER] if form == "docx" else [FILTER]
            for path in filters:
                shutil.copyfile(path, source.parent / f"_{path.name}")
            settings: dict[str, Any] = {"filters": [{"at": "post-finalize", "path": f"_{x.name}"} for x in filters]}
            if form == "docx":
                settings["format"] = {"docx": {"reference-doc": "reference.docx", "toc": False}}
            (source.parent / "_metadata.yml").write_text(yaml.safe_dump(settings), encoding="utf-8")
            command = [self.quarto, "render", f"reports/{source.name}", "--to", _QUARTO_FORMAT[form]]
            _call(command, project, SOURCE_DATE_EPOCH=str(epoch))
        else:
            _builtin(project, source, output, epoch)
        if not output.is_file():
            raise RunError(
                f"The renderer wrote no {output.name}. Remove any output-dir or output-file from _quarto.yml."
            )
        return output


def choose_renderer(wanted: str, tell: Callable[[str], None]) -> Renderer:
    folders = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    if wanted != "builtin" and (quarto := shutil.which("quarto", path=folders)):
        try:
            found = _call([quarto, "--version"]).strip()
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
    return Renderer(f"Pandoc {_call([pandoc(), '--version']).split()[1]}, Typst {version('typst')}")
