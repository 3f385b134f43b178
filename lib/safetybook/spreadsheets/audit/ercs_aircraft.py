"""The sheet of aircraft: the least and the greatest loss of life that each allows (reading A4)."""

from collections.abc import Mapping, Sequence
from math import inf

from ...ercs.law.data import Aircraft, Occurrence, Settings
from ...ercs.law.size import aircraft_range, goes_by_mass, kilograms, size_range
from ...ercs.words import WORDS
from ...language import t, translate
from ..book import Book
from ..sheet import Column, Sheet, quoted


def word(code: str | None) -> str | None:
    return translate(WORDS[code].template) if code else None


def flag(value: bool | None) -> str | None:
    return None if value is None else t("yes") if value else t("no")


def unread(*columns: str) -> str:
    """Whether the row's list of unreadable cells names one of these."""
    return "OR(" + ",".join(f'ISNUMBER(FIND("{column}",[unread]))' for column in columns) + ")"


def aircraft_of(occurrence: Occurrence) -> Sequence[Aircraft]:
    return occurrence.aircraft or (Aircraft(),)


def aircraft_formulas() -> dict[str, str]:
    yes, no = quoted(t("yes")), quoted(t("no"))
    seats, mass, lowest, grouped = "N([passenger_capacity])", "N([mass_kg])", "N([lowest])", '[lowest]<>""'
    lightest = f"IF({mass}>0,{mass},{lowest})"

    def size(weight: str) -> str:
        return f"3+({weight}>small_kg)+({weight}>medium_kg)"

    def goes_by(weight: str) -> str:
        return f'OR({seats}=0,IF([cargo]="",{weight}>seat_kg*{seats},[cargo]={yes}))'

    by_seats = f"IF({seats}>0,3+({seats}>19)+({seats}>100),0)"
    heaviest = f'IF({mass}>0,{size(mass)},IF([highest]="",5,{size("[highest]")}))'
    mass_lost = f'AND({mass}=0,[lowest]="",[cargo]="",{unread("mass_")})'
    tops = (
        by_seats,
        f"IF(OR([by_mass]={yes},{unread('cargo')}),{heaviest},0)",
        f"IF(AND({grouped},{mass}>0,{goes_by(lowest)}),{size(lowest)},0)",
        f"IF(OR({mass_lost},AND([cargo]<>{yes},{unread('passenger_capacity')})),5,0)",
    )

    def unless_uncertified(rank: str) -> str:
        return f"IF(AND([certified]={no},{rank}<4),2,{rank})"

    derived = f"IF([high_risk_area]={yes},5,{unless_uncertified('[size_least]')})"
    unbounded = f"OR([high_risk_area]={yes},{unread('loss_of_life', 'high_risk_area')})"
    top = f"IF({unbounded},5,{unless_uncertified('[size_most]')})"
    return {
        "by_mass": f"IF({goes_by(lightest)},{yes},{no})",
        "size_least": f"IF(AND([by_mass]={yes},OR({mass}>0,{grouped})),{size(lightest)},{by_seats})",
        "size_most": f"MAX({','.join(tops)})",
        "least": f'IF([loss_of_life]<>"",MATCH([loss_of_life],losses,0),{derived})',
        "most": f'IF([loss_of_life]<>"",[least],{top})',
        "gravest": f"MAX([least],{derived})",
    }


def aircraft_sheet(book: Book, occurrences: Mapping[int, Occurrence], settings: Settings) -> Sheet:
    """Its rows' keys are an occurrence's key here, and the aircraft's place in it."""
    columns = [
        Column("id", t("Occurrence"), 24),
        *(Column("least", t("Loss of life, at least")), Column("most", t("Loss of life, at most"))),
        Column("gravest", t("Gravest of the stated loss, the place and the size"), 16),
        Column("by_mass", t("Goes by mass")),
        *(Column("size_least", t("By size, at least")), Column("size_most", t("By size, at most"))),
        Column("loss_of_life", "loss_of_life", 36),
        *(Column(name, name, 18) for name in ("high_risk_area", "certified", "cargo", "passenger_capacity", "mass_kg")),
        *(Column("lowest", t("Mass group, from")), Column("highest", t("Mass group, to"))),
        Column("unread", t("Unreadable cells"), 22),
    ]
    note = t(
        "A loss of life is shown by its place in the severity table: 1 for none, up to 5 for over 100. 0 is unknown."
    )
    every = {(key, n): each for key, given in occurrences.items() for n, each in enumerate(aircraft_of(given))}
    sheet = Sheet(book, t("ERCS aircraft"), note, columns, every, frozen=1)
    formulas = aircraft_formulas()
    for key, aircraft in every.items():
        group = aircraft.mass_group
        lowest, highest = kilograms(group, settings) if group else (None, inf)
        line = sheet[key]
        line.labels(id=occurrences[key[0]].id)
        line.inputs(
            loss_of_life=word(aircraft.loss_of_life),
            passenger_capacity=aircraft.passenger_capacity,
            mass_kg=aircraft.mass_kg,
            lowest=lowest,
            highest=None if highest == inf else highest,
            unread=", ".join(aircraft.unread),
            **{name: flag(getattr(aircraft, name)) for name in ("high_risk_area", "certified", "cargo")},
        )
        by_mass = goes_by_mass(aircraft, float(aircraft.mass_kg or lowest or 0), settings)
        alone, whole = (aircraft_range(aircraft, settings, each) for each in (True, False))
        values = (flag(by_mass), *size_range(aircraft, settings)[:2], *alone[:2], whole[0])
        for (column, formula), value in zip(formulas.items(), values, strict=True):
            line.formula(column, formula, value)
    return sheet
