"""One indicator's verdict, with everything needed to redo it by hand."""

from collections.abc import Iterator

from ...language import exact, figure, fixed, percent, t
from ...message import Message, msg, span
from ...rail.firmness import rate_ratio_test
from ...rail.law.averages import Series, describe_gaps
from ...rail.law.data import Case
from ...rail.law.indicators import INDICATORS
from ...rail.law.poisson import Step4
from ...rail.law.rules import NOT_APPLICABLE
from ...rail.law.steps import Earlier, Levels, Period, Step1, Step2, Worst
from ...rail.law.targets import Nrv, Reference
from ...rail.law.verdicts import EntityResult, IndicatorResult
from ..blocks import (
    Block,
    Box,
    Heading,
    Inline,
    Paragraph,
    Span,
    Table,
    joined,
    muted,
    note,
    plain,
    strong,
    together,
    woven,
)
from ..citing import cited, point
from ..exhibit import Exhibit
from . import terms
from .chapter import earlier_table
from .quality import finding_notes, own_findings
from .reasons import why
from .series import average_sentence, series_block
from .sources import SUPPLIED, columns_of, sources_note
from .succession import taken_over
from .terms import outcome, rate, rates_compared
from .watch import WHY

StepRow = tuple[Inline, Inline, Inline, Inline]


def nrv_sentence(nrv: Nrv, case: Case) -> Inline:
    if nrv.basis == "computed":
        return average_sentence(t("NRV"), nrv.series), " ", muted(t("Computed, and not yet adopted."))
    parts: list[Inline] = []
    if nrv.series.zero_years > case.rules.max_zero_years:
        parts.append(t("FWSI is zero in {n} years, so the authority sets the NRV.", n=nrv.series.zero_years))
    if nrv.basis == "slip":
        parts.append(t("The supplied NRV is not used: it is a slip of units (reading R13)."))
    elif supplied := nrv.supplied or nrv.carried:
        origin = t(
            "({basis}, from the assessment of {year}; source: {source}).",
            basis=terms.name(nrv.basis),
            year=supplied.applies_from,
            source=supplied.source,
        )
        parts += [Span(f"{t('NRV')} = {rate(nrv.value)}", "strong", SUPPLIED), origin]
    if case.entity.began > nrv.series.years[0]:
        parts.append(t("It cannot be computed, as the entity began in {year}.", year=case.entity.began))
    elif nrv.series.gaps:
        parts.append(t("It cannot be computed: {gaps}.", gaps=describe_gaps(nrv.series.gaps)))
    else:
        parts += [t("For comparison:"), average_sentence(t("computed value"), nrv.series)]
    return joined(parts, " ")


def _averages(case: Case, indicator: str, levels: Levels, with_nrv: bool = True) -> Iterator[Block]:
    entity, nrv = case.entity, levels.nrv
    if with_nrv and nrv.basis != NOT_APPLICABLE:
        sentence = nrv_sentence(nrv, case)
        yield series_block(t("Reference years"), sentence, nrv.series, indicator, entity, (nrv.point,))
    if nrv.basis != NOT_APPLICABLE:
        yield series_block(t("MWA years"), average_sentence("MWA", levels.mwa), levels.mwa, indicator, entity)
    if levels.step2 and (after := levels.step2.after_exclusion):
        title = t("Without the excluded accident")
        yield series_block(title, average_sentence("MWA", after), after, indicator, entity, (levels.step2.point,))


def _reference_row(reference: Reference, case: Case, nrv: Nrv, indicator: str, private: bool) -> StepRow:
    own = SUPPLIED if nrv.supplied or nrv.carried else terms.anchor(case.entity.id, indicator)
    links = {"nrv": Span(rate(reference.nrv), link=own), "cst": Span(rate(reference.cst), link=terms.TARGETS)}
    lower = woven(msg("The lower of NRV {nrv} and CST {cst}.", **links))
    if private and not reference.indicative:  # The CST is often another entity's NRV.
        lower = t("The NRV, {nrv}, which does not exceed the CST.", nrv=rate(reference.nrv))
    text = " " + t(
        "Limit = {factor} × {reference} = {limit}.",
        factor=1 + case.rules.tolerance,
        reference=rate(reference.value),
        limit=rate(reference.limit),
    )
    if reference.indicative:
        text += " " + t("The NRV exceeds the CST, so the result is indicative (reading R7).")
    return t("Reference"), point(reference.point), (lower, text), rate(reference.value)


def _accident(worst: Worst | None) -> str:
    if worst is None:
        return t("none in the register")
    return t(
        "{id} of {date}, {killed} killed and {injured} seriously injured, FWSI {fwsi}",
        id=worst.accident.id,
        date=worst.accident.date,
        killed=worst.killed,
        injured=worst.injured,
        fwsi=worst.fwsi,
    )


def _shortfall(period: Period) -> str:
    if period.fwsi < period.floor:
        return t(
            "The yearly figures of {years} show an accident of FWSI {floor} or more, which the register misses.",
            years=span(period.years),
            floor=period.floor,
        )
    return t(
        "Yearly figures are missing in {years}, so the register needs an accident there.", years=span(period.years)
    )


def _exclusion(step: Step2, reference: Reference, case: Case) -> str:
    if not (step.recent and step.in_reference):
        return t("Every MWA year is a reference year, so no accident can be excluded.")
    if step.details_lacking and not case.entity.accidents:
        years = sorted(year for each in (step.recent, step.in_reference) if each.lacking for year in each.years)
        return t(
            "No details of the accidents of data years {years} were supplied, so nothing is excluded.",
            years=span(years),
        )
    text = t(
        "Worst accident in data years {years}: {recent}. Worst in the reference years: {earlier}.",
        years=span(step.recent.years),
        recent=_accident(step.recent.worst),
        earlier=_accident(step.in_reference.worst),
    )
    if case.rules.readings.worst_accident_by != "category":
        text += " " + t("These count all persons.")
    if step.details_lacking:
        shortfalls = " ".join(_shortfall(each) for each in (step.recent, step.in_reference) if each.lacking)
        return f"{text} {shortfalls} {t('The details are lacking, so nothing is excluded.')}"
    if step.after_exclusion is None:
        return f"{text} {t('The first is not worse, so it stays in.')}"
    comparison = rates_compared(step.after_exclusion.value, reference.limit)
    return f"{text} {t('The first is worse and is excluded: MWA {comparison}.', comparison=comparison)}"


def step_1_sentence(step: Step1, mwa: Series, reference: Reference) -> str:
    return t(
        "Against the reference: OBS (data year {year}) {obs}; MWA {mwa}.",
        year=mwa.years[-1],
        obs=rates_compared(step.obs, reference.value),
        mwa=rates_compared(step.mwa, reference.value),
    )


def step_2_sentence(step: Step2, mwa: Series, reference: Reference, case: Case) -> str:
    text = t("Against the limit: MWA {mwa}.", mwa=rates_compared(mwa.value, reference.limit))
    return text if step.within_tolerance else f"{text} {_exclusion(step, reference, case)}"


def _level_rows(case: Case, indicator: str, levels: Levels, private: bool) -> Iterator[StepRow]:
    mwa, reference, first, second = levels.mwa, levels.reference, levels.step1, levels.step2
    if reference is None or first is None:
        return
    yield _reference_row(reference, case, levels.nrv, indicator, private)
    yield t("Step {n}", n=1), point(first.point), step_1_sentence(first, mwa, reference), outcome(first.passed)
    if second:
        text = step_2_sentence(second, mwa, reference, case)
        yield t("Step {n}", n=2), point(second.point), text, outcome(second.passed)


def earlier_sentence(earlier: Earlier) -> str:
    if earlier.source == "before_first_assessment":
        return t("There was no assessment in {year}.", year=earlier.year)
    if earlier.source == "unknown" and earlier.levels:
        return t(
            "Assessment of {year}: unknown, and counted as not failed ({why}).",
            year=earlier.year,
            why=earlier.levels.obstacle,
        )
    how = t("as recorded") if earlier.source == "history" else t("as recomputed")
    if earlier.failed:
        return t("Assessment of {year}: step 2 failed, {how}.", year=earlier.year, how=how)
    return t("Assessment of {year}: step 2 did not fail, {how}.", year=earlier.year, how=how)


def poisson_sentence(step: Step4, case: Case, indicator: str) -> Inline:
    years = span(step.baseline_years)
    if case.rules.readings.poisson_rate == "pooled":
        years = t("{years}, pooled over {n} entities", years=years, n=step.baseline.entities)
    text = t(
        "Counted: {kind}. λ = {accidents} ÷ {train_km} train-km (data years {years}) × {latest_km} = {expected}. "
        "Poisson bound = {bound}, as P(X ≤ {bound}) = {at} is the first to reach {confidence}. "
        "Accidents in data year {year}: {comparison}.",
        kind=terms.name(INDICATORS[indicator].accidents),
        accidents=exact(step.baseline.accidents),
        train_km=step.baseline.train_km,
        years=years,
        latest_km=step.train_km,
        expected=figure(step.expected),
        bound=exact(step.bound),
        at=fixed(step.at_bound, 6),
        confidence=percent(case.rules.readings.poisson_confidence),
        year=case.rules.mwa_years(case.year)[-1],
        comparison=f"{exact(step.accidents)} {'≤' if step.passed else '>'} {exact(step.bound)}",
    )
    p_value = rate_ratio_test(step)
    shown = f"= {figure(p_value, 5)}" if p_value >= 1e-6 else f"< {fixed(1e-6, 6)}"
    return text, " ", muted(t("Rate-ratio test, for information: p {p}.", p=shown))


def _rows(case: Case, result: IndicatorResult, private: bool) -> Iterator[StepRow]:
    yield from _level_rows(case, result.indicator, result.levels, private)
    if third := result.step3:
        text = " ".join(map(earlier_sentence, third.earlier))
        yield t("Step {n}", n=3), point(third.point), text, outcome(third.passed)
    if result.poisson:
        if isinstance(result.poisson, Message):
            working: Inline = t("No λ or Poisson bound: {gaps}.", gaps=result.poisson)
        else:
            working = poisson_sentence(result.poisson, case, result.indicator)
        state = outcome(result.path[3]) if third else muted(t("not reached"))
        yield t("Step {n}", n=4), point(case.rules.points["step4"]), working, state


def _steps_table(rows: list[StepRow]) -> Block:
    return Table([t("Step"), t("Point"), t("Working"), t("Result")], rows, "lllr")


def _verdict(case: Case, result: IndicatorResult) -> Paragraph:
    points = (result.point, case.rules.points["decision"]) if result.step4 else (result.point,)
    parts: list[Inline] = [strong(t("Verdict")), cited(*points), " ", terms.verdict_badge(result)]
    if result.doubts:
        parts.append(" " + t("Provisional: {why}.", why=result.doubts))
    if result.watch:
        parts.append(" " + t("On the watch list. {why}.", why=WHY[result.watch]))
    return Paragraph(tuple(parts))


def _leading(blocks: Iterator[Block]) -> list[Block]:
    """Each sticks to the next, so that a heading, its averages and its steps share a page if they fit on one."""
    return [Box("lead", [block]) for block in blocks]


def _earlier_working(case: Case, result: IndicatorResult, private: bool) -> Iterator[Block]:
    for earlier in result.step3.earlier if result.step3 else ():
        if earlier.source == "recomputed" and (levels := earlier.levels):
            title = t("For step 3: the assessment of {year}, recomputed", year=earlier.year)
            averages = _leading(_averages(case, result.indicator, levels, with_nrv=levels.nrv != result.levels.nrv))
            yield Box(
                "earlier",
                [
                    Heading(4, title),
                    *averages,
                    together(_steps_table(list(_level_rows(case, result.indicator, levels, private)))),
                ],
            )


def _sources(case: Case, result: IndicatorResult) -> Block | None:
    years = {year for levels in result.all_levels for year in (*levels.nrv.series.years, *levels.mwa.years)}
    return None if result.verdict == NOT_APPLICABLE else sources_note(case.entity, years, columns_of(result.indicator))


def indicator_working(case: Case, result: IndicatorResult, private: bool = False, alone: bool = True) -> Exhibit:
    """`private` leaves out whatever could tell of another entity. Unless `alone`, it refers to findings by number."""
    code, rules = result.indicator, case.rules
    title = (terms.indicator_name(code), " ", muted(f"· {case.entity.name}"))
    units = t("Rates are in {unit}, and Wᵢ in the inverse of that.", unit=terms.unit(code))
    units += " " + t("FWSI = killed + {weight} × seriously injured.", weight=rules.injury_weight)
    rows, notes = list(_rows(case, result, private)), finding_notes(case, result, private, alone)
    notes[:0] = filter(None, [_sources(case, result)])
    steps = [Paragraph((strong(t("The steps")), " ", muted(f"· {plain(title)}"))), _steps_table(rows)]
    closing = together(*(steps if rows else []), _verdict(case, result))
    return Exhibit(
        Heading(3, title, terms.anchor(case.entity.id, code)),
        Box(
            "lead",
            [
                Paragraph(why(case, result)),
                note((units, cited(rules.points["indicators"], rules.points["injury_weight"]))),
            ],
        ),
        _leading(_averages(case, code, result.levels)),
        [Box("lead", [closing]), *notes] if notes else closing,
        _earlier_working(case, result, private),
    )


def entity_working(result: EntityResult) -> Exhibit:
    """The working of every indicator that the cycle has data for."""
    case = result.case
    workings = (indicator_working(case, result.indicators[code], alone=False) for code in terms.shown_indicators(case))
    return Exhibit(earlier_table(case), own_findings(case), taken_over(case), *workings)
