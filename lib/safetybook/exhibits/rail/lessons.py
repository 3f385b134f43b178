"""What goes into each legal step, and how it is worked out, for someone who reads an entity's notebook."""

from collections.abc import Mapping

from ...language import Number, exact, t
from ...message import Message
from ...rail.law.averages import Series, describe_gaps
from ...rail.law.data import Case
from ...rail.law.poisson import Step4
from ...rail.law.rules import NOT_APPLICABLE, Rules
from ...rail.law.steps import Step1, Step2
from ...rail.law.targets import Nrv, Reference
from ..blocks import Block, Heading, Inline, Paragraph, Table, muted, strong
from ..exhibit import Exhibit
from .series import average_sentence, series_block
from .terms import indicator_name, shown_indicators, unit
from .working import nrv_sentence, poisson_sentence, step_1_sentence, step_2_sentence

References = Mapping[str, Reference | None]


def _title(code: str) -> Block:
    return Heading(4, (indicator_name(code), " ", muted(f"· {unit(code)}")))


def constants(rules: Rules) -> Exhibit:
    """Under their names in the rules file and the cycle file."""
    values: dict[str, Number] = {
        "injury_weight": rules.injury_weight,
        "absdiff_floor": rules.absdiff_floor,
        "max_zero_years": rules.max_zero_years,
        "tolerance": rules.tolerance,
        "poisson_confidence": rules.readings.poisson_confidence,
    }
    return Exhibit(Table(list(values), [list(map(exact, values.values()))], "r" * len(values)))


def reference_years(case: Case, nrvs: Mapping[str, Nrv]) -> Exhibit:
    shown = Exhibit()
    for code in (code for code in shown_indicators(case) if nrvs[code].basis != NOT_APPLICABLE):
        nrv = nrvs[code]
        shown.add(_title(code), series_block(t("Reference years"), nrv_sentence(nrv, case), nrv.series, code))
    return shown


def mwa_years(case: Case, mwas: Mapping[str, Series]) -> Exhibit:
    shown = Exhibit()
    for code in shown_indicators(case):
        mwa = mwas[code]
        sentence = average_sentence("MWA", mwa)
        if mwa.gaps:
            sentence = t("It cannot be computed: {gaps}.", gaps=describe_gaps(mwa.gaps))
        shown.add(_title(code), series_block(t("MWA years"), sentence, mwa, code))
    return shown


def _line(code: str, text: Inline) -> Paragraph:
    return Paragraph((strong(f"{indicator_name(code)}."), " ", text))


def step_1(steps: Mapping[str, Step1], mwas: Mapping[str, Series], references: References) -> Exhibit:
    return Exhibit(
        _line(code, step_1_sentence(x, mwas[code], level)) for code, x in steps.items() if (level := references[code])
    )


def step_2(case: Case, steps: Mapping[str, Step2], mwas: Mapping[str, Series], references: References) -> Exhibit:
    shown = Exhibit()
    for code, step in steps.items():
        if reference := references[code]:
            shown.add(_line(code, step_2_sentence(step, mwas[code], reference, case)))
            if after := step.after_exclusion:
                title = t("Without the excluded accident")
                shown.add(series_block(title, average_sentence("MWA", after), after, code))
    return shown


def step_4(case: Case, steps: Mapping[str, Step4 | Message]) -> Exhibit:
    return Exhibit(
        _line(code, poisson_sentence(step, case, code)) for code, step in steps.items() if isinstance(step, Step4)
    )
