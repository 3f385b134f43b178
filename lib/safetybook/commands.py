"""What each command does with its arguments, and what it prints."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from . import ercs, rail
from .cycle.folder import write_results
from .cycle.options import Options
from .cycle.parts import parts_of
from .errors import refuse
from .exhibits import rail as show
from .exhibits.aviation.records import occurrence_records
from .exhibits.collection import collection_template
from .exhibits.records import Records, to_csv
from .exhibits.writers import one_line
from .inputs.aviation import load_occurrences
from .inputs.cycle import Cycle, load_cycle
from .inputs.eurostat import import_eurostat
from .inputs.languages import load_language
from .inputs.sources import matching
from .kit import KIT
from .language import speaking
from .message import Message, span
from .rail.assessment import data_findings


def _progress(line: str) -> None:
    print(one_line(line), file=sys.stderr, flush=True)


def _default_out(cycle: Cycle, suffix: str = "") -> Path:
    root = cycle.workspace.root
    inside = root != KIT or cycle.file.path.resolve().is_relative_to(KIT)
    return (root if inside else Path.cwd()) / "reports" / "runs" / f"{cycle.file.path.stem}{suffix}"


def run_command(args: Namespace) -> None:
    from .cycle.run import run_cycle

    cycle = _load(args.cycle)
    out = (args.out or _default_out(cycle)).resolve()
    run_cycle(
        cycle, out, Options(args.format, args.renderer, args.jobs, args.fresh, args.timeout, args.date), _progress
    )
    for form in args.format:
        print(out / f"report.{form}")


def assess_command(args: Namespace) -> None:
    cycle = _load(args.cycle)
    out = args.out or _default_out(cycle, "-results")
    assessed = [(part, part.assess()) for part in parts_of(cycle)]
    write_results(
        out, {name: content for part, found in assessed for name, content in part.result_files(found).items()}
    )
    with speaking(cycle.language):
        print(*(part.summary(found) for part, found in assessed), f"Results: {out / 'results'}", sep="\n\n")


def verify_command(args: Namespace) -> int:
    from .cycle.verify import verify_run

    found = verify_run(args.folder)
    for line in (*found.differences, *(f"Note: {note}" for note in found.notes)):
        print(one_line(line))
    if found.ok:
        print(f"Verified: every hash matches, and the results follow from the inputs. Fingerprint {found.fingerprint}")
    else:
        print(f"NOT verified. Differences: {len(found.differences)}.")
    return 0 if found.ok else 1


def diff_command(args: Namespace) -> None:
    from .cycle.diff import compare_runs

    print(compare_runs(args.before, args.after))


def _warn_of_reading(notes: Iterable[tuple[str, Message]]) -> None:
    for name, text in notes:
        _progress(one_line(f"Note: {name}: {text}"))


def _load(path: Path) -> Cycle:
    cycle = load_cycle(path)
    _warn_of_reading(cycle.sources.notes)
    return cycle


def check_command(args: Namespace) -> None:
    cycle = load_cycle(args.cycle)
    lines = [f"Note: {name}: {text}" for name, text in cycle.sources.notes]
    for each in data_findings(cycle.rail) if cycle.rail else ():
        lines.append(f"{'Grave warning' if each.grave else 'Warning'}: {each.entity}, {span(each.years)}: {each.text}")
    for scored in ercs.assess(cycle.aviation).scored if cycle.aviation else ():
        if scored.status == "invalid":
            lines.append(f"Invalid occurrence '{scored.occurrence.id}': {' '.join(map(str, scored.reasons))}")
    print(*map(one_line, lines), f"{args.cycle}: nothing stops a run. Warnings: {len(lines)}.", sep="\n")


def _write_new(path: Path, content: bytes, force: bool) -> None:
    if path.exists() and not force and not (path.is_file() and path.read_bytes() == content):
        raise refuse(path, "this exists already. Choose another name, or add --force to replace it.")
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def import_command(args: Namespace) -> None:
    # A Windows shell leaves a * for the program to expand.
    imported = import_eurostat(found for path in args.files for found in matching(Path(), str(path)))
    _write_new(args.out, to_csv(Records(imported.columns, imported.rows)).encode(), args.force)
    print(*imported.notes, f"{args.out}: {len(imported.rows)} rows.", sep="\n")


def template_command(args: Namespace) -> None:
    if args.out.suffix.lower() != ".xlsx":
        raise refuse(args.out, "the template is a workbook. Give it a name that ends in .xlsx.")
    with speaking(load_language(args.language)):
        _write_new(args.out, collection_template(), args.force)
    print(args.out)


def ercs_command(args: Namespace) -> None:
    occurrences, settings, notes = load_occurrences(args.file, args.cycle)
    _warn_of_reading((args.file.name, text) for text in notes)
    sys.stdout.write(to_csv(occurrence_records(ercs.score(each, settings) for each in occurrences)))


def explain_command(args: Namespace) -> None:
    cycle = _load(args.cycle)
    case = cycle.rail_case(args.entity, args.year)
    if args.indicator not in rail.INDICATORS:
        raise refuse(args.cycle, f"there is no indicator '{args.indicator}'. Use one of: {', '.join(rail.INDICATORS)}.")
    with speaking(cycle.language):
        print(show.indicator_working(case, rail.assess_indicator(case, args.indicator)))
