"""What each command does with its arguments, and what it prints."""

import datetime
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from . import api, ercs
from .archive import default_out
from .disk import explained, write_new_file
from .errors import InputError, RunError, refuse
from .executing import open_lab
from .exhibits.aviation.records import occurrence_records
from .exhibits.records import Records, to_csv
from .inputs.aviation.section import load_occurrences
from .inputs.languages import language_of, load_language
from .inputs.rail.eurostat import import_eurostat
from .inputs.rail.words import template_words
from .inputs.sources import matching
from .language import ENGLISH, Language, speaking, t
from .methods import Aviation, methods_of
from .names import one_line
from .spreadsheets.results import records_workbook
from .spreadsheets.returns import collection_template
from .working_folder import register_template


def _progress(line: str) -> None:
    print(one_line(line), file=sys.stderr, flush=True)


def _rendering(args: Namespace) -> dict[str, Any]:
    shared = {name: getattr(args, name) for name in ("out", "renderer", "date", "timeout") if name in args}
    return shared | {"formats": args.format, "progress": _progress}


def _print_reports(out: Path, formats: Iterable[str]) -> None:
    for form in formats:
        print(out / f"report.{form}")


def run_command(args: Namespace) -> None:
    _print_reports(api.run(args.cycle, jobs=args.jobs, fresh=args.fresh, **_rendering(args)), args.format)


def propose_command(args: Namespace) -> None:
    out = api.propose(args.cycle, year=args.year, **_rendering(args))
    print(*(out / f"proposal.{form}" for form in args.format), out / "results/reference_values.csv", sep="\n")


def study_command(args: Namespace) -> None:
    _print_reports(api.study(args.name, args.cycle, parameters=dict(args.param), **_rendering(args)), args.format)


def assess_command(args: Namespace) -> None:
    cycle = api.load_with_notes(args.cycle, _progress)
    results = api.Results(cycle)
    summary, folder = results._summary(for_reader=False), results.save(args.out or default_out(cycle, "results"))
    print(repr(summary), t("Results: {folder}", folder=folder), sep="\n\n")
    if args.workbook:
        print(t("Workbook: {file}", file=results.save_workbook(args.workbook, force=args.force)))


def check_command(args: Namespace) -> None:
    warnings = api.check(args.cycle)
    print(*warnings, t("{cycle}: nothing stops a run. Warnings: {n}.", cycle=args.cycle, n=len(warnings)), sep="\n")


def explain_command(args: Namespace) -> None:
    forms = t("Give ENTITY YEAR INDICATOR for a railway verdict, or the ID alone for an occurrence.")
    if args.year is not None and args.indicator is None:
        raise refuse(args.cycle, t("the indicator is missing. {forms}", forms=forms))
    cycle = api.load_with_notes(args.cycle, _progress)
    if args.year is not None:
        print(api.Results(cycle).explain(args.entity, args.year, args.indicator))
    elif any(isinstance(each, Aviation) for each in methods_of(cycle)):
        print(api.Results(cycle).explain_occurrence(args.entity))
    else:
        text = t(
            "this cycle has no [aviation], and so no occurrence '{entity}'. {forms}", entity=args.entity, forms=forms
        )
        raise refuse(args.cycle, text)


def ercs_command(args: Namespace) -> None:
    if args.out and args.out.suffix.lower() not in (".csv", ".xlsx"):
        raise refuse(args.out, t("the scores are written as CSV or as a workbook. End the name in .csv or .xlsx."))
    if args.out and args.out.exists() and args.file.exists() and args.out.samefile(args.file):
        raise refuse(args.out, t("this is the file to be scored, and will not be replaced. Choose another --out."))
    occurrences, settings, notes = load_occurrences(args.file, args.cycle)
    for line in notes:
        _progress(line)
    records = occurrence_records(ercs.score(each, settings) for each in occurrences)
    if not args.out:
        sys.stdout.write(to_csv(records))
        return
    if args.out.suffix.lower() == ".csv":
        content = to_csv(records).encode("utf-8-sig")  # Without the mark, Excel takes it for the system's code page.
    else:
        content = records_workbook({"ercs_occurrences": records}, datetime.date.today())
    write_new_file(args.out, content, args.force)
    print(t("{file}: {n} rows.", file=args.out, n=len(records.rows)))


def import_command(args: Namespace) -> None:
    # A Windows shell leaves a * for the program to expand.
    imported = import_eurostat(found for path in args.files for found in matching(Path(), str(path)))
    write_new_file(args.out, to_csv(Records(imported.columns, imported.rows)).encode(), args.force)
    print(*imported.notes, t("{file}: {n} rows.", file=args.out, n=len(imported.rows)), sep="\n")


def template_command(args: Namespace) -> None:
    if args.out.suffix.lower() != ".xlsx":
        raise refuse(args.out, t("the template is a workbook. Give it a name that ends in .xlsx."))
    if args.cycle and not args.aviation:
        raise refuse(args.cycle, t("only the register of occurrences takes a cycle. Add --aviation, or drop --cycle."))
    if args.aviation:
        content = register_template(args.language, args.cycle)
    else:
        content = collection_template(template_words(args.language))
    write_new_file(args.out, content, args.force)
    print(args.out)


def verify_command(args: Namespace) -> int:
    found = api.verify(args.folder)
    for line in (*found.differences, *(t("Note: {note}", note=note) for note in found.notes)):
        print(one_line(line))
    if found.corrections:
        print(t("Results that today's method gives differently: {n}", n=len(found.corrections)))
        print(*(f"  {one_line(line)}" for line in found.corrections), sep="\n")
    if found.ok:
        text = t(
            "Verified: every hash matches, and the results follow from the inputs. Fingerprint {fingerprint}",
            fingerprint=found.fingerprint,
        )
        print(text)
    else:
        print(t("NOT verified. Differences: {n}.", n=len(found.differences)))
    return 0 if found.ok else 1


def diff_command(args: Namespace) -> None:
    print(api.diff(args.before, args.after))


def next_command(args: Namespace) -> None:
    print(api.next_year(args.folder, args.out, cycle=args.cycle, progress=lambda line: print(one_line(line))))


def issue_command(args: Namespace) -> None:
    print(*map(one_line, api.issue(args.folder, date=args.date)), sep="\n")


def file_command(args: Namespace) -> None:
    for path in (found for given in args.files for found in matching(Path(), str(given))):
        print(*map(one_line, api.file(path, args.cycle)), sep="\n")


def adopt_command(args: Namespace) -> None:
    print(*map(one_line, api.adopt(args.folder, args.cycle, args.act)), sep="\n")


def init_command(args: Namespace) -> None:
    folder = api.init(args.folder, language=args.language)
    print(t("{folder} is ready, and its README.md says what is in it. In that folder, try:", folder=folder))
    example_in_that_language = "fictional-rail" if args.language == "ro" else "europe-2026"
    print(f"  safetybook run params/{example_in_that_language}.toml")


def lab_command(args: Namespace) -> None:
    open_lab(args.folder, args.jupyter)


def _language(args: Namespace) -> Language:
    """That of --language, or else of the command's cycle, or else of its run."""
    if "language" in args:
        return load_language(args.language)
    named = filter(None, (getattr(args, name, None) for name in ("cycle", "folder", "after")))
    return next((language_of(path) for path in named if path.exists()), ENGLISH)


def carry_out(args: Namespace) -> int:
    """Returns the exit status."""
    command: Callable[[Namespace], int | None] = globals()[f"{args.command}_command"]
    with ExitStack() as stack:
        try:
            stack.enter_context(speaking(_language(args)))
            status = command(args) or 0
            sys.stdout.flush()
            return status
        except InputError as error:
            count = len(error.problems)
            closing = t("1 problem in the input.") if count == 1 else t("{n} problems in the input.", n=count)
            print(error, closing, sep="\n\n", file=sys.stderr)
            return 2
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        except (RunError, OSError) as error:
            print("safetybook:", explained(error) if isinstance(error, OSError) else error, file=sys.stderr)
            return 1
        except KeyboardInterrupt:
            print("safetybook:", t("interrupted. Earlier output is as it was."), file=sys.stderr)
            return 130
