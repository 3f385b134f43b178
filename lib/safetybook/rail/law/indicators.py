"""The eight indicators: whose casualties, over which base, against which accidents."""

from dataclasses import dataclass

PERSONS = ("passengers", "employees", "level_crossing_users", "unauthorised", "others")
ACCIDENT_TYPES = ("collisions", "derailments", "level_crossing", "persons", "fires", "other")
SCALING_FIGURES = ("train_km", "passenger_train_km", "passenger_km", "track_km", "level_crossings")

CASUALTY_COLUMNS = tuple(f"{harm}_{who}" for harm in ("killed", "injured") for who in (*PERSONS, "total"))
ACCIDENT_COLUMNS = tuple(f"accidents_{kind}" for kind in (*ACCIDENT_TYPES, "total"))
FIGURES = SCALING_FIGURES + CASUALTY_COLUMNS + ACCIDENT_COLUMNS


@dataclass(frozen=True)
class Indicator:
    category: str
    base: tuple[str, ...]
    """One figure, or three that stand for first × second ÷ third."""
    accidents: str
    """The figure that step 4 counts."""

    @property
    def persons(self) -> str:
        return "total" if self.category == "society" else self.category

    @property
    def casualties(self) -> tuple[str, str]:
        return f"killed_{self.persons}", f"injured_{self.persons}"


INDICATORS = {
    "1.1": Indicator("passengers", ("passenger_train_km",), "accidents_total"),
    "1.2": Indicator("passengers", ("passenger_km",), "accidents_total"),
    "2": Indicator("employees", ("train_km",), "accidents_total"),
    "3.1": Indicator("level_crossing_users", ("train_km",), "accidents_level_crossing"),
    "3.2": Indicator("level_crossing_users", ("train_km", "level_crossings", "track_km"), "accidents_level_crossing"),
    "4": Indicator("others", ("train_km",), "accidents_total"),
    "5": Indicator("unauthorised", ("train_km",), "accidents_persons"),
    "6": Indicator("society", ("train_km",), "accidents_total"),
}

CATEGORIES = {
    category: tuple(code for code, other in INDICATORS.items() if other.category == category)
    for category in (indicator.category for indicator in INDICATORS.values())
}
