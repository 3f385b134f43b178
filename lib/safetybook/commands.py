"""What each command does with its arguments, and what it prints."""

import sys
from argparse import Namespace
from pathlib import Path

from . import ercs, rail
from .cycle.options import Options
from .cycle.parts import parts_of
from .cycle.project import write_files
from .errors import refuse
from .exhibits import rail as show
from .exhibits.aviation.records import occurrence_records
from .exhibits.records import to_csv
from .exhibits.writers import one_line
from .inputs.aviation import load_occurrences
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
            print(part.summary(assessment), end="\n\n")
    print(f"Results: {out / 'results'}")


def check_command(args: Namespace) -> None:
    cycle = load_cycle(args.cycle)
    invalid = []
    if register := cycle.aviation:
        invalid = [each for each in ercs.assess(register).scored if each.status == "invalid"]
    for each in invalid:
        print(one_line(f"Invalid occurrence '{each.occurrence.id}': {' '.join(map(str, each.reasons))}"))
    print(f"{args.cycle}: nothing stops a run." + (f" Invalid occurrences: {len(invalid)}." if invalid else ""))


def ercs_command(args: Namespace) -> None:
    occurrences, settings = load_occurrences(args.file, args.cycle)
    sys.stdout.write(to_csv(occurrence_records(ercs.score(each, settings) for each in occurrences)))


def explain_command(args: Namespace) -> None:
    cycle = load_cycle(args.cycle)
    case = cycle.rail_case(args.entity, args.year)
    if args.indicator not in rail.INDICATORS:
        raise refuse(args.cycle, f"there is no indicator '{args.indicator}'. Use one of: {', '.join(rail.INDICATORS)}.")
    with speaking(cycle.language):
        print(show.indicator_working(case, rail.assess_indicator(case, args.indicator)))
