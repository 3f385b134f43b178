"""Verdicts, categories, duties and rates, as the sentence of a finding has them."""

from fractions import Fraction

from ..message import Message, msg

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
OWED = {
    "none": msg("no duty"),
    "report": msg("the duty to report the likely causes"),
    "report_and_plan": msg("the duty to report the likely causes and, where appropriate, to submit a plan"),
}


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
