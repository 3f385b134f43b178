"""The law's tables, and the readings in force."""

from ...ercs.law.data import Settings
from ...ercs.law.probability import CALCULATION, mistyped
from ...ercs.law.scoring import SCORING
from ...ercs.law.severity import DETERMINATION
from ...ercs.law.tables import BARRIER_WEIGHTS, COLOUR, EQUIVALENT, LOSSES, LOSSES_OF_AREA, SEVERITIES, SEVERITY_OF_LOSS
from ...ercs.words import WORDS
from ...language import exact, say, t, translate
from ..blocks import Box, Heading, Paragraph, Row, Table, muted, strong, together
from ..citing import cited, readings_in_force
from ..exhibit import Exhibit
from . import terms


def method() -> Exhibit:
    lead = t(
        "“Annex” is the Annex to Regulation (EU) 2020/2034. “Review” and “Appendix 2” are the parts of Moldova's "
        "regulation on occurrence reporting that transpose Regulation (EU) 2021/2082."
    )
    losses = LOSSES[::-1]
    severities: list[Row] = [
        [terms.area_name(area), *(SEVERITY_OF_LOSS[loss] if loss in listed else muted("·") for loss in losses)]
        for area, listed in LOSSES_OF_AREA.items()
    ]
    barriers = t(
        "The weights of barriers 1 to 8 are {weights}. Those of the stopped and remaining barriers are added. "
        "The barrier score is half the sum, rounded up.",
        weights=BARRIER_WEIGHTS,
    )
    digits = range(9, -1, -1)
    values: list[Row] = [
        [strong(x), *(terms.coloured(COLOUR[f"{x}{n}"], exact(EQUIVALENT[f"{x}{n}"])) for n in digits)]
        for x in SEVERITIES
    ]
    scoring = t("Each score has a colour and a numerical equivalent. Severity A and pending occurrences count 0.")
    return Exhibit(
        Box("chapter", [Heading(2, t("The aviation method"), "ercs-method")]),
        Paragraph(lead),
        together(
            Paragraph(
                (t("Severity follows from the key risk area and the potential loss of life."), cited(DETERMINATION))
            ),
            Table([t("Key risk area"), *(say(WORDS[loss]) for loss in losses)], severities, "lccccc"),
        ),
        Paragraph((barriers, cited(CALCULATION))),
        together(
            Paragraph((scoring, cited(SCORING))),
            Box("matrix", [Table([t("Severity"), *map(str, digits)], values, "c" * 11)]),
        ),
    )


def _conversion(settings: Settings) -> str:
    conversion = settings.conversion
    text = t("The figures that convert RAT and ARMS-ERC are missing from the available law, and have no default.")
    text += " " + t("A table that gives a graver class more barriers than a milder one, or a RAT class 0, is not used.")
    if not (conversion.rat or conversion.arms):
        return f"{text} {t('None are supplied, so such occurrences stay pending.')}"
    values = [f"RAT {key} → {score}" for key, score in conversion.rat.items()]
    values += [f"ARMS-ERC {say(WORDS[key])} → {score}" for key, score in conversion.arms.items()]
    text += " " + t("Supplied: {values}. Source: {source}.", values="; ".join(values), source=conversion.source)
    faults = filter(None, (mistyped(route, conversion) for route in ("rat", "arms")))
    text += "".join(f" {fault.render(translate)}" for fault in faults)
    return text + (" " + t("These values are made up.") if conversion.made_up else "")


def readings(settings: Settings) -> Exhibit:
    categories = "; ".join(f"{code} → {terms.area_name(area)}" for code, area in settings.categories.items())
    texts = [
        t("All six barrier states apply, although the Moldovan list leaves out “Remaining assumed”."),
        t("Where the severity table has no row for a loss of life, the nearest row of that key risk area is taken."),
        t(
            "An assessment is invalid if two barriers are stopped, one before the stopping barrier is remaining, some "
            "are remaining with none stopped, or barrier 8 holds outside ground damage, excursion and other injuries. "
            "A blank is accepted only before the stopping barrier, and for barrier 8 where it cannot apply."
        )
        + " "
        + t("Eight barriers that are all blank or not applicable are no assessment."),
        t(
            "The gravest of three decides: the stated loss of life, more than 100 for a heavily populated or "
            "high-risk area, and the aircraft's size. Where that overrules what was stated, a finding gives both "
            "scores, and a review with a reason can lower it. In ground damage, other injuries and security a stated "
            "loss of life stands alone. An unknown size casts no doubt on a stated loss of life."
        )
        + " "
        + t(
            "A passenger aircraft goes by its capacity, and a freighter or an aircraft of unknown capacity by its "
            "take-off mass (up to {small} kg, up to {medium} kg, or above). Unless the data says which it is, a "
            "freighter has more than {seat} kg a seat. An uncertified aircraft gives 1, unless its size gives 20 or "
            "more. Zero is unknown. Several aircraft count once, at the largest, and under its entity. If an unknown "
            "size could raise the severity, what is known is a floor: it is scored, with a finding, if it is red or "
            "yellow, and is otherwise pending.",
            small=exact(settings.small_aircraft_kg),
            medium=exact(settings.medium_aircraft_kg),
            seat=exact(settings.freighter_kg_per_seat),
        ),
        t("Categories convert as follows, unless they lead to different areas: {categories}.", categories=categories)
        + " "
        + t("A category may also be written as ICAO's name for it, or as the name of a key risk area."),
        _conversion(settings),
        t(
            "The reviewed score comes first, then a barrier assessment, RAT, ARMS-ERC and a bare reported score. "
            "While a conversion waits for its table or a severity, a reported score stands in. A review that changes "
            "a score needs a reason; without one the graver score stands. A reported score that is not an ERCS score "
            "is passed over. Each of these gives a finding."
        ),
        t(
            "One doubtful cell never takes a known risk out of the sums, and a contradiction never resolves to low "
            "risk. A fault in a cell that the score does not rest on gives a finding. Where the score does rest on "
            "it, a red or yellow score stands, with a finding, and any other is invalid. The area “none” is pending "
            "beside a barrier assessment, a category that leads to an area, or a RAT or ARMS-ERC score that shows "
            "risk. A bare score whose severity its area cannot have is kept, with a finding."
        )
        + " "
        + t(
            "An accident cannot have severity A. One that scores green keeps its score, with a finding, and goes "
            "ahead of the other greens in the queue. A class that is not recognised is a finding, and counts as "
            "unknown."
        ),
        t(
            "A score is approved if a valid review gave it, or if both who approved it and when are recorded. A review "
            "that did not stand, or an approval dated before the occurrence, leaves it unapproved."
        )
        + " "
        + t(
            "Both belong to the score that the officer saw. An approval of another score than the one that stands, or "
            "one dated after the report, is none. If the record now gives neither the score that was reviewed nor the "
            "reviewed score, the review is stale: the graver stands, unapproved. Each of these gives a finding."
        ),
    ]
    return readings_in_force("A", texts)
