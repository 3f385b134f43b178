"""The sheets for the NRVs, the pooled figures and the CSTs."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from ...language import t
from ...message import span
from ...rail.law.data import Network
from ...rail.law.indicators import INDICATORS
from ...rail.law.rules import NOT_APPLICABLE
from ...rail.law.targets import Target
from ..book import RATE, WHOLE, Book
from ..sheet import Column, Sheet
from .averages import average_columns, key_columns, scaled, write_average

Periods = Mapping[int, Mapping[str, Target]]
"""The targets, by the first assessment year in which they hold."""
_OWN = 'IF([zeros]>max_zero_years,"",[average])'


def _supplied_or(given: str, computed: str) -> str:
    return f'IF(ISNUMBER({given}),IF({given}>=highest_rate,"",{given}),{computed})'


@dataclass(frozen=True)
class TargetSheets:
    cst: Sheet
    pool: Sheet
    nrv: Sheet

    @classmethod
    def add(cls, book: Book, network: Network, codes: list[str], periods: Periods) -> "TargetSheets":
        years = {since: network.rules.reference_set(since).years for since in periods}
        most = max(map(len, years.values()))
        indicator, since = Column("indicator", t("Indicator"), 10), Column("since", t("For assessments from"), 13)
        window, zeros = Column("years", t("Reference years")), Column("zeros", t("Years with zero FWSI"))
        cst = [
            *(indicator, since, window, *average_columns(most, t("Pooled average")), zeros),
            Column("given_average", t("Supplied average"), shown=RATE),
            Column("used", t("Average used"), shown=RATE),
            Column("highest", t("Highest NRV"), shown=RATE),
            Column("given", t("Supplied CST"), shown=RATE),
            Column("cst", t("CST"), 14, RATE, checked=True),
            Column("source", t("Source of the supplied value"), 50),
        ]
        pool = [
            *(indicator, since, Column("year", t("Data year"), 8), Column("members", t("Entities"))),
            *(Column("killed", t("Killed")), Column("injured", t("Seriously injured"))),
            Column("factor0", t("Traffic"), 19, WHOLE),
            *(Column("factor1", t("Level crossings (3.2 only)")), Column("factor2", t("Track-km (3.2 only)"))),
            *(Column("fwsi", "FWSI"), Column("obs", "OBS", 14, RATE, checked=True)),
        ]
        nrv = [
            *(*key_columns(), since, window, *average_columns(most, t("Weighted average")), zeros),
            Column("given", t("Supplied NRV"), shown=RATE),
            Column("nrv", t("NRV"), 14, RATE, checked=True),
            Column("source", t("Source of the supplied value"), 50),
        ]
        keys = [(code, each) for code in codes for each in periods]
        return cls(
            Sheet(
                book,
                t("CST"),
                t("The lower of the highest NRV and a multiple of the average, unless one is supplied."),
                cst,
                keys,
            ),
            Sheet(
                book,
                t("Pool"),
                t("Each figure, summed over the entities that are complete in the reference years."),
                pool,
                [(*key, year) for key in keys for year in years[key[1]]],
            ),
            Sheet(
                book,
                t("NRV"),
                t("The weighted average of the reference years, unless a value is supplied."),
                nrv,
                [
                    (*key, name)
                    for key in keys
                    for name in {**periods[key[1]][key[0]].counted, **periods[key[1]][key[0]].nrvs}
                ],
            ),
        )

    def write(
        self, observed: Sheet, target: Target, since: int, pools: list[range], all_years: range, names: list[str]
    ) -> None:
        """`names` are all the entities of the sheet `observed`."""
        code, counted = target.indicator, list(target.counted)
        years = target.counted[counted[0]].series.years
        for name, nrv in {**target.counted, **target.nrvs}.items():
            line, cells = (
                self.nrv[code, since, name],
                observed.cells((code, name, years[0]), (code, name, years[-1]), "fwsi"),
            )
            own = nrv.supplied or nrv.carried
            line.labels(
                entity=name,
                indicator=code,
                since=since,
                years=span(years),
                source=own.source if own else None,
            )
            write_average(line, [observed.cell((code, name, year), "obs") for year in years], nrv.series)
            line.formula("zeros", f"COUNTIF({cells},0)", nrv.series.zero_years)
            line.inputs(given=scaled(own.value) if own else None)
            line.formula(
                "nrv", '""' if nrv.basis == NOT_APPLICABLE else _supplied_or("[given]", _OWN), scaled(nrv.value)
            )

        def block(column: str) -> str:
            return observed.cells((code, names[0], all_years[0]), (code, names[-1], all_years[-1]), column)

        factors = len(INDICATORS[code].base)
        for index, year in enumerate(years):
            line, seen = self.pool[code, since, year], target.pooled.observations[index] if target.pooled else None
            line.labels(indicator=code, since=since, year=year)
            wanted = f"{block('year')},[year],{block(f'pool{pools.index(years)}')},1"
            line.formula("members", f"COUNTIFS({wanted})", len(target.pooled_entities))
            sums: tuple[Fraction | int, ...] = (
                (seen.killed, seen.injured, *seen.factors) if seen else (0,) * (2 + factors)
            )
            for column, value in zip(("killed", "injured", "factor0", "factor1", "factor2"), sums, strict=False):
                line.formula(column, f"SUMIFS({block(column)},{wanted})", value)
            line.formula("fwsi", 'IF([members]=0,"",[killed]+injury_weight*[injured])', seen.fwsi if seen else None)
            base = "[factor0]" if factors == 1 else "([factor0]*[factor1]/[factor2])"
            line.formula("obs", f'IF([members]=0,"",[fwsi]/{base}*1E9)', scaled(seen.obs) if seen else None)

        line = self.cst[code, since]
        cst = target.supplied or target.carried
        line.labels(indicator=code, since=since, years=span(years), source=cst.source if cst else None)
        write_average(line, [self.pool.cell((code, since, year), "obs") for year in years], target.pooled)
        cells = self.pool.cells((code, since, years[0]), (code, since, years[-1]), "fwsi")
        line.formula("zeros", f"COUNTIF({cells},0)", target.pooled.zero_years if target.pooled else 0)
        for column, given in (("given_average", target.supplied_average), ("given", cst)):
            line.inputs(**{column: scaled(given.value) if given else None})
        line.formula("used", _supplied_or("[given_average]", _OWN), scaled(target.average))
        cells = self.nrv.cells((code, since, counted[0]), (code, since, counted[-1]), "nrv")
        line.formula(
            "highest", f'IF(COUNT({cells})=0,"",MAX({cells}))', scaled(target.highest[1]) if target.highest else None
        )
        computed = "IF(COUNT([highest],[used])=2,MIN([highest],cst_multiple*[used]),[highest])"
        computed = f'IF(N([given_average])>=highest_rate,"",{computed})'
        line.formula("cst", _supplied_or("[given]", computed), scaled(target.value))
