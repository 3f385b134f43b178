"""Signs that the data may be wrong. They warn, and never alter a figure or a verdict."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from statistics import median, median_low

from ...message import Either, msg, span
from ...names import lookalike_warning, lookalikes
from ..law.data import Entity, Network, reported
from ..law.indicators import ACCIDENT_TYPES, FIGURES, INDICATORS, PERSONS, SCALING_FIGURES
from ..law.succession import standing
from ..law.targets import HIGHEST_RATE
from ..law.verdicts import IndicatorResult
from ..notes import Finding
from ..words import named

JUMP = Fraction(3, 2)
"""A base that moves by this factor in a year, and by this factor more than the other entities' did."""
PEERS = 4
"""It takes this many other entities to show that a move was general, as in a pandemic."""
SLIP = 50
"""A base this many times its usual size, or this many times smaller."""
# Each ratio of two figures, with the range outside which one of them must be in the wrong unit.
PLAUSIBLE = (
    ("passenger_km", "train_km", Fraction(1, 4), 3000),
    ("passenger_km", "passenger_train_km", Fraction(1, 2), 3000),
    ("train_km", "track_km", 50, 1_000_000),
    ("train_km", "accidents_total", 5000, 10**9),
)
_KINDS = {"nrv": msg("NRV"), "cst": msg("CST"), "european_average": msg("average")}
_GROUPS = {"killed": PERSONS, "injured": PERSONS, "accidents": ACCIDENT_TYPES}


def _rounded(value: Fraction) -> float:
    return float(f"{float(value):.3g}")


def _sums(entity: Entity) -> Iterator[Finding]:
    for year, figures in entity.figures.items():
        for group, members in _GROUPS.items():
            total, columns = f"{group}_total", tuple(f"{group}_{member}" for member in members)
            parts = [figures[column] for column in columns if column in figures]
            # With parts missing, only an excess is a contradiction.
            if total in figures and (
                sum(parts) > figures[total] or (len(parts) == len(columns) and sum(parts) < figures[total])
            ):
                text = msg(
                    "The parts add up to {parts}, but {column} is {total}.",
                    parts=sum(parts),
                    column=named(total),
                    total=figures[total],
                )
                instead = ((year, total, Fraction(sum(parts))),)
                yield Finding("parts", entity.id, (year,), (*columns, total), text, instead=instead)
        passenger, every = figures.get("passenger_train_km"), figures.get("train_km")
        if passenger is not None and every is not None and passenger > every:
            text = msg(
                "{column}, {part}, is above {whole}, {total}.",
                column=named("passenger_train_km"),
                part=passenger,
                whole=named("train_km"),
                total=every,
            )
            yield Finding("passenger_share", entity.id, (year,), ("passenger_train_km", "train_km"), text)


def _positive(entity: Entity, column: str) -> dict[int, Fraction]:
    return {year: figures[column] for year, figures in entity.figures.items() if figures.get(column)}


def _slips(entity: Entity) -> Iterator[Finding]:
    for column in SCALING_FIGURES:
        if values := _positive(entity, column):
            usual = median_low(values.values())
            if odd := tuple(year for year, value in values.items() if not usual / SLIP < value < usual * SLIP):
                text = msg(
                    "{column} is {value}, where it is usually about {usual}: a slip of the unit?",
                    column=named(column),
                    value=values[odd[0]],
                    usual=_rounded(usual),
                )
                yield Finding("unit", entity.id, odd, (column,), text)
    for top, bottom, low, high in PLAUSIBLE:
        tops, bottoms = _positive(entity, top), _positive(entity, bottom)
        ratios = {year: value / bottoms[year] for year, value in tops.items() if year in bottoms}
        if ratios and not low <= (usual := median(ratios.values())) <= high:
            text = msg(
                "{top} ÷ {bottom} is about {ratio}, which is implausible: is one in thousands or millions?",
                top=named(top),
                bottom=named(bottom),
                ratio=_rounded(usual),
            )
            yield Finding("unit", entity.id, tuple(ratios), (top, bottom), text)


def _jumps(entities: Mapping[str, Entity], slipped: set[tuple[str, str, int]]) -> Iterator[Finding]:
    for column in SCALING_FIGURES:
        moves: dict[tuple[int, int], dict[str, Fraction]] = defaultdict(dict)
        for name, entity in entities.items():
            values = {y: v for y, v in _positive(entity, column).items() if (name, column, y) not in slipped}
            for before, after in pairwise(values):
                if after - before <= 2:
                    moves[before, after][name] = values[after] / values[before]
        for (before, after), ratios in moves.items():
            general = median(ratios.values()) if len(ratios) > PEERS else 1
            for name, ratio in ratios.items():
                if min(ratio, ratio / general) >= JUMP or max(ratio, ratio / general) <= 1 / JUMP:
                    figures = entities[name].figures
                    text = msg(
                        "{column} jumps from {before} to {after} (× {ratio}), which multiplies the apparent risk by "
                        "{effect}.",
                        column=named(column),
                        before=figures[before][column],
                        after=figures[after][column],
                        ratio=_rounded(ratio),
                        effect=_rounded(ratio if column == "track_km" else 1 / ratio),
                    )
                    yield Finding("jump", name, (after,), (column,), text)


def _gaps(entity: Entity, used: set[int]) -> Iterator[Finding]:
    years = entity.figures.keys()
    due = {year for year in used if entity.existed(year)} | set(range(min(years, default=0), max(years, default=0)))
    if missing := tuple(sorted(due - years)):
        yield Finding("gap", entity.id, missing, FIGURES, msg("There is no row for {years}.", years=span(missing)))
    blanks = defaultdict(list)
    for column in FIGURES:
        absent = tuple(year for year in years if year in used and column not in entity.figures[year])
        if absent and any(column in figures for figures in entity.figures.values()):
            blanks[absent].append(column)
    for absent, columns in blanks.items():
        text = msg("Blank, though reported for other years: {columns}.", columns=named(*columns))
        yield Finding("gap", entity.id, absent, tuple(columns), text)


def _register(entity: Entity) -> Iterator[Finding]:
    for year in sorted({accident.date.year for accident in entity.accidents}):
        for harm, who in ((harm, who) for harm in ("killed", "injured") for who in (*PERSONS, "total")):
            listed = sum(each.count(harm, who) for each in entity.accidents if each.date.year == year)
            total = reported(entity.figures.get(year, {}), column := f"{harm}_{who}")
            if total is not None and listed > total:
                text = msg(
                    "The register's accidents add up to {parts}, but {column} is {total}.",
                    parts=listed,
                    column=named(column),
                    total=total,
                )
                yield Finding(
                    "register", entity.id, (year,), (column,), text, instead=((year, column, Fraction(listed)),)
                )


def _flags(entity: Entity) -> Iterator[Finding]:
    flagged: dict[str, tuple[set[int], set[str]]] = defaultdict(lambda: (set(), set()))
    for year, text in entity.flags.items():
        for column, _, flag in (part.strip().partition(":") for part in text.split(";")):
            if column in entity.figures[year]:
                flagged[flag][0].add(year)
                flagged[flag][1].add(column)
    for flag, (years, names) in flagged.items():
        columns = tuple(column for column in FIGURES if column in names)
        what = msg("The source flags {columns} with “{flag}”.", columns=named(*columns), flag=flag)
        yield Finding("flag", entity.id, tuple(sorted(years)), columns, what)


def _names(entities: Mapping[str, Entity]) -> Iterator[Finding]:
    for group in lookalikes(entities):
        for name in group:
            yield Finding(
                "name", name, tuple(entities[name].figures), FIGURES, lookalike_warning(group), names_others=True
            )


def _supplied(network: Network) -> Iterator[Finding]:
    for entity in network.entities.values():
        for each in (*entity.supplied, *network.supplied):
            if each.value >= HIGHEST_RATE:
                text = msg(
                    "The supplied {kind} for indicator {indicator} is {value} FWSI per unit of base, and is not used: "
                    "is × 10⁻⁹ missing?",
                    kind=Either(each.kind, _KINDS[each.kind]),
                    indicator=each.indicator,
                    value=each.value,
                )
                yield Finding("unit", entity.id, (each.applies_from,), (), text, each.indicator)


def gravest_first(finding: Finding) -> tuple[bool, str, str, tuple[int, ...]]:
    return not finding.grave, finding.kind, finding.entity, finding.years


def findings(network: Network, used: set[int]) -> list[Finding]:
    """Blanks are reported only in the years that are `used`."""
    entities = network.entities.values()
    slips = [found for entity in entities for found in _slips(entity)]
    slipped = {(each.entity, each.columns[0], year) for each in slips if len(each.columns) == 1 for year in each.years}
    # What a successor has taken over is no jump.
    whole = {**network.entities, **standing(network, network.years[-1])}
    found = [*slips, *_supplied(network), *_jumps(whole, slipped), *_names(network.entities)]
    for entity in entities:
        found += [*_sums(entity), *_register(entity), *_gaps(entity, used), *_flags(entity)]
    return found


def touches(finding: Finding, result: IndicatorResult) -> bool:
    """Whether a doubted figure is among those that this verdict rests on."""
    if finding.indicator:
        return finding.indicator == result.indicator
    spec = INDICATORS[result.indicator]
    columns = {*spec.casualties, *spec.base}
    if result.step3:
        columns |= {"train_km", spec.accidents}
    years = {year for levels in result.all_levels for year in (*levels.mwa.years, *levels.nrv.series.years)}
    if finding.kind == "jump":  # It parts the years before it from those after, even if it lies between the windows.
        years = set(range(min(years) + 1, max(years) + 1))
    return not columns.isdisjoint(finding.columns) and not years.isdisjoint(finding.years)
