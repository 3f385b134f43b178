"""The command line. Commands import what they need when they run, so that `--help` is instant."""

import argparse
import datetime
import io
import signal
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

from .options import ALL_FORMATS, CELL_TIMEOUT, FORMATS, MOST_DEFAULT_JOBS, RENDERERS
from .version import __version__

EXIT_STATUS = (
    "Exit status: 0 for a finished job, whatever the verdicts; 1 for a failed job or verification; 2 for bad input."
)


def _formats(text: str) -> tuple[str, ...]:
    formats = tuple(dict.fromkeys(part.strip().lower() for part in text.split(",")))
    if not set(formats) <= set(ALL_FORMATS):
        raise argparse.ArgumentTypeError("write html, pdf or docx, or several with commas")
    return formats


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("write a whole number, 1 or more")
    return int(text)


def _parameter(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write KEY=VALUE")
    return name.strip(), value


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="safetybook",
        description="Make a transport safety authority's annual compliance report, with all its working.",
        epilog=EXIT_STATUS,
    )
    parser.add_argument("--version", action="version", version=f"safetybook {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND", title="commands")

    def command(name: str, summary: str, details: str, example: str) -> argparse.ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}. {details}"
        return commands.add_parser(
            name, help=summary, description=description, epilog=f"Example: safetybook {name} {example}"
        )

    def cycle_argument(sub: argparse.ArgumentParser) -> None:
        sub.add_argument("cycle", type=Path, metavar="CYCLE", help="the cycle file (TOML)")

    def rendering_options(sub: argparse.ArgumentParser, default: str, notebooks: bool = True) -> None:
        add = sub.add_argument
        add("--out", type=Path, metavar="DIR", help=f"the folder to write (default: reports/runs/{default})")
        add(
            "--format",
            type=_formats,
            default=FORMATS,
            metavar="html,pdf,docx",
            help="what to render (default: html,pdf)",
        )
        add(
            "--date",
            type=datetime.date.fromisoformat,
            metavar="YYYY-MM-DD",
            help="the report's date (default: the cycle's, or else today)",
        )
        add("--renderer", choices=RENDERERS, default="auto", help="auto takes Quarto if it is installed")
        if not notebooks:
            return
        add(
            "--timeout",
            type=_positive,
            default=CELL_TIMEOUT,
            metavar="SECONDS",
            help=f"the longest that one notebook cell may take (default: {CELL_TIMEOUT})",
        )

    example = "params/europe-2026.toml"
    sub = command(
        "run",
        "run the whole cycle and render the report",
        "A notebook runs for each entity and year. If anything fails, the previous run stays as it was.",
        example,
    )
    cycle_argument(sub)
    rendering_options(sub, "<cycle name>")
    sub.add_argument(
        "--jobs",
        type=_positive,
        metavar="N",
        help=f"notebooks at a time (default: one per processor, up to {MOST_DEFAULT_JOBS})",
    )
    sub.add_argument("--fresh", action="store_true", help="use a new kernel for every notebook, and no cache")

    sub = command(
        "propose",
        "write the proposal of NRVs and CSTs to the ministry",
        "It uses the reference years alone. Once the ministry has adopted them, `adopt` puts them into the cycle.",
        "params/fictional-rail.toml --for 2029",
    )
    cycle_argument(sub)
    sub.add_argument(
        "--for",
        dest="year",
        type=int,
        metavar="YEAR",
        help="an assessment that will use them (default: the cycle's last)",
    )
    rendering_options(sub, "<cycle name>-proposal-<year>", notebooks=False)

    sub = command(
        "assess",
        "write results/ alone and print a summary",
        "No notebook runs and nothing is rendered.",
        example,
    )
    cycle_argument(sub)
    sub.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="the folder for results/ (default: reports/runs/<cycle name>-results)",
    )
    sub.add_argument("--workbook", type=Path, metavar="FILE", help="also write the same tables as xlsx, for Excel")
    sub.add_argument("--force", action="store_true", help="replace that workbook if it exists")

    cycle_argument(command("check", "list every problem in the inputs at once", "Nothing is written.", example))

    sub = command(
        "explain",
        "print the working of one railway verdict, or of one occurrence's score",
        "It is the working that the report shows. For an occurrence, give its id alone.",
        f"{example} CH 2026 2",
    )
    cycle_argument(sub)
    sub.add_argument("entity", metavar="ENTITY|ID", help="a railway, as in the observations, or an occurrence's id")
    sub.add_argument("year", type=int, nargs="?", metavar="YEAR", help="one of the cycle's assessment years")
    sub.add_argument("indicator", nargs="?", metavar="INDICATOR", help="1.1, 1.2, 2, 3.1, 3.2, 4, 5 or 6")

    sub = command(
        "ercs",
        "score a file of aviation occurrences",
        "The result goes to --out, or as CSV to standard output. An invalid occurrence keeps its row, with the reason.",
        "occurrences.csv --cycle params/aviation.toml --out scored.xlsx",
    )
    sub.add_argument("file", type=Path, metavar="FILE", help="the occurrences: CSV, TSV, xlsx, xls or ods")
    sub.add_argument("--cycle", type=Path, help="a cycle file whose [aviation] settings and column mapping apply")
    sub.add_argument("--out", type=Path, metavar="FILE", help="the CSV or xlsx file to write")
    sub.add_argument("--force", action="store_true", help="replace that file if it exists")

    sub = command(
        "import",
        "join Eurostat downloads into an observations file",
        "It reads bulk TSV (old and current, gzipped or not), SDMX-CSV and JSON-stat.",
        "eurostat downloads/* --out observations.csv",
    )
    sub.add_argument("source", choices=["eurostat"], help="who published the files")
    sub.add_argument("files", type=Path, nargs="+", metavar="FILE", help="where two disagree, the later one wins")
    sub.add_argument("--out", type=Path, required=True, metavar="FILE", help="the CSV file to write")
    sub.add_argument("--force", action="store_true", help="replace that file if it exists")

    sub = command(
        "template",
        "write a blank workbook: a railway's return, or a register of occurrences",
        "It has notes and cell validation. The register scores each row as it is filled in.",
        "--aviation occurrences.xlsx --language ro",
    )
    sub.add_argument("out", type=Path, metavar="FILE", help="the xlsx file to write")
    sub.add_argument("--aviation", action="store_true", help="write the register of occurrences")
    sub.add_argument("--cycle", type=Path, help="a cycle file whose [aviation] settings the register scores by")
    sub.add_argument(
        "--language", default="en", metavar="CODE", help="of the notes, sheets and columns: en (default) or ro"
    )
    sub.add_argument("--force", action="store_true", help="replace that file if it exists")

    sub = command(
        "verify",
        "check a run folder, and derive its results again",
        "It runs no code from the folder. It exits with 1 and names what differs.",
        "reports/runs/europe-2026",
    )
    sub.add_argument("folder", type=Path, metavar="DIR", help="a folder that `run` wrote, wherever it is now")

    sub = command(
        "diff",
        "compare two runs",
        "It lists the inputs that were revised, and the verdicts and figures that moved.",
        "march april",
    )
    sub.add_argument("before", type=Path, metavar="DIR", help="the earlier run")
    sub.add_argument("after", type=Path, metavar="DIR", help="the later run")

    sub = command(
        "next",
        "make next year's folder from a run",
        "It carries the present tables, with the history and the values as issued. It writes each railway a "
        "prefilled return, and says what has changed since the run and what to review.",
        "reports/runs/2027 --out data/2028",
    )
    sub.add_argument("folder", type=Path, metavar="RUN", help="the run that was issued")
    sub.add_argument("--out", type=Path, required=True, metavar="DIR", help="a new or empty folder")
    sub.add_argument("--cycle", type=Path, help="the run's cycle file, if it has been moved or is not found")

    sub = command(
        "issue",
        "seal a run that has been sent",
        "A later run aimed at that folder leaves it whole, and lands beside it as a correction.",
        "reports/runs/2027",
    )
    sub.add_argument("folder", type=Path, metavar="RUN", help="a run, a correction or a proposal")
    sub.add_argument(
        "--date", type=datetime.date.fromisoformat, metavar="YYYY-MM-DD", help="the day of issue (default: today)"
    )

    sub = command(
        "file",
        "put a railway's return, or an issued correction, into a cycle",
        "A return that is replaced is kept. If the cycle would not read afterwards, nothing changes.",
        "inbox/alfa.xlsx data/2027/cycle.toml",
    )
    sub.add_argument("files", type=Path, nargs="+", metavar="FILE", help="a return, or the folder of a correction")
    cycle_argument(sub)

    sub = command(
        "adopt",
        "put the values of a proposal into a cycle, as adopted",
        "They are added as a table of reference values, with the act as their source.",
        'reports/runs/2027-proposal-2027 data/2027/cycle.toml --act "Order 1/2027"',
    )
    sub.add_argument("folder", type=Path, metavar="PROPOSAL", help="a folder that `propose` wrote")
    cycle_argument(sub)
    sub.add_argument("--act", required=True, metavar="TEXT", help="the act by which the ministry adopted them")

    sub = command(
        "study",
        "run and render a study",
        "The kit's are early_warning, false_alarms, trends, sensitivity and aviation_risk. Any notebook in the working "
        "folder's notebooks/studies/ is one too.",
        f"false_alarms {example} --param entity=RO",
    )
    sub.add_argument("name", metavar="NAME", help="the notebook's name, without .ipynb")
    cycle_argument(sub)
    sub.add_argument(
        "--param", type=_parameter, action="append", default=[], metavar="KEY=VALUE", help="set one of its parameters"
    )
    rendering_options(sub, "<cycle name>-<study>")

    sub = command(
        "init",
        "make a working folder",
        "It gets its own notebooks, params, report sources, examples and blank tables.",
        "safety",
    )
    sub.add_argument("folder", type=Path, metavar="DIR", help="a new folder")
    sub.add_argument("--language", default="en", metavar="CODE", help="of its templates: en (default) or ro")

    sub = command(
        "lab", "open a working folder in JupyterLab", "Options after -- go to JupyterLab.", "safety -- --no-browser"
    )
    sub.add_argument("folder", type=Path, nargs="?", default=Path(), metavar="DIR", help="default: the current folder")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # A Windows pipe would get a code page.
    words = list(sys.argv[1:] if arguments is None else arguments)
    split = words.index("--") if words[:1] == ["lab"] and "--" in words else len(words)
    args = build_parser().parse_args(words[:split], argparse.Namespace(jupyter=words[split + 1 :]))
    from . import commands

    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # Tidy up, as for Ctrl-C.
    return commands.carry_out(args)
