"""The sheets for the history, steps 3 and 4, and the categories' verdicts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...exhibits.rail import terms
from ...language import t
from ...message import span
from ...rail.law.data import Case, Network
from ...rail.law.indicators import CATEGORIES
from ...rail.law.poisson import Step4, baseline
from ...rail.law.rules import NOT_APPLICABLE, NOT_ASSESSED, VERDICTS
from ...rail.law.steps import precedes_assessment
from ...rail.law.verdicts import EntityResult, IndicatorResult
from ..book import WHOLE, Book
from ..sheet import Column, Line, Sheet, quoted
from .rail_inputs import decision_name
from .rail_levels import Key, LevelSheets, outcome, word, year_columns

# The bound lies within a few counts of the normal approximation, so only those are tried.
_START = "MAX(0,INT([expected]+NORMSINV(confidence_level)*SQRT([expected]))-3)"
_BOUND = (
    f"{_START}+SUMPRODUCT(--(POISSON({_START}+{{{','.join(map(str, range(16)))}}},[expected],TRUE)<confidence_level))"
)


def _name(code: str) -> str:
    return quoted(terms.name(code))


def _flag(assessed: bool, value: bool) -> str | None:
    return (t("yes") if value else t("no")) if assessed else None


def history_sheet(book: Book, cases: Sequence[Case], codes: list[str]) -> Sheet:
    found = {
        (year, code, case.entity.id): case.entity.history.get((year, code))
        for code in codes
        for case in cases
        for year in case.rules.earlier_years(case.year)
    }
    keys = sorted(found, key=lambda key: -key[0])
    columns = [*year_columns(), Column("step2", t("Step {n}", n=2)), Column("lacking", t("Details lacking"))]
    sheet = Sheet(
        book,
        t("Issued results"),
        t("Results as they were issued. Where there is one, it wins over recomputing."),
        columns,
        keys,
    )
    for year, code, name in keys:
        line, recorded = sheet[year, code, name], found[year, code, name]
        line.labels(entity=name, indicator=code, year=year)
        if recorded:
            line.inputs(step2=word(recorded.passed), lacking=t("yes") if recorded.details_lacking else None)
        else:
            line.inputs(step2=None, lacking=None)
    return sheet


@dataclass(frozen=True)
class VerdictSheets:
    categories: Sheet
    steps: Sheet

    @classmethod
    def add(cls, book: Book, network: Network, codes: list[str], names: Mapping[int, list[str]]) -> "VerdictSheets":
        """`names` has the entities of each assessment."""
        verdict = [
            Column("verdict", t("Verdict"), 24, checked=True),
            Column("provisional", t("Provisional"), checked=True),
        ]
        by_category = [
            *(
                Column("entity", t("Entity"), 22),
                Column("category", t("Category"), 30),
                Column("year", t("Assessment")),
            ),
            *(*verdict, Column("action", t("What is owed"), 85)),
        ]
        steps = [
            *(*year_columns(), Column("step2", t("Step {n}", n=2))),
            *(
                Column(f"back{n}", t("Step 2, {n} years earlier", n=n), 14)
                for n in range(network.rules.look_back, 0, -1)
            ),
            Column("step3", t("Step {n}", n=3), checked=True),
            Column("years", t("Baseline years")),
            *(
                Column("own_accidents", t("Own accidents in them")),
                Column("own_km", t("Own train-km in them"), 16, WHOLE),
            ),
            Column("expected", "λ", shown="0.00000", checked=True),
            Column("bound", t("Poisson bound"), checked=True),
            *(Column("below", "P(X < k)", shown="0.000000"), Column("at", "P(X ≤ k)", shown="0.000000")),
            Column("accidents", t("Accidents")),
            Column("step4", t("Step {n}", n=4), checked=True),
            *verdict,
        ]
        years = network.years[::-1]
        return cls(
            Sheet(
                book,
                t("Verdicts"),
                t("A category with two indicators takes the better verdict."),
                by_category,
                [(y, e, c) for y in years for e in names[y] for c in CATEGORIES],
            ),
            Sheet(
                book,
                t("Steps 3-4"),
                t("The bound k is the first count whose cumulative probability reaches the confidence."),
                steps,
                [(y, c, e) for y in years for c in codes for e in names[y]],
            ),
        )

    def _step_3(
        self, line: Line, case: Case, result: IndicatorResult, levels: LevelSheets, history: Sheet
    ) -> tuple[str, str]:
        """Returns the tests for "a failure lacked details" and "a year is unknown"."""
        code, name, failed, yes = result.indicator, case.entity.id, quoted(t("failed")), quoted(t("yes"))
        lacking = [f"{levels.exclusion.cell((case.year, code, name), 'lacking')}={yes}"]
        years, unknown, fails = case.rules.earlier_years(case.year), ["FALSE"], ["FALSE"]
        for index, year in enumerate(years):
            key, column = (year, code, name), f"back{case.year - year}"
            recorded, again, lacked = history.cell(key, "step2"), quoted(t("passed")), "FALSE"
            if not precedes_assessment(case, code, year):
                first, second = levels.steps.cell(key, "step1"), levels.steps.cell(key, "step2")
                again = f'IF({first}="",{quoted(t("unknown"))},{outcome(f"{second}<>{failed}")})'
                lacked = f"{levels.exclusion.cell(key, 'lacking')}={yes}"
            earlier = result.step3.earlier[index] if result.step3 else None
            value = (t("unknown") if earlier.source == "unknown" else word(not earlier.failed)) if earlier else None
            line.formula(column, f'IF([step2]={failed},IF({recorded}="",{again},{recorded}),"")', value)
            lacking.append(f'IF({recorded}="",{lacked},AND({recorded}={failed},{history.cell(key, "lacking")}={yes}))')
            unknown.append(f"[{column}]={quoted(t('unknown'))}")
            fails.append(f"[{column}]={failed}")
        first_time = outcome(f"NOT(OR({','.join(fails)}))")
        line.formula("step3", f'IF([step2]={failed},{first_time},"")', word(result.path[2]))
        return f"OR({','.join(lacking)})", f"OR({','.join(unknown)})"

    def _step_4(
        self, key: Key, case: Case, result: IndicatorResult, assessed: str, observed: Sheet, names: list[str]
    ) -> None:
        year, code, name = key
        line, years, latest = self.steps[key], case.rules.baseline_years(year), case.rules.mwa_years(year)[-1]
        own, step = baseline([case.entity], code, years), result.poisson if isinstance(result.poisson, Step4) else None
        line.labels(years=span(years))
        for column, source, value in (
            ("own_accidents", "accidents", own.accidents if own else None),
            ("own_km", "train_km", own.train_km if own else None),
        ):
            cells = observed.cells((code, name, years[0]), (code, name, years[-1]), source)
            line.formula(column, f'IF(COUNT({cells})={len(years)},SUM({cells}),"")', value)
        count, distance = "[own_accidents]", "[own_km]"
        if case.rules.readings.poisson_rate == "pooled":
            ends = (year, code, names[0]), (year, code, names[-1])
            count, distance = (f"SUM({self.steps.cells(*ends, column)})" for column in ("own_accidents", "own_km"))
        traffic = observed.cell((code, name, latest), "train_km")
        ready = f"AND({assessed},N({distance})>0,ISNUMBER({traffic}))"
        line.formula("expected", f'IF({ready},{count}/{distance}*{traffic},"")', step.expected if step else None)
        line.formula("bound", f'IF([expected]="","",IF([expected]=0,0,{_BOUND}))', step.bound if step else None)
        line.formula(
            "below",
            'IF([bound]="","",IF([bound]=0,0,POISSON([bound]-1,[expected],TRUE)))',
            step.below_bound if step else None,
        )
        line.formula(
            "at",
            'IF([bound]="","",IF([expected]=0,1,POISSON([bound],[expected],TRUE)))',
            step.at_bound if step else None,
        )
        line.formula(
            "accidents",
            f'IF([bound]="","",{observed.cell((code, name, latest), "accidents")})',
            step.accidents if step else None,
        )
        line.formula(
            "step4", f'IF(OR([step3]="",[bound]=""),"",{outcome("[accidents]<=[bound]")})', word(result.path[3])
        )

    def write_indicator(
        self,
        case: Case,
        result: IndicatorResult,
        reported: IndicatorResult,
        levels: LevelSheets,
        history: Sheet,
        observed: Sheet,
        names: list[str],
    ) -> None:
        key = case.year, result.indicator, case.entity.id
        line, passed = self.steps[key], quoted(t("passed"))
        line.labels(entity=case.entity.id, indicator=result.indicator, year=case.year)
        line.formula("step2", levels.steps.cell(key, "step2"), word(result.path[1]))
        lacking, unknown = self._step_3(line, case, result, levels, history)
        assessed = f'{levels.steps.cell(key, "step1")}<>""'
        self._step_4(key, case, result, assessed, observed, names)
        by_fourth = [
            f"IF([step4]={passed},{decision_name(third, True)},{decision_name(third, False)})"
            for third in (True, False)
        ]
        decided = f'IF([step4]="",{_name(NOT_ASSESSED)},IF([step3]={passed},{by_fourth[0]},{by_fourth[1]}))'
        verdict = f'IF({assessed},IF([step3]="",{_name("acceptable")},{decided}),{_name(NOT_ASSESSED)})'
        verdict = _name(NOT_APPLICABLE) if result.verdict == NOT_APPLICABLE else verdict
        line.formula("verdict", verdict, terms.name(result.verdict), terms.name(reported.verdict))
        doubt = f"OR(AND([verdict]<>{_name('acceptable')},{lacking}),AND([step3]={passed},{unknown}))"
        none = f"OR([verdict]={_name(NOT_ASSESSED)},[verdict]={_name(NOT_APPLICABLE)})"
        provisional = f'IF({none},"",IF({doubt},{quoted(t("yes"))},{quoted(t("no"))}))'
        line.formula("provisional", provisional, _flag(result.assessed, result.provisional))

    def write_category(self, entity: EntityResult, category: str, reported: EntityResult) -> None:
        case, result = entity.case, entity.categories[category]
        line, yes, no = self.categories[case.year, case.entity.id, category], quoted(t("yes")), quoted(t("no"))
        line.labels(entity=case.entity.id, category=terms.name(category), year=case.year)
        keys = [(case.year, code, case.entity.id) for code in CATEGORIES[category] if code not in case.without_data]
        if not keys or result.verdict == NOT_APPLICABLE:
            line.formula("verdict", _name(result.verdict), terms.name(result.verdict))
            return
        own = [(self.steps.cell(key, "verdict"), self.steps.cell(key, "provisional")) for key in keys]
        best, owed = _name(NOT_ASSESSED), '""'
        for verdict in reversed(VERDICTS):
            best = f"IF(OR({','.join(f'{cell}={_name(verdict)}' for cell, _ in own)}),{_name(verdict)},{best})"
            owed = f"IF([verdict]={_name(verdict)},{_name(case.rules.actions[verdict])},{owed})"
        line.formula("verdict", best, terms.name(result.verdict), terms.name(reported.categories[category].verdict))
        line.formula("action", owed, terms.name(result.action) if result.action else None)
        firm = ",".join(f"AND({cell}=[verdict],{flag}={no})" for cell, flag in own)
        open_ = [f"AND({cell}=[verdict],{flag}={yes}),{cell}={_name(NOT_ASSESSED)}" for cell, flag in own]
        open_ += ["TRUE"] * any(x in case.without_data and case.entity.applies(x) for x in CATEGORIES[category])
        doubt = f"IF([verdict]={_name('acceptable')},NOT(OR({firm})),OR({','.join(open_)}))"
        provisional = f'IF([verdict]={_name(NOT_ASSESSED)},"",IF({doubt},{yes},{no}))'
        line.formula("provisional", provisional, _flag(result.decided_by is not None, result.provisional))
