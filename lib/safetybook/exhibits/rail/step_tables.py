"""One small table for each legal step, for the reader of an entity's notebook."""

from collections.abc import Iterable, Mapping, Sequence

from ...language import figure, say, t
from ...message import Message, span
from ...rail.law.averages import Series
from ...rail.law.poisson import Step4
from ...rail.law.steps import Step1, Step2, Step3
from ...rail.law.targets import Nrv, Reference
from ..blocks import Inline, Paragraph, Table
from ..exhibit import Exhibit
from .terms import indicator_name, name, outcome, rate
from .working import earlier_sentence


def _table(header: Sequence[str], rows: Mapping[str, Iterable[Inline]]) -> Exhibit:
    if not rows:
        return Exhibit(Paragraph(t("No indicator reaches this step.")))
    body = [[indicator_name(code), *cells] for code, cells in rows.items()]
    return Exhibit(Table([t("Indicator"), *header], body, "l" + "r" * len(header)))


def nrv_table(nrvs: Mapping[str, Nrv], references: Mapping[str, Reference | None]) -> Exhibit:
    rows = {}
    for code, nrv in nrvs.items():
        level = references[code]
        values = (level.nrv, level.cst, level.value, level.limit) if level else (None,) * 4
        rows[code] = [name(nrv.basis), *map(rate, values)]
    return _table([t("Basis"), t("NRV"), t("CST"), t("Reference"), t("Limit")], rows)


def mwa_table(mwas: Mapping[str, Series]) -> Exhibit:
    rows = {
        code: [span(mwa.years), "; ".join(rate(each.obs) for each in mwa.observations), rate(mwa.value)]
        for code, mwa in mwas.items()
        if mwa.average
    }
    return _table([t("MWA years"), "OBSᵢ", "MWA"], rows)


def step_1_table(steps: Mapping[str, Step1]) -> Exhibit:
    rows = {code: [rate(step.obs), rate(step.mwa), outcome(step.passed)] for code, step in steps.items()}
    return _table([t("Latest OBS"), "MWA", t("Result")], rows)


def step_2_table(steps: Mapping[str, Step2]) -> Exhibit:
    rows = {
        code: [rate(step.after_exclusion.value) if step.after_exclusion else "–", outcome(step.passed)]
        for code, step in steps.items()
    }
    return _table([t("Without the excluded accident"), t("Result")], rows)


def step_3_table(steps: Mapping[str, Step3]) -> Exhibit:
    rows = {c: [" ".join(map(earlier_sentence, step.earlier)), outcome(step.passed)] for c, step in steps.items()}
    return _table([t("Earlier assessments"), t("Result")], rows)


def step_4_table(steps: Mapping[str, Step4 | Message]) -> Exhibit:
    rows = {
        code: [say(step), "–", "–"]
        if isinstance(step, Message)
        else [figure(step.expected), str(step.bound), str(step.accidents)]
        for code, step in steps.items()
    }
    return _table(["λ", t("Poisson bound"), t("Accidents")], rows)
