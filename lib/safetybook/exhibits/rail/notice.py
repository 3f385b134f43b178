"""The notice to an entity that owes a report or a plan. It holds no other entity's figures."""

from ...language import t, translate
from ...names import file_stems
from ...rail.assessment import Assessment
from ...rail.indicators import CATEGORIES
from ...rail.verdicts import EntityResult
from ..blocks import Box, Heading, Paragraph, note, unlinked
from ..exhibit import Exhibit
from . import terms
from .chapter import duty_list, path_taken
from .working import indicator_working


def notices_due(assessment: Assessment) -> dict[str, EntityResult]:
    """By the name of each notice's file."""
    stems = file_stems(assessment.network.entities)
    return {f"{stems[each.case.entity.id]}.pdf": each for each in assessment.latest if each.duties}


def notice(result: EntityResult) -> Exhibit:
    case = result.case
    lead = t(
        "In the assessment of {year}, on data up to {latest} and under {law}, the following verdicts put a duty "
        "on {entity}.",
        year=case.year,
        latest=case.rules.mwa_years(case.year)[-1],
        law=translate(case.rules.title),
        entity=terms.entity_label(case.entity),
    )
    owed = [code for duty in result.duties for code in CATEGORIES[duty.category] if code not in case.without_data]
    terms_used = t(
        "OBS is a year's fatalities and weighted serious injuries (FWSI) per unit of traffic. The reference value "
        "(NRV) "
        "and the moving average (MWA) are both Σ Wᵢ·OBSᵢ ÷ Σ Wᵢ, where AV is the mean, ABSDIFFᵢ is |OBSᵢ − AV| but "
        "at least {floor} × AV, and Wᵢ = 1 ÷ ABSDIFFᵢ. CST is the common safety target.",
        floor=case.rules.absdiff_floor,
    )
    origin = t("The annual report has the method and the readings in force, and bears the same fingerprint.")
    blocks = Exhibit(
        Paragraph(lead),
        Box("headline", [duty_list(result)]),
        Heading(2, t("Verdicts")),
        path_taken(result),
        Heading(2, t("Working")),
        note(terms_used),
        *(indicator_working(case, result.indicators[code], private=True) for code in owed),
        note(origin),
    )
    return Exhibit(map(unlinked, blocks))
