"""What each command does with its arguments, and what it prints."""

import sys
from argparse import Namespace
from pathlib import Path

from . import rail
from .cycle.options import Options
from .cycle.parts import parts_of
from .cycle.project import write_files
from .errors import refuse
from .exhibits import rail as show
from .exhibits.document import Exhibit
from .inputs.cycle import Cycle, load_cycle
from .kit import KIT
from .language import speaking


def _progress(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def _default_out(cycle: Cycle, suffix: str = "") -> Path:
    root = cycle.workspace.root
    inside = root != KIT or cycle.file.path.resolve().is_relative_to(KIT)
    return (root if inside else Path.cwd()) / "reports" / "runs" / f"{cycle.file.path.stem}{suffix}"


def run_command(args: Namespace) -> None:
    from .cycle.run import run_cycle

    cycle = load_cycle(args.cycle)
    out = (args.out or _default_out(cycle)).resolve()
    run_cycle(cycle, out, Options(args.format, args.renderer, args.jobs, args.fresh, args.timeout), _progress)
    for form in args.format:
        print(out / f"report.{form}")


def assess_command(args: Namespace) -> None:
    cycle = load_cycle(args.cycle)
    out = args.out or _default_out(cycle, "-results")
    for part in parts_of(cycle):
        assessment = part.assess()
        write_files(out / "results", part.result_files(assessment))
        with speaking(cycle.language):
            print(Exhibit(show.headline(assessment), show.duties(assessment), show.still_to_supply(assessment)))
    print(f"\nResults: {out / 'results'}")


def check_command(args: Namespace) -> None:
    load_cycle(args.cycle)
    print(f"{args.cycle}: no problems.")


def explain_command(args: Namespace) -> None:
    cycle = load_cycle(args.cycle)
    case = cycle.rail_case(args.entity, args.year)
    if args.indicator not in rail.INDICATORS:
        raise refuse(args.cycle, f"there is no indicator '{args.indicator}'. Use one of: {', '.join(rail.INDICATORS)}.")
    with speaking(cycle.language):
        print(show.indicator_working(case, rail.assess_indicator(case, args.indicator)))
