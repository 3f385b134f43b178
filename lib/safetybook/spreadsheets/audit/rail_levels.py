"""The sheets for the MWA, the worst accident, and steps 1 and 2."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ...language import t
from ...message import span
from ...rail.law.data import Entity
from ...rail.law.indicators import INDICATORS
from ...rail.law.rules import Rules
from ...rail.law.steps import Levels, ranked_by
from ..book import RATE, Book
from ..sheet import Column, Sheet, quoted
from .averages import average_columns, key_columns, scaled, write_average
from .rail_inputs import yearly

Key = tuple[int, str, str]
"""Assessment year, indicator and entity."""


def word(passed: bool | None) -> str | None:
    return None if passed is None else t("passed") if passed else t("failed")


def outcome(test: str) -> str:
    return f"IF({test},{quoted(t('passed'))},{quoted(t('failed'))})"


def _within(value: str, limit: str) -> str:
    return f"{value}<={limit}*(1+slack)"


def year_columns() -> list[Column]:
    return [*key_columns(), Column("year", t("Assessment"), 12)]


@dataclass(frozen=True)
class LevelSheets:
    steps: Sheet
    exclusion: Sheet
    mwa: Sheet

    @classmethod
    def add(cls, book: Book, rules: Rules, keys: list[Key]) -> "LevelSheets":
        most = max((len(rules.mwa_years(year)) for year, _, _ in keys), default=1)
        steps = [
            *year_columns(),
            *(Column("nrv", t("NRV"), shown=RATE), Column("cst", t("CST"), shown=RATE)),
            Column("reference", t("Reference"), 14, RATE, checked=True),
            *(
                Column("limit", t("Limit"), shown=RATE),
                Column("obs", t("Latest OBS"), shown=RATE),
                Column("mwa", "MWA", shown=RATE),
            ),
            Column("step1", t("Step {n}", n=1), checked=True),
            Column("over", t("MWA over the limit")),
            Column("step2", t("Step {n}", n=2), checked=True),
        ]
        exclusion = [
            *(*year_columns(), Column("years", t("Years open to exclusion"))),
            *(Column("recent", t("Worst FWSI in them")), Column("earlier", t("Worst FWSI in the reference years"), 14)),
            Column("recent_floor", t("Least that the figures show in them"), 14),
            Column("earlier_floor", t("Least that they show in the reference years"), 16),
            *(Column("lacking", t("Details lacking")), Column("when", t("Year of the excluded accident"), 13)),
            Column("amount", t("FWSI excluded")),
            *average_columns(most, t("MWA after exclusion")),
        ]
        mwa = [*year_columns(), Column("years", t("MWA years")), *average_columns(most, "MWA")]
        return cls(
            Sheet(
                book,
                t("Steps 1-2"),
                t("Earlier assessments are here too, for step 3. Rates are in 10⁻⁹ FWSI per unit of base."),
                steps,
                keys,
            ),
            Sheet(book, t("Exclusion"), t("A row fills in only when the MWA is over the limit."), exclusion, keys),
            Sheet(book, "MWA", t("OBS 1 is the first of the MWA years."), mwa, keys),
        )

    def write(
        self, key: Key, levels: Levels, nrv_cell: str, cst_cell: str, cst: Fraction | None, observed: Sheet
    ) -> None:
        year, code, name = key
        for sheet in (self.steps, self.exclusion, self.mwa):
            sheet[key].labels(entity=name, indicator=code, year=year)
        window, reference, first, second = levels.mwa.years, levels.reference, levels.step1, levels.step2
        self.mwa[key].labels(years=span(window))
        write_average(self.mwa[key], [observed.cell((code, name, each), "obs") for each in window], levels.mwa)

        line, yes, no = self.steps[key], quoted(t("yes")), quoted(t("no"))
        line.formula("nrv", nrv_cell, scaled(levels.nrv.value))
        line.formula("cst", cst_cell, cst)
        line.formula(
            "reference", 'IF(COUNT([nrv],[cst])=2,MIN([nrv],[cst]),"")', scaled(reference.value) if reference else None
        )
        line.formula(
            "limit", 'IF([reference]="","",[reference]*(1+tolerance))', scaled(reference.limit) if reference else None
        )
        latest = next((each.obs for each in levels.mwa.observations if each.year == window[-1]), None)
        line.formula("obs", observed.cell((code, name, window[-1]), "obs"), scaled(latest))
        line.formula("mwa", self.mwa.cell(key, "average"), scaled(levels.mwa.value) if levels.mwa.average else None)
        either = f"OR({_within('[obs]', '[reference]')},{_within('[mwa]', '[reference]')})"
        line.formula(
            "step1", f'IF(COUNT([reference],[mwa])=2,{outcome(either)},"")', word(first.passed if first else None)
        )
        over = f'IF([step1]={quoted(t("failed"))},IF({_within("[mwa]", "[limit]")},{no},{yes}),"")'
        line.formula("over", over, (t("no") if second.within_tolerance else t("yes")) if second else None)
        after = self.exclusion.cell(key, "average")
        passed = f"IF([over]={no},TRUE,IF(ISNUMBER({after}),{_within(after, '[limit]')},FALSE))"
        line.formula("step2", f'IF([over]="","",{outcome(passed)})', word(second.passed if second else None))

    def write_exclusion(
        self,
        key: Key,
        levels: Levels,
        rules: Rules,
        register: Sheet,
        observed: Sheet,
        figures: Sheet,
        parts: Sequence[Entity],
    ) -> None:
        _, code, name = key
        line, step, own = self.exclusion[key], levels.step2, INDICATORS[code].persons
        window, reference = levels.mwa.years, levels.nrv.series.years
        recent = [year for year in window if year not in reference]
        line.labels(years=span(recent))
        if not recent:
            return

        def column(name: str) -> str:
            return register.cells(0, len(register.rows) - 1, name)

        def among(first: int, last: int) -> str:
            whose = "+".join(f"EXACT({column('entity')},{quoted(each.id)})" for each in parts)
            whose = f"({whose})" if parts else f"EXACT({column('entity')},[entity])"
            return f"{whose}*({column('year')}>={first})*({column('year')}<={last})"

        rank = column(persons := ranked_by(code, rules))
        needed = f"{self.steps.cell(key, 'over')}={quoted(t('yes'))}"
        lately = among(recent[0], recent[-1])
        if len(recent) != recent[-1] - recent[0] + 1:  # The reference years lie inside the MWA years.
            lately += f"*(({column('year')}<{reference[0]})+({column('year')}>{reference[-1]}))"
        short = []
        for title, where, years, found in (
            ("recent", lately, recent, step.recent if step else None),
            ("earlier", among(reference[0], reference[-1]), list(reference), step.in_reference if step else None),
        ):
            formula = f'IF({needed},IF(SUMPRODUCT({where})=0,"",SUMPRODUCT(MAX({where}*{rank}))),"")'
            line.formula(title, formula, found.fwsi if found and found.worst else None)
            killed, injured = (
                ",".join(yearly(figures, (name, year), harm, persons) for year in years)
                for harm in ("killed", "injured")
            )
            floor = f'IF({needed},IF(MAX({killed})>0,1,IF(MAX({injured})>0,injury_weight,0)),"")'
            line.formula(f"{title}_floor", floor, found.floor if found else None)
            short += [f"N([{title}])<[{title}_floor]", f'IF([{title}]="",MIN({killed},{injured})<0,FALSE)']
        lacking = f'IF({needed},IF(OR({",".join(short)}),{quoted(t("yes"))},""),"")'
        line.formula("lacking", lacking, t("yes") if levels.details_lacking else None)

        after = step.after_exclusion if step else None
        when = step.worst_recent.accident.date.year if after and step and step.worst_recent else None
        those = f"{lately}*({rank}=[recent])"
        worse = 'AND([lacking]="",N([recent])>N([earlier]))'
        line.formula("when", f'IF({worse},SUMPRODUCT(MAX({those}*{column("year")})),"")', when)
        pairs = zip(levels.mwa.observations, after.observations, strict=True) if after else ()
        amount = next((whole.fwsi - less.fwsi for whole, less in pairs if whole.year == when), None)
        line.formula(
            "amount", f'IF([when]="","",SUMPRODUCT(MAX({those}*({column("year")}=[when])*{column(own)})))', amount
        )
        observations = [
            f'IF([when]="","",ROUND({observed.cell((code, name, year), "fwsi")}-IF([when]={year},[amount],0),9)'
            f"/{observed.cell((code, name, year), 'base')}*1E9)"
            for year in window
        ]
        write_average(line, observations, after)
