"""What a count of this year's duties would hide: returns that have not come, and the duties of earlier years."""

from collections.abc import Iterable

from ...language import t
from ...rail.assessment import Assessment
from ...rail.checks.late import unreported
from ...rail.follow_up import Duty, duties
from ...rail.words import assessments
from . import terms
from .phrases import listed


def _by_entity(assessment: Assessment, found: Iterable[Duty]) -> str:
    years: dict[str, set[int]] = {}
    for duty in found:
        years.setdefault(terms.debtor(assessment.network, duty.entity.id), set()).add(duty.year)
    named = [t("{entity} for {assessments}", entity=name, assessments=assessments(own)) for name, own in years.items()]
    return listed(named) if named else ""


def pending(assessment: Assessment) -> list[str]:
    """A sentence for each kind, with every name."""
    network, found = assessment.network, []
    if silent := unreported(network):
        text = t(
            "No figures for {year} have come from {names}, so a duty may yet follow.",
            year=assessment.year - network.rules.data_lag,
            names=listed(each.name for each in silent),
        )
        found.append(text)
    earlier = [each for each in duties(assessment) if each.year < assessment.year]
    if names := _by_entity(assessment, (each for each in earlier if not each.notified)):
        found.append(t("Later figures show a duty, not yet notified, of {names}.", names=names))
    if names := _by_entity(assessment, (each for each in earlier if each.notified and each.outstanding)):
        found.append(t("A report or a plan is still outstanding from {names}.", names=names))
    if names := _by_entity(assessment, (each for each in earlier if each.notified and each.change)):
        text = t(
            "On later figures less would be owed by {names}, but the issued duty stands until it is corrected.",
            names=names,
        )
        found.append(text)
    if network.excluded_on_record:
        text = t(
            "We once assessed {names}, which this report leaves out as out of scope, with any open duties.",
            names=listed(network.excluded_on_record),
        )
        found.append(text)
    return found


def no_duty(assessment: Assessment) -> str:
    """It must not sound as if all were well while something is pending."""
    if unreported(assessment.network):
        return t("This assessment puts no duty on the entities that have reported.")
    return t("This assessment adds no duty.") if pending(assessment) else t("No entity owes a report or a plan.")
