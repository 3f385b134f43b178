"""How a rules file that goes by the name or title of a shipped one differs from it."""

from collections.abc import Iterator

from ..kit import KIT
from ..message import Either, Message, msg
from ..names import fold
from ..rail.law.rules import Rules
from ..rail.words import IN_WORDS, OWED, key_named
from .files import read_file
from .loading import Inputs
from .rail.rules import COUNTS, FRACTIONS, read_rules


def _values(rules: Rules) -> dict[Either, object]:
    """Those that decide a verdict or a duty, by their keys in the file."""
    plain: dict[str, object] = {
        **{key: getattr(rules, key) for key in (*FRACTIONS, *COUNTS)},
        "report_due": "{:02}-{:02}".format(*rules.report_due),
        "reference_sets": tuple(
            msg("{value} from {year}", value=f"{x.first_year}–{x.last_year}", year=x.applies_from)
            for x in rules.reference_sets
        ),
        "mwa_lengths": tuple(msg("{value} from {year}", value=x.years, year=x.applies_from) for x in rules.mwa_lengths),
    }
    found = {key_named(key): value for key, value in plain.items()}
    for steps, verdict in rules.decision.items():
        third, fourth = (msg("passed") if each else msg("failed") for each in steps)
        words = msg("the verdict for step 3 {third} and step 4 {fourth}", third=third, fourth=fourth)
        found[Either(f"decision (step3 {third}, step4 {fourth})", words)] = Either(verdict, IN_WORDS[verdict])
    for verdict, action in rules.actions.items():
        words = msg("what follows from “{verdict}”", verdict=IN_WORDS[verdict])
        found[Either(f"actions.{verdict}", words)] = Either(action, OWED[action])
    return found


def _differences(own: Rules, shipped: Rules) -> Iterator[Message]:
    ours, theirs = _values(own), _values(shipped)
    for a, b in zip(own.reference_sets, shipped.reference_sets, strict=False):
        if a.propose_by and b.propose_by:  # The first release had no such key.
            words = msg("the last day to propose the values for {year}", year=b.applies_from)
            key = Either(f"propose_by ({b.applies_from})", words)
            ours[key], theirs[key] = a.propose_by, b.propose_by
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
