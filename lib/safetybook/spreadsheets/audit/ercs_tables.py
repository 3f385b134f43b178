"""The sheet with the law's tables and the cycle's settings, which the aviation formulas look up."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from xlsxwriter.utility import xl_range_abs

from ...ercs.law import tables
from ...ercs.law.data import Conversion, Settings, Step
from ...ercs.law.probability import mistyped
from ...ercs.law.severity import severity
from ...exhibits.aviation.terms import BAND_NAMES
from ...exhibits.records import Value
from ...language import say, t
from ...message import msg
from ..book import Book, new_sheet, write
from .ercs_aircraft import word


def _used_conversions(sheet: Any, style: Any, first: int, conversion: Conversion) -> None:
    """Beside each typed barrier score, from this row down: that score, unless its table is mistyped (A6)."""
    for route, keys, table in (
        ("rat", tables.RAT_CLASSES, conversion.rat),
        ("arms", tables.EFFECTIVENESS, conversion.arms),
    ):
        cells = [f"B{first + 1 + place}" for place in range(len(keys))]
        gravest_first = cells if route == "rat" else cells[::-1]
        rules = [
            f"OR(COUNT({graver},{milder})<2,{graver}<={milder})" for graver, milder in combinations(gravest_first, 2)
        ]
        rules += [f"COUNTIF({cells[0]}:{cells[-1]},0)=0"] * (route == "rat")
        for key, cell in zip(keys, cells, strict=True):
            value = "" if mistyped(route, conversion) else table.get(key, "")
            sheet.write_formula(first, 2, f'IF(AND(ISNUMBER({cell}),{",".join(rules)}),{cell},"")', style, value)
            first += 1


def tables_sheet(book: Book, settings: Settings) -> Any:
    """Each table's columns get names, which the formulas use."""
    title, note = t("ERCS tables"), t("From the Annex to Regulation (EU) 2020/2034, and from the cycle's settings.")
    sheet = new_sheet(book, title, title, note)
    sheet.set_column(0, 0, 40)
    sheet.set_column(1, 8, 17)
    top = 3

    def table(
        header: Sequence[Value], rows: Sequence[Sequence[Value]], names: dict[str, tuple[int, int]], across: str = ""
    ) -> None:
        nonlocal top
        sheet.set_row(top, 46)
        for number, row in enumerate((header, *rows)):
            for place, value in enumerate(row):
                write(
                    sheet,
                    top + number,
                    place,
                    value,
                    book.style("header" if not number else "input" if place else "label"),
                )
        areas = {name: (top + 1, first, top + max(len(rows), 1), last) for name, (first, last) in names.items()}
        areas |= {across: (top, 1, top, len(header) - 1)} if across else {}
        for name, corners in areas.items():
            book.xlsx.define_name(name, f"='{sheet.name}'!{xl_range_abs(*corners)}")
        top += len(rows) + 3

    def tabled(area: str, loss: str) -> str | None:
        return severity(Step(area, msg(""), ""), Step(loss, msg(""), "")).value

    rows: list[Any] = [[word(area), *(tabled(area, loss) for loss in tables.LOSSES)] for area in tables.AREAS]
    table(
        [t("Severity, with the gaps filled by reading A2"), *map(word, tables.LOSSES)],
        rows,
        {"areas": (0, 0), "severities": (1, 5)},
        "losses",
    )
    table(
        [t("Barrier"), *range(1, 9)], [[t("Weight"), *tables.BARRIER_WEIGHTS]], {"weights": (1, 8)}, "barrier_numbers"
    )
    table(
        [t("Take-off mass, kg"), t("Small, up to"), t("Medium, up to"), t("Freighter, a seat, above")],
        [["", settings.small_aircraft_kg, settings.medium_aircraft_kg, settings.freighter_kg_per_seat]],
        {"small_kg": (1, 1), "medium_kg": (2, 2), "seat_kg": (3, 3)},
    )
    categories = {**settings.categories, **{area: area for area in tables.AREAS}}
    rows = [[code, tables.AREAS.index(area) + 1, word(area)] for code, area in categories.items()]
    table(
        [t("Category"), t("Row in the severity table"), t("Key risk area")],
        rows,
        {"category_codes": (0, 0), "category_rows": (1, 1)},
    )
    conversion = settings.conversion
    rows = [[name, conversion.rat.get(name)] for name in tables.RAT_CLASSES]
    rows += [[word(name), conversion.arms.get(name)] for name in tables.EFFECTIVENESS]
    source = t("made-up values, not the law's") if conversion.made_up else conversion.source
    _used_conversions(sheet, book.style("label"), top + 1, conversion)
    header = [t("RAT or ARMS-ERC class"), t("Barrier score"), t("Used, unless mistyped"), source]
    table(header, rows, {"classes": (0, 0), "class_scores": (2, 2)})
    rows = [[index, word(name)] for index, name in tables.EFFECTIVENESS_OF_INDEX.items()]
    table([t("ARMS-ERC index"), t("Effectiveness")], rows, {"arms_indexes": (0, 1)})
    rows = [
        [score, say(BAND_NAMES[colour]), tables.EQUIVALENT[score], tables.GRAVITY[score]]
        for score, colour in tables.COLOUR.items()
    ]
    table([t("Score"), t("Colour"), t("Numerical equivalent"), t("Order of gravity")], rows, {"scores": (0, 3)})
    return sheet
