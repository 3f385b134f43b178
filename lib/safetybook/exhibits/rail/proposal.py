"""The proposal of NRVs and CSTs to the ministry."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ...language import t
from ...message import span
from ...names import alphabetical
from ...rail.law.rules import NOT_APPLICABLE
from ...rail.law.targets import rounded_up
from ...rail.proposal import Proposal
from ...stationery import Stationery
from ..blocks import Box, Heading, Paragraph, Row, Table, note, strong
from ..exhibit import Exhibit
from ..letters import Letter
from ..records import Records, Value
from . import terms
from .firmness import figures_to_consult_on
from .letters import terms_used, to_ministry
from .phrases import law, provision
from .quality import alike, in_order, marked_years, told
from .series import series_block
from .sources import columns_of, sources_note
from .succession import taken_over
from .targets import cost_benefit_list, nrv_grid, pooled_working, target_table
from .working import nrv_sentence

MOST_LOOSENED = 3


def value_records(proposal: Proposal) -> Records:
    """Ready to be named as `reference_values`. Rounding up keeps a rate that exactly meets a value within it."""
    start, computed = proposal.reference_set.applies_from, f"Computed from {span(proposal.reference_set.years)}"
    rows: list[tuple[Value, ...]] = []
    for code, target in proposal.targets.items():
        for name, nrv in target.nrvs.items():
            if nrv.value is not None:
                source = nrv.supplied.source if nrv.supplied else computed
                first = max(start, proposal.assessment.results[name, proposal.assessment.year].case.entity.merged_from)
                rows.append((first, "nrv", name, code, rounded_up(nrv.value), source))
        if target.value is not None:
            rows.append((start, "cst", None, code, rounded_up(target.value), computed))
    return Records(("applies_from", "kind", "entity", "indicator", "value", "source"), rows)


def lacking(proposal: Proposal) -> list[tuple[str, str, str]]:
    """The entity, the indicator and the basis of each NRV that cannot be proposed yet."""
    return [
        (name, code, nrv.basis)
        for code, target in proposal.targets.items()
        for name, nrv in target.nrvs.items()
        if nrv.value is None and nrv.basis != NOT_APPLICABLE
    ]


def _open_values(proposal: Proposal) -> Exhibit:
    entities, names = proposal.assessment.network.entities, dict[tuple[str, str], list[str]]()
    for name, code, basis in lacking(proposal):
        names.setdefault((code, basis), []).append(entities[name].name)
    rows: list[Row] = [
        [terms.indicator_name(code), terms.name(basis), ", ".join(sorted(x, key=alphabetical))]
        for (code, basis), x in names.items()
    ]
    lead = t("These NRVs cannot be proposed yet. Each could raise the CST of its indicator.")
    return Exhibit(
        Heading(3, t("Values still to be agreed")),
        [Box("lead", [Paragraph(lead)]), Table([t("Indicator"), t("NRV"), t("For")], rows, "lll")]
        if rows
        else Paragraph(t("None.")),
        figures_to_consult_on(proposal.assessment, proposal.targets),
    )


class _Change(NamedTuple):
    indicator: str
    what: str
    old: Fraction | None
    adopted: bool
    new: Fraction | None

    @property
    def share(self) -> Fraction | None:
        return self.new / self.old - 1 if self.old and self.new is not None else None


def _against_those_in_force(proposal: Proposal) -> list[_Change]:
    found = []
    for code, old in proposal.in_force.items():
        new = proposal.targets[code]
        found.append(_Change(code, t("CST"), old.value, bool(old.supplied), new.value))
        for entity in (result.case.entity for result in proposal.assessment.latest):
            what, proposed = t("NRV of {entity}", entity=entity.name), new.nrvs[entity.id].value
            # After a merger or a change of name, the value in force is that of the first part that had one.
            nrv = next((old.nrvs[name] for name in entity.lineage if name in old.nrvs), None)
            found.append(_Change(code, what, nrv.value if nrv else None, bool(nrv and nrv.supplied), proposed))
    return [each for each in found if (each.old, each.new) != (None, None)]


def _loosened(proposal: Proposal) -> list[str]:
    """For the page that is signed."""
    risen = [x for x in _against_those_in_force(proposal) if x.old is not None and (x.new or 0) > rounded_up(x.old)]
    most = sorted(risen, key=lambda each: -(each.share or float("inf")))[:MOST_LOOSENED]
    text = t(
        "A value that rises makes the test milder, and the number of such values is {n}. The largest rises are "
        "{values}.",
        n=len(risen),
        values="; ".join(
            t(
                "{rise} in the {what} for {indicator}",
                rise=terms.signed(x.share),
                what=x.what,
                indicator=terms.indicator_name(x.indicator),
            )
            for x in most
        ),
    )
    return [text] if risen else []


def _changes(proposal: Proposal) -> Exhibit:
    rows: list[Row] = [
        [
            terms.indicator_name(x.indicator),
            x.what,
            (terms.rate(x.old) or "–") + "*" * x.adopted,
            terms.rate(x.new) or "–",
            terms.signed(x.share),
        ]
        for x in _against_those_in_force(proposal)
    ]
    legend = t("In 10⁻⁹ FWSI per unit of base. * Adopted; the others were computed. A rise makes the test milder.")
    return Exhibit(
        Heading(3, t("The change from the values in force")),
        [Table([t("Indicator"), t("Value"), t("In force"), t("Proposed"), t("Change")], rows, "llrrr"), note(legend)]
        if rows
        else Paragraph(t("No earlier values are in force.")),
    )


def _findings(proposal: Proposal) -> Exhibit:
    network = proposal.assessment.network
    rows: list[Row] = [
        [network.entities[x[0].entity].name, marked_years(x), told(x)]
        for x in alike(in_order(proposal.findings, network))
    ]
    nothing = Paragraph(t("The checks of sums, jumps, units, gaps and names found nothing."))
    table = Table([t("Entity"), t("Years"), t("Finding")], rows, "lll")
    return Exhibit(Heading(3, t("Data quality")), table if rows else nothing)


def _working(proposal: Proposal) -> Iterator[Exhibit]:
    for result in proposal.assessment.latest:
        case = result.case
        yield Exhibit(Heading(2, terms.entity_label(case.entity), terms.anchor(case.entity.id)), taken_over(case))
        for code in terms.shown_indicators(case):
            nrv = result.indicators[code].levels.nrv
            title = f"{terms.indicator_name(code)} ({terms.unit(code)})"
            yield Exhibit(
                Heading(3, title, terms.anchor(case.entity.id, code)),
                Paragraph(terms.name(NOT_APPLICABLE))
                if nrv.basis == NOT_APPLICABLE
                else series_block(
                    t("Reference years"), nrv_sentence(nrv, case), nrv.series, code, case.entity, points=(nrv.point,)
                ),
                sources_note(case.entity, nrv.series.years, columns_of(code)),
            )


def proposal_letter(proposal: Proposal, stationery: Stationery) -> Letter:
    assessment, targets, chosen = proposal.assessment, proposal.targets, proposal.reference_set
    rules = assessment.network.rules
    lead = t(
        "In accordance with {law}, we have computed reference values from the figures of {years}, for the assessments "
        "from {year}. Under {point}, we propose that you adopt the national reference values (NRV) in the annex, and "
        "the following common safety targets (CST).",
        law=law(rules),
        point=provision(rules, "adopted_values"),
        years=span(chosen.years),
        year=chosen.applies_from,
    )
    rows: list[Row] = [
        [terms.indicator_name(code), strong(terms.rate(each.value) or "–"), terms.unit(code)]
        for code, each in targets.items()
    ]
    points = []
    if count := len(lacking(proposal)):
        points.append(t("The number of NRVs that we cannot propose yet is {n}.", n=count))
    if count := sum(len(each.above) for each in targets.values()):
        text = t(
            "The number of NRVs that exceed their CST is {n}. Under {point}, these call for an assessment of costs and "
            "benefits.",
            n=count,
            point=provision(rules, "cost_benefit"),
        )
        points.append(text)
    points += _loosened(proposal)
    if proposal.findings:
        text = t(
            "The annex lists our findings about the data. Their number is {n}, and that of the grave ones is {grave}.",
            n=len(proposal.findings),
            grave=sum(each.grave for each in proposal.findings),
        )
        points.append(text)
    body = Exhibit(
        Paragraph(lead),
        Table([t("Indicator"), t("CST"), t("Unit")], rows, "lrl"),
        Paragraph(" ".join(points)) if points else None,
    )
    annex = Exhibit(
        note(terms_used(assessment.latest[0])),
        note(t("FWSI = killed + {weight} × seriously injured.", weight=rules.injury_weight)),
        list(target_table(assessment, targets))[1:],
        nrv_grid(assessment, targets),
        _open_values(proposal),
        cost_benefit_list(assessment, targets),
        _changes(proposal),
        _findings(proposal),
        pooled_working(assessment, targets),
        *_working(proposal),
    )
    return to_ministry("proposal", stationery, body, annex)
