"""The method, and the readings in force, worded from the rules that the cycle runs under."""

from ...language import percent, t, translate
from ...message import span
from ...rail.assessment import Assessment
from ...rail.law.indicators import INDICATORS
from ...rail.law.rules import Rules
from ...rail.law.targets import HIGHEST_RATE
from ..blocks import Box, Heading, Paragraph, Row, Table, strong
from ..citing import cited, point, readings_in_force
from ..exhibit import Exhibit
from . import terms
from .terms import outcome


def _formulas(rules: Rules, year: int) -> list[tuple[str, str, tuple[str, ...]]]:
    month, day = rules.report_due
    return [
        (
            "FWSI",
            t(
                "Fatalities and weighted serious injuries: killed + {weight} × seriously injured.",
                weight=rules.injury_weight,
            ),
            ("injury_weight",),
        ),
        ("OBSᵢ", t("The FWSI of year i ÷ the scaling base of year i."), ("indicators",)),
        (
            t("Weighted average"),
            t(
                "AV is the mean of the OBSᵢ. ABSDIFFᵢ is |OBSᵢ − AV|, and at least {floor} × AV. "
                "Wᵢ = 1 ÷ ABSDIFFᵢ. The result is Σ Wᵢ·OBSᵢ ÷ Σ Wᵢ.",
                floor=rules.absdiff_floor,
            ),
            ("weighted_average", "mwa"),
        ),
        (
            t("NRV"),
            t(
                "National reference value: the weighted average over the data years {years}. "
                "If FWSI is zero in more than {n} of "
                "those years, the authority sets the value. A supplied value always wins.",
                years=span(rules.reference_set(year).years),
                n=rules.max_zero_years,
            ),
            ("nrv", "discretionary_nrv"),
        ),
        (
            t("CST"),
            t(
                "Common safety target: the lower of the highest NRV and {multiple} × the average.",
                multiple=rules.cst_multiple,
            ),
            ("cst",),
        ),
        (
            "MWA",
            t(
                "Moving weighted average: the weighted average over the data years {years}.",
                years=span(rules.mwa_years(year)),
            ),
            ("mwa",),
        ),
        (
            t("Step {n}", n=1),
            t("Acceptable if the latest OBS or the MWA does not exceed the reference."),
            ("step1",),
        ),
        (
            t("Step {n}", n=2),
            t(
                "Acceptable if the MWA does not exceed the reference by more than {share}, if need be after "
                "excluding one accident that is worse than any in the reference years.",
                share=percent(rules.tolerance),
            ),
            ("step2",),
        ),
        (
            t("Step {n}", n=3),
            t(
                "Passed if step 2 did not fail in the assessments of {years}.",
                years=span(rules.earlier_years(year)),
            ),
            ("step3",),
        ),
        (
            t("Step {n}", n=4),
            t("Passed if the latest year's accidents do not exceed the Poisson bound."),
            ("step4",),
        ),
        (
            t("Deadline"),
            t("The authority reports each year by day {day} of month {month}.", day=day, month=month)
            if (month, day) != (3, 31)
            else t("The authority reports each year by 31 March."),
            ("report_due",),
        ),
    ]


def method(assessment: Assessment) -> Exhibit:
    rules = assessment.network.rules
    lead = t(
        "The law applied is {law}. Its points are given in square brackets or under “Point”. The arithmetic is exact, "
        "and figures are rounded only for printing, so a check from the printed figures may differ in the last digits.",
        law=translate(rules.title),
    )
    formulas: list[Row] = [
        [strong(term), text, point(*(rules.points[key] for key in keys))]
        for term, text, keys in _formulas(rules, assessment.year)
    ]
    indicators = [
        [terms.indicator_name(code), terms.base_name(code), terms.name(spec.accidents)]
        for code, spec in INDICATORS.items()
    ]
    decision: list[Row] = [
        [outcome(third), outcome(fourth), terms.badge(verdict), terms.name(rules.actions[verdict])]
        for (third, fourth), verdict in rules.decision.items()
    ]
    owed = t("What is owed"), cited(rules.points["actions"])
    doubt = t(
        "A verdict is provisional if it is not acceptable and rests on a failure of step 2 that lacked accident "
        "details, or if step 3 passed with an unknown year."
    )
    return Exhibit(
        Box("chapter", [Heading(2, t("The railway method"), "railways-method")]),
        Paragraph(lead),
        Table([t("Term"), t("Meaning"), t("Point")], formulas, "lll"),
        Table([t("Indicator"), t("Base"), t("Accidents counted in step 4")], indicators, "lll"),
        Table([t("Step {n}", n=3), t("Step {n}", n=4), t("Verdict"), owed], decision, "llll"),
        Paragraph(doubt),
    )


def _years_reading(assessment: Assessment) -> str:
    rules = assessment.network.rules
    lengths = (
        t("{n} data years from the assessment of {year}", n=x.years, year=x.applies_from)
        for x in rules.lengths_in_force
    )
    sets = (
        t("{years} from the assessment of {year}", years=span(x.years), year=x.applies_from)
        for x in rules.sets_in_force
    )
    text = t(
        "The MWA covers {lengths}. The reference years are {sets}.",
        lengths=", ".join(lengths),
        sets=", ".join(sets),
    )
    if assessment.network.own_reference_sets:
        text += " " + t("These reference years are the cycle's own, not the law's.")
    return text


def readings(assessment: Assessment) -> Exhibit:
    rules = assessment.network.rules
    chosen = rules.readings
    texts = [
        t("Indicator 2 covers employees, as its formula shows, whatever the heading of its row in the law."),
        t(
            "Society and “all accidents” use the reported total. With no casualty total, society is the sum of the "
            "five categories, if all five are there."
        ),
        t("A blank is never zero. A missing figure, or a base of zero, leaves that indicator not assessed."),
        t("When every OBSᵢ is zero the weights are undefined, and the average is zero."),
        _years_reading(assessment),
        t(
            "The average behind the CST is a supplied European average, or else is pooled over the entities with "
            "complete data. If there is none, or the pool has more than {n} zero years, the CST is the highest NRV.",
            n=rules.max_zero_years,
        ),
        t(
            "The reference is the lower of NRV and CST. Where that is the CST the result is indicative, because "
            "the law leaves it to an impact assessment."
        ),
        t(
            "The worst accident is judged by the FWSI of {whom}, and a tie goes to the later year. At most one is "
            "excluded. A period with a death had an accident of FWSI 1 or more, and one with only serious injuries "
            "one of {weight} or more. If the register shows less, or has no accident for a period with missing "
            "figures, the details are lacking and nothing is excluded.",
            weight=rules.injury_weight,
            whom=t("the category assessed") if chosen.worst_accident_by == "category" else t("all persons"),
        ),
        t(
            "For step 3 a result recorded in the history file wins. Otherwise the year is recomputed under the "
            "rules then in force. A year that cannot be recomputed is unknown, and counts as not failed."
        ),
        t(
            "λ is {whose} accident rate per train-km over {years}, times the latest year's train-km. The bound is "
            "the smallest k with P(X ≤ k) ≥ {confidence}. The one-sided exact rate-ratio test beside it allows for "
            "noise in the baseline, and decides nothing. The law allows the entity's own rate or a pooled one; a "
            "pooled rate measures the entity's level, and not a rise.",
            whose=t("the entity's own") if chosen.poisson_rate == "entity" else t("the pooled"),
            years=span(rules.baseline_years(assessment.year)),
            confidence=percent(chosen.poisson_confidence),
        ),
        t(
            "The table of steps 3 and 4 above has not been checked against the law's flowchart, which was not "
            "available."
        ),
        t(
            "A category with two indicators takes the better verdict. It is provisional if that indicator is, or if "
            "it is not acceptable while the other indicator is not assessed."
        ),
        t(
            "A supplied value stands for an adopted one, and holds until a later one replaces it; when a new "
            "reference set begins, it is listed for review. A computed value is not yet adopted, also where "
            "it is carried forward as issued. "
            "A value that differs "
            "from the one issued under the same reference set is a grave finding, unless a newer supplied value "
            "explains it. A supplied rate of {rate} or more is a slip of units, and is not used.",
            rate=HIGHEST_RATE,
        )
        + " "
        + t(
            "An adopted value must be the computed or issued one, rounded either way to the digits typed, and to two "
            "at least. If it is not, or if the two give different verdicts, that is a finding. The adopted value "
            "still decides."
        ),
        t(
            "A category or an indicator that is declared not to apply to an entity, and the years before an entity "
            "began, are not missing data. Nothing is asked for them, and such a year did not fail step 2."
        ),
        t(
            "An entity that has ended is assessed for as long as the data years are its own. Its casualties stay in "
            "the totals, and its duties stay open and pass to its successor. The successor is then assessed on the "
            "sums of both, where a blank in either is a blank. After a change of name the earlier results and values "
            "carry over; after a merger they are worked out again on the sums. The CST comes from the entities as "
            "they reported."
        ),
        t(
            "An entity with no figures for the latest data year is named as not having reported. Each issued "
            "assessment is worked out again on today's figures. A duty that is new or greater is not yet notified, "
            "and one that is less stands as issued, until a corrected assessment is issued."
        ),
    ]
    return readings_in_force("R", texts)
