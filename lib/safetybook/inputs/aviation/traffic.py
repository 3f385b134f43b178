"""The state's flights or movements, by year."""

from collections.abc import Sequence

from ...ercs.law.data import Traffic
from ...language import t
from ...message import Message
from ..reader import Schema, Table
from ..settings import Section

UNITS = ("flights", "movements")
TRAFFIC = Schema(
    "traffic",
    ("year",),
    (*UNITS, "source"),
    numbers=UNITS,
    aliases={
        "year": ("an", "anul"),
        "source": ("sursa",),
        "flights": ("zboruri", "număr de zboruri"),
        "movements": ("aircraft movements", "mișcări", "mișcări de aeronave"),
    },
)


def read_traffic(section: Section, tables: Sequence[Table]) -> Traffic | None:
    by_year: dict[int, int] = {}
    places: dict[int, Message] = {}
    given = [unit for unit in UNITS if any(any(table.read(unit, str)) for table in tables)]
    units = given or [unit for unit in UNITS if any(unit in table for table in tables)][:1]
    if len(units) != 1:
        if units:
            text = t('this gives both flights and movements. Keep one, or set ignore = ["flights"].')
            section.problem("traffic", text)
        elif tables:
            section.problem("traffic", t("this table has no column named flights or movements. Add one of them."))
        return None
    for table in tables:
        years = table.checked("year", table.years("year"), required=True)
        numbers = table.checked(units[0], table.numbers(units[0], whole=True))
        for index, (year, number) in enumerate(zip(years, numbers, strict=True)):
            if year in places:
                text = t(
                    "{year} is also in {place}. Give one total for the whole state.", year=year, place=places[year]
                )
                table.problem(index, "year", text)
            elif year:
                places[year] = table.place(index)
                by_year |= {} if number is None else {year: int(number)}
    return Traffic(units[0], by_year)
