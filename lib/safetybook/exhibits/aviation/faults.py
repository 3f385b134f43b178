"""A fault in an occurrence's rows, as a reader is told of it: in words, with no column's name and no setting."""

from ...ercs.law.data import WHOLE_ROW, Finding, Occurrence
from ...ercs.words import either
from ...message import Message, msg

COLUMN_NAMES = {
    "id": msg("Identifier"),
    "date": msg("Date"),
    "entity": msg("Entity"),
    "title": msg("Title"),
    "occurrence_class": msg("Occurrence class"),
    "occurrence_category": msg("Category"),
    "key_risk_area": msg("Key risk area"),
    "loss_of_life": msg("Loss of life"),
    "passenger_capacity": msg("Passenger capacity"),
    "mass_kg": msg("Take-off mass, kg"),
    "mass_group": msg("Mass group"),
    "cargo": msg("Freighter"),
    "certified": msg("Certified aircraft"),
    "high_risk_area": msg("High-risk area"),
    "barriers": msg("Barriers"),
    **{f"barrier_{number}": msg("Barrier {number}", number=number) for number in range(1, 9)},
    "rat_overall": msg("RAT overall severity"),
    "rat_ground": msg("RAT ground severity"),
    "atm_specific": msg("ATM-specific"),
    "arms_effectiveness": msg("ARMS-ERC effectiveness"),
    "arms_index": msg("ARMS-ERC index"),
    "reported_score": msg("Reported score"),
    "reviewed_from": msg("Score before the review"),
    "reviewed_score": msg("Reviewed score"),
    "review_reason": msg("Reason for the review"),
    "approved_score": msg("Approved score"),
    "approved_by": msg("Who approved it"),
    "approved_on": msg("Date of the approval"),
    "deaths": msg("Deaths"),
    "serious_injuries": msg("Serious injuries"),
}


def _without_settings(why: Message) -> Message:
    """The cure for some cells is a list of codes, or a line of the cycle file."""
    values = dict(why.values)
    if isinstance(first := values.get("text"), Message):
        return msg("{text} {why}", text=_without_settings(first), why=values["why"])
    if "line" in values:
        return msg("'{cell}' is not a known class, and counts as unknown.", cell=values["cell"])
    if "options" in values:
        return msg("'{cell}' is not known.", cell=values["cell"])
    return msg("'{cell}' can be read in two ways.", cell=values["cell"]) if "advice" in values else why


def _in_words(fault: Finding) -> Message:
    values = dict(fault.text.values)
    if fault.kind == "rows_disagree":
        return msg("The rows with this id disagree on “{column}”.", column=COLUMN_NAMES[str(values["column"])])
    if not isinstance(why := values.get("why"), Message):
        return fault.text
    place = {"file": values["file"], "row": values["row"]}
    if fault.column == WHOLE_ROW:
        return msg("{file}, row {row}: {why}", **place, why=msg("The row has more or fewer cells than the header."))
    column = COLUMN_NAMES[fault.column]
    return msg("{file}, row {row}, “{column}”: {why}", **place, column=column, why=_without_settings(why))


def worded(why: Message, occurrence: Occurrence) -> Message:
    """Any reason, finding or step of this occurrence."""
    fault = next((each for each in occurrence.faults if each.text == why), None)
    return either(why, _in_words(fault)) if fault else why
