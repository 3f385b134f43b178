"""The register's input columns: their headers, hints and lists."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ...ercs.law import tables
from ...ercs.law.data import Settings
from ...ercs.words import BARRIERS, WORDS
from ...errors import refuse
from ...inputs.aviation.words import CATEGORY_WORDS, HEADERS
from ...language import say, t
from ...message import msg

Kind = Literal["text", "reason", "date", "whole", "number", "list", "codes"]
MASS_GROUPS = ("0-2250 kg", "2251-5700 kg", "5701-27000 kg", "27001-272000 kg", "> 272000 kg")
SHORTEST_REASON = 5
"""The reader takes some shorter texts, such as `n/a`, for a blank."""

DEFINITIONS = (
    msg(
        "Includes maintenance and correction, operation support, the prevention of problems related to technical "
        "factors that could lead to an accident."
    ),
    msg(
        "Includes organisational and individual planning prior to the flight or other operational activity that "
        "supports the reduction of the causes and contributors to accidents."
    ),
    msg(
        "Includes effective, understandable and available regulations, procedures and processes that are complied "
        "with (with the exclusion of the use of procedures for recovery barriers)."
    ),
    msg(
        "Includes human vigilance for operational threats which ensures identification of operational hazards and "
        "effective action to prevent an accident."
    ),
    msg(
        "Warning systems operation and action that could prevent an accident and which are fit for purpose, "
        "functioning, operational and are complied with."
    ),
    BARRIERS[5],
    msg(
        "When an event has occurred, the level of the outcome is mitigated or prevents the escalation of the "
        "occurrence by intangible barriers or providence."
    ),
    msg(
        "Scores the same as ‘Protections’, but for low-energy key risk areas only (ground damage, excursions, "
        "injuries). ‘Not applicable’ for all other key risk areas."
    ),
)
"""Annex, 2.1.1, in the law's words. It gives barrier 6 a name alone."""

_ENGLISH = {
    "loss_of_life": "Potential loss of life",
    "mass_kg": "Mass (kg)",
    "high_risk_area": "High-risk area",
    "rat_overall": "RAT ATM overall",
    "rat_ground": "RAT ATM ground",
    "atm_specific": "ATM-specific",
    "arms_effectiveness": "ARMS effectiveness",
    "arms_index": "ARMS index",
}
_CLASSES = {
    "en": ("accident", "serious incident", "incident", "other"),
    "ro": ("accident", "incident grav", "incident", "altele"),
}


@dataclass(frozen=True)
class Field:
    key: str
    header: str
    width: int
    hint: str
    kind: Kind
    options: Sequence[str | int]


def _words(*codes: str) -> list[str]:
    return [say(WORDS[code]) for code in codes]


def register_fields(settings: Settings, language: str) -> list[Field]:
    """Those that are filled in for every occurrence come first. The headers are the reader's own words."""
    if language not in _CLASSES:
        raise refuse(Path("--language"), t("the kit reads a register in English or Romanian only. Use en or ro."))
    headers = {key: names[0] for key, names in HEADERS.items()} if language == "ro" else _ENGLISH

    def field(key: str, width: int, hint: str, kind: Kind = "text", options: Sequence[str | int] = ()) -> Field:
        return Field(key, headers.get(key, key.replace("_", " ").capitalize()), width, hint, kind, options)

    def choice(key: str, width: int, hint: str, options: Sequence[str | int]) -> Field:
        return field(key, width, hint, "list", options)

    flags, rat, scores = (t("yes"), t("no")), ("AA", *"ABCDEN"), list(tables.EQUIVALENT)
    barriers = [
        Field(
            f"b{n}",
            f"{n} {say(name)}",
            14,
            t("Weight {weight}. {definition}", weight=weight, definition=say(definition)),
            "list",
            _words(*tables.STATES),
        )
        for n, name, weight, definition in zip(range(1, 9), BARRIERS, tables.BARRIER_WEIGHTS, DEFINITIONS, strict=True)
    ]
    return [
        field("id", 14, t("Your own reference. Rows that share one are the aircraft of one occurrence.")),
        field("date", 12, t("The date of the occurrence."), "date"),
        field("entity", 16, t("The operator or other organisation, always spelt in the same way.")),
        choice(
            "key_risk_area",
            20,
            t("The most likely type of accident that the occurrence could have escalated to."),
            _words(*tables.AREAS, tables.NO_ACCIDENT),
        ),
        choice(
            "loss_of_life",
            20,
            t("Had it become that accident. The aircraft's size or the place can raise it, or stand in for it."),
            _words(*reversed(tables.LOSSES)),
        ),
        *barriers,
        choice("occurrence_class", 14, t("An accident cannot have severity A."), _CLASSES[language]),
        field("title", 26, t("A few words on what happened, with no person's name.")),
        choice(
            "approved_score", 11, t("The score that you approve. If the score changes, the approval lapses."), scores
        ),
        field("approved_by", 13, t("Who approved the classification: a role or initials.")),
        field("approved_on", 12, t("The date of the approval."), "date"),
        choice("reviewed_from", 11, t("The score shown before your review. If it changes, the review lapses."), scores),
        choice("reviewed_score", 11, t("The authority's own score. A milder one needs a reason."), scores),
        field("review_reason", 28, t("Why the score was changed, in a few words."), "reason"),
        field(
            "occurrence_category",
            14,
            t("ICAO's code, or several as in RE, LOC-G. It gives the key risk area if you state none."),
            "codes",
            sorted({*CATEGORY_WORDS, *settings.categories}),
        ),
        field("passenger_capacity", 12, t("The most passengers that the aircraft can carry."), "whole"),
        field("mass_kg", 11, t("The maximum take-off mass, in kilograms."), "number"),
        choice("mass_group", 17, t("If the exact mass is not known."), MASS_GROUPS),
        choice("cargo", 11, t("A freighter goes by its mass, not its seats."), flags),
        choice("certified", 12, t("Whether the aircraft is subject to certification."), flags),
        choice("high_risk_area", 11, t("Whether it could have struck a heavily populated or high-risk area."), flags),
        choice("rat_overall", 11, t("RAT's severity. It is converted if the barriers are not assessed."), rat),
        choice("rat_ground", 11, t("This alone cannot be converted."), rat),
        choice("atm_specific", 11, t("An ATM-specific occurrence cannot be converted from RAT."), flags),
        choice("arms_effectiveness", 14, t("From ARMS-ERC. Either column will do."), _words(*tables.EFFECTIVENESS)),
        choice(
            "arms_index", 10, t("From ARMS-ERC. Either column will do."), sorted({1, *tables.EFFECTIVENESS_OF_INDEX})
        ),
        choice("reported_score", 11, t("The ERCS score that came with the report."), scores),
        field("deaths", 9, t("How many people died, in the whole occurrence."), "whole"),
        field("serious_injuries", 10, t("How many were seriously injured, in the whole occurrence."), "whole"),
    ]
