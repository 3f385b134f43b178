"""Verdicts, categories, figures, duties, years and rates, as the sentence of a finding has them."""

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce

from ..message import Either, Message, msg, span

PRINTED_DIGITS = 6
IN_WORDS = {
    "acceptable": msg("acceptable"),
    "possible_deterioration": msg("possible deterioration"),
    "probable_deterioration": msg("probable deterioration"),
    "not_assessed": msg("not assessed"),
    "not_applicable": msg("not applicable"),
}
CATEGORY_NAMES = {
    "passengers": msg("Passengers"),
    "employees": msg("Employees"),
    "level_crossing_users": msg("Level-crossing users"),
    "others": msg("Others"),
    "unauthorised": msg("Unauthorised persons"),
    "society": msg("Society"),
}
FIGURE_NAMES = {
    "train_km": msg("train-km"),
    "passenger_train_km": msg("passenger train-km"),
    "passenger_km": msg("passenger-km"),
    "track_km": msg("track-km"),
    "level_crossings": msg("level crossings"),
    "accidents_collisions": msg("collisions"),
    "accidents_derailments": msg("derailments"),
    "accidents_fires": msg("fires in rolling stock"),
    "accidents_other": msg("other accidents"),
    "accidents_total": msg("all significant accidents"),
    "accidents_level_crossing": msg("level-crossing accidents"),
    "accidents_persons": msg("accidents to persons by rolling stock in motion"),
}
RULE_NAMES = {
    "injury_weight": msg("the weight of a serious injury"),
    "absdiff_floor": msg("the floor of ABSDIFF"),
    "cst_multiple": msg("the multiple of the average that caps the CST"),
    "tolerance": msg("the tolerance"),
    "max_zero_years": msg("the number of years that may have no casualties"),
    "data_lag": msg("the number of years from the data to the assessment"),
    "look_back": msg("the number of earlier assessments in step 3"),
    "report_due": msg("the day on which the report is due"),
    "reference_sets": msg("the schedule of reference years"),
    "mwa_lengths": msg("the number of years in the MWA"),
}
OWED = {
    "none": msg("no duty"),
    "report": msg("the duty to report the likely causes"),
    "report_and_plan": msg("the duty to report the likely causes and, where appropriate, to submit a plan"),
}


def figure_words(column: str) -> Message:
    harm, _, who = column.partition("_")
    if column in FIGURE_NAMES:
        return FIGURE_NAMES[column]
    group = CATEGORY_NAMES.get(who, msg("All persons"))
    return msg("{group} killed", group=group) if harm == "killed" else msg("{group} seriously injured", group=group)


def named(*columns: str) -> Either:
    """Columns of the observations, by their names for an analyst and in words for a reader."""
    words = [msg("“{name}”", name=figure_words(each)) for each in columns]
    return Either(columns, reduce(lambda some, last: msg("{some}, {last}", some=some, last=last), words))


def key_named(key: str) -> Either:
    """A key of the rules or the settings, or a column, in the same way."""
    is_column = key in FIGURE_NAMES or key.startswith(("killed_", "injured_"))
    return Either(key, figure_words(key) if is_column else RULE_NAMES.get(key, key.replace("_", " ")))


def assessments(years: Iterable[int]) -> Message:
    """So that no one takes them for the years of the data."""
    own = sorted(years)
    return (
        msg("the assessments of {years}", years=span(own)) if own[1:] else msg("the assessment of {year}", year=own[0])
    )


def two_rates(one: Fraction, other: Fraction | None) -> tuple[Message, Message]:
    """With as many digits as it takes to tell the two apart."""
    digits = PRINTED_DIGITS
    while other is not None and digits < 15 and f"{float(one):.{digits}g}" == f"{float(other):.{digits}g}":
        digits += 1

    def shown(rate: Fraction) -> Message:
        """Three decimals would be printed with a fourth, so that one must be true."""
        more = digits == PRINTED_DIGITS and 100 <= rate < 1000
        return msg("{rate} × 10⁻⁹", rate=float(f"{float(rate):.{digits + more}g}"))

    first, second = (msg("lacking") if x is None else shown(x * 10**9) for x in (one, other))
    return first, second
