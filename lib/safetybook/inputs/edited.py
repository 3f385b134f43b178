"""How a rules file that goes by the name or title of a shipped one differs from it."""

from collections.abc import Iterator

from ..kit import KIT
from ..message import Message, msg
from ..names import fold
from ..rail.rules import Rules
from .files import read_file
from .loading import Inputs
from .rail.rules import COUNTS, FRACTIONS, read_rules


def _values(rules: Rules) -> dict[str, object]:
    """Those that decide a verdict or a duty, by their keys in the file."""
    words = {True: "passed", False: "failed"}
    return {
        **{key: getattr(rules, key) for key in (*FRACTIONS, *COUNTS)},
        "report_due": "{:02}-{:02}".format(*rules.report_due),
        "reference_sets": tuple(
            msg("{value} from {year}", value=f"{x.first_year}–{x.last_year}", year=x.applies_from)
            for x in rules.reference_sets
        ),
        "mwa_lengths": tuple(msg("{value} from {year}", value=x.years, year=x.applies_from) for x in rules.mwa_lengths),
        **{f"decision (step3 {words[a]}, step4 {words[b]})": verdict for (a, b), verdict in rules.decision.items()},
        **{f"actions.{verdict}": action for verdict, action in rules.actions.items()},
    }


def _differences(own: Rules, shipped: Rules) -> Iterator[Message]:
    ours, theirs = _values(own), _values(shipped)
    for a, b in zip(own.reference_sets, shipped.reference_sets, strict=False):
        if a.propose_by and b.propose_by:  # The first release had no such key.
            ours[key := f"propose_by ({b.applies_from})"], theirs[key] = a.propose_by, b.propose_by
    for key in sorted(own.other_readings.keys() & shipped.other_readings.keys()):
        ours[key], theirs[key] = own.other_readings[key], shipped.other_readings[key]
    for key, value in ours.items():
        if value != theirs[key]:
            yield msg("{key} is {value}, not {shipped}", key=key, value=value, shipped=theirs[key])


def edited_rules(cycle: Inputs) -> list[Message]:
    """A warning for each shipped file that the cycle's rules could be taken for, and are not."""
    files = [file for name, file in cycle.sources.params.items() if name.startswith("rules/")]
    if not (files and cycle.rail):
        return []
    own, warnings = read_rules(files[0]), []
    for shipped in (read_rules(read_file(path)) for path in sorted((KIT / "params/rules").glob("*.toml"))):
        alike = fold(own.name) == fold(shipped.name) or fold(shipped.title) in map(
            fold, (own.title, cycle.rail.rules.title)
        )
        if alike and (differences := tuple(_differences(own, shipped))):
            warnings.append(
                msg(
                    "Edited rules. The file {file} has the name or title of the kit's {name}, but other values: "
                    "{differences}.",
                    file=files[0].name,
                    name=shipped.name,
                    differences=differences,
                )
            )
    return warnings
