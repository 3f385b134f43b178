"""The sheets that hold the railway inputs: rules, figures, accidents, and the observations that follow."""

from collections.abc import Collection, Mapping
from fractions import Fraction

from ...exhibits.rail import terms
from ...language import t, translate
from ...message import span
from ...rail.law.averages import find_gaps, fwsi, observations_of
from ...rail.law.data import Entity, Network, reported
from ...rail.law.indicators import CASUALTY_COLUMNS, FIGURES, INDICATORS, PERSONS
from ...rail.law.rules import Rules
from ...rail.law.succession import unneeded
from ...rail.law.targets import HIGHEST_RATE
from ..book import DATE, RATE, UNLESS_ZERO, WHOLE, Book
from ..sheet import Column, Sheet
from .averages import key_columns, scaled

SPARE_ACCIDENTS = 20
EVERYONE = (*PERSONS, "total")


def rules_sheet(book: Book, rules: Rules) -> Sheet:
    values = {
        "injury_weight": t("Weight of a serious injury"),
        "absdiff_floor": t("Least ABSDIFF, as a share of AV"),
        "max_zero_years": t("Most reference years with zero FWSI"),
        "cst_multiple": t("Multiple of the average that caps the CST"),
        "tolerance": t("Tolerance of step 2"),
    }
    words = {True: t("passed"), False: t("failed")}
    columns = [
        Column("name", t("Name in formulas"), 22),
        Column("value", t("Value"), 26),
        Column("meaning", t("Meaning"), 60),
        Column("point", t("Point"), 22),
    ]
    rows: dict[str, tuple[Fraction | str | float, str, str]] = {
        name: (getattr(rules, name), meaning, rules.points[name]) for name, meaning in values.items()
    }
    rows["confidence_level"] = rules.readings.poisson_confidence, t("Confidence of the Poisson bound"), "R10"
    rows["highest_rate"] = HIGHEST_RATE * terms.SCALE, t("A supplied rate of this or more, in 10⁻⁹, is not used"), "R13"
    rows["slack"] = 1e-12, t("Allowance for binary rounding, so that a value exactly at a limit passes"), ""
    for (third, fourth), verdict in rules.decision.items():
        meaning = t("Verdict if step 3 is {third} and step 4 is {fourth}", third=words[third], fourth=words[fourth])
        rows[decision_name(third, fourth)] = terms.name(verdict), meaning, rules.points["decision"]
    sheet = Sheet(book, t("Rules"), translate(rules.title), columns, rows, frozen=0)
    for name, (value, meaning, point) in rows.items():
        sheet[name].labels(name=name, meaning=meaning, point=translate(point))
        sheet[name].inputs(value=value)
        book.xlsx.define_name(name, "=" + sheet.cells(name, name, "value").partition(":")[0])
    return sheet


def decision_name(third: bool, fourth: bool) -> str:
    return "if_" + "_".join("passed" if step else "failed" for step in (third, fourth))


def figures_sheet(book: Book, network: Network, years: range) -> Sheet:
    columns = [Column("entity", t("Entity"), 22), Column("year", t("Data year"), 8)]
    columns += [
        Column(name, name, 17 if name.endswith("_km") else 13, "General" if name == "track_km" else WHOLE)
        for name in FIGURES
    ]
    keys = [(entity, year) for entity in network.entities for year in years]
    sheet = Sheet(book, t("Figures"), t("As reported, in plain units. A blank is unknown, not zero."), columns, keys, 2)
    for entity, year in keys:
        sheet[entity, year].labels(entity=entity, year=year)
        own = network.entities[entity]
        if parts := [each for each in own.parts if each.existed(year)]:
            for column in FIGURES:
                sheet[entity, year].formula(
                    column, _sum(sheet, parts, year, column), own.figures.get(year, {}).get(column)
                )
        else:
            sheet[entity, year].inputs(**(dict.fromkeys(FIGURES) | dict(own.figures.get(year, {}))))
    return sheet


def _sum(figures: Sheet, parts: list[Entity], year: int, column: str) -> str:
    """A blank in any part makes the sum blank (R15)."""
    harm, _, persons = column.partition("_")
    cells = ",".join(
        yearly(figures, (each.id, year), harm, persons, "0" if column in unneeded(each) else "-1") for each in parts
    )
    return f'IF(MIN({cells})<0,"",SUM({cells}))'


def yearly(figures: Sheet, key: tuple[str, int], harm: str, persons: str, unknown: str = "-1") -> str:
    """A year's count, or else `unknown`. A total may be the sum of all five categories (R2)."""
    cell, otherwise = figures.cell(key, f"{harm}_{persons}"), unknown
    if persons == "total" and harm != "accidents":
        parts = figures.across(key, f"{harm}_{PERSONS[0]}", f"{harm}_{PERSONS[-1]}")
        otherwise = f"IF(COUNT({parts})=5,SUM({parts}),{unknown})"
    return f"IF(ISNUMBER({cell}),{cell},{otherwise})"


def accidents_sheet(book: Book, network: Network) -> Sheet:
    register = [(entity.id, accident) for entity in network.entities.values() for accident in entity.accidents]
    columns = [
        Column("entity", t("Entity"), 22, "@"),
        Column("id", t("Accident"), 14, "@"),
        Column("date", t("Date"), 12, DATE),
    ]
    columns += [Column(name, name, 13) for name in CASUALTY_COLUMNS]
    columns += [
        Column("year", t("Data year"), 8, UNLESS_ZERO),
        *(Column(who, f"FWSI {who}", 13, UNLESS_ZERO) for who in EVERYONE),
    ]
    note = t("The register. A blank means no casualties. The empty rows take further accidents.")
    sheet = Sheet(book, t("Accidents"), note, columns, range(len(register) + SPARE_ACCIDENTS))
    for index, (entity, accident) in enumerate([*register, *[("", None)] * SPARE_ACCIDENTS]):
        line = sheet[index]
        line.inputs(entity=entity, id=accident.id if accident else None, date=accident.date if accident else None)
        line.inputs(**(dict.fromkeys(CASUALTY_COLUMNS) | dict(accident.casualties if accident else {})))
        line.formula("year", "IF(ISNUMBER([date]),YEAR([date]),0)", accident.date.year if accident else 0)
        for who in EVERYONE:
            killed, injured = (
                f"IF(ISNUMBER([{harm}_total]),[{harm}_total],SUM([{harm}_{PERSONS[0]}]:[{harm}_{PERSONS[-1]}]))"
                if who == "total"
                else f"N([{harm}_{who}])"
                for harm in ("killed", "injured")
            )
            harm = fwsi(accident.count("killed", who), accident.count("injured", who), network.rules) if accident else 0
            line.formula(who, f"ROUND({killed}+injury_weight*{injured},9)", harm)
    return sheet


def observations_sheet(book: Book, network: Network, codes: list[str], years: range, pools: list[range]) -> Sheet:
    columns = [
        *key_columns(),
        Column("year", t("Data year"), 8),
        *(Column("killed", t("Killed")), Column("injured", t("Seriously injured"))),
        Column("factor0", t("Traffic"), 17, WHOLE),
        *(Column("factor1", t("Level crossings (3.2 only)")), Column("factor2", t("Track-km (3.2 only)"))),
        *(Column("fwsi", "FWSI"), Column("base", t("Base"), 17, WHOLE), Column("obs", "OBS", 14, RATE, checked=True)),
        *(
            Column("accidents", t("Accidents counted in step 4"), 13),
            Column("train_km", t("Train-km for step 4"), 15, WHOLE),
        ),
        *(Column(f"pool{index}", t("Complete in {years}", years=span(pool))) for index, pool in enumerate(pools)),
    ]
    keys = [(code, entity, year) for code in codes for entity in network.entities for year in years]
    note = t("OBS = FWSI ÷ base, in 10⁻⁹ FWSI per unit of base.")
    return Sheet(book, "OBS", note, columns, keys)


def write_observations(
    sheet: Sheet, figures: Sheet, network: Network, code: str, years: range, pools: Mapping[range, Collection[str]]
) -> None:
    """`pools` has the entities that count in each set of reference years."""
    spec = INDICATORS[code]
    for name, entity in network.entities.items():
        found = {each.year: each for each in observations_of(entity.figures, code, years, network.rules)[0]}
        for year in years:
            line, given, seen = sheet[code, name, year], entity.figures.get(year, {}), found.get(year)
            line.labels(entity=name, indicator=code, year=year)
            for harm in ("killed", "injured"):
                count = yearly(figures, (name, year), harm, spec.persons, '""')
                line.formula(harm, count, reported(given, f"{harm}_{spec.persons}"))
            for index, column in enumerate(spec.base):
                cell = figures.cell((name, year), column)
                line.formula(f"factor{index}", f'IF(N({cell})>0,{cell},"")', given.get(column) or None)
            whole = f"COUNT([killed]:[factor2])={2 + len(spec.base)}"
            line.formula("fwsi", f'IF({whole},[killed]+injury_weight*[injured],"")', seen.fwsi if seen else None)
            base = "[factor0]" if len(spec.base) == 1 else "[factor0]*[factor1]/[factor2]"
            line.formula("base", f'IF({whole},{base},"")', seen.base if seen else None)
            line.formula("obs", 'IF([base]="","",[fwsi]/[base]*1E9)', scaled(seen.obs) if seen else None)

            count, traffic = figures.cell((name, year), spec.accidents), figures.cell((name, year), "train_km")
            usable = not find_gaps(entity.figures, [year], [spec.accidents], ["train_km"])
            for column, cell, source in (("accidents", count, spec.accidents), ("train_km", traffic, "train_km")):
                line.formula(
                    column, f'IF(AND(ISNUMBER({count}),N({traffic})>0),{cell},"")', given[source] if usable else None
                )
            for index, pool in enumerate(pools):
                if year in pool and name in pools[pool]:
                    cells = sheet.cells((code, name, pool[0]), (code, name, pool[-1]), "obs")
                    line.formula(f"pool{index}", f"IF(COUNT({cells})={len(pool)},1,0)", int(found.keys() >= set(pool)))
